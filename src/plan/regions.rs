//! The general operator, after Porter and Duff's picture of a pixel in four regions.

use crate::{Op, Overlap};

/// `s·(a + b·qs) + d·(c + e·qd)`, where `qs` and `qd` are the shares of the source and of the
/// destination that the other covers too.
#[derive(Clone, Copy)]
pub(crate) struct Regions {
    pub(crate) overlap: Overlap,
    pub(crate) terms: [f32; 4],
    /// A mode's colour takes the place of the source's where there is a destination.
    pub(crate) tints: bool,
    /// A mode's colour fills the area that both cover.
    pub(crate) fills: bool,
    /// The area that both cover is taken off.
    pub(crate) darkens: bool,
}

impl Regions {
    /// For `op` with options that have a meaning under it. It is `None` where plain formulas serve.
    pub(crate) fn of(op: Op, overlap: Overlap, blend: Op) -> Option<Self> {
        let (tints, fills, darkens) = (blend != Op::SrcOver, op.is_mode(), op == Op::PlusDarker);
        let (like, overlap) = match op {
            Op::Saturate => (Op::DstOver, Overlap::Disjoint),
            Op::PlusDarker => (Op::Plus, Overlap::Disjoint),
            _ => (if fills { Op::Xor } else { op }, overlap),
        };
        let [terms @ .., _] = like.terms()?.map(f32::from);
        (tints || overlap != Overlap::Uncorrelated).then_some(Self {
            overlap,
            terms,
            tints,
            fills,
            darkens,
        })
    }
}
