//! An operator as the floats space applies it: three weights for each pixel.
//!
//! Colours `s` and `d` are mixed as they were decoded, straight or premultiplied:
//! `s·Ws + d·Wd + B·Wb`, where `B` is a blend mode's colour. The weights follow from the alphas and
//! masks alone. On a straight destination they are fractions of the new alpha, so a weight of 1
//! gives a stored value back.

use super::{Block, Codec, Job};
use crate::{
    Alpha, Format, Op, Overlap,
    op::{non_separable_mode, porter_duff, separable_mode},
};

/// An operator, with those of its options that make a difference.
#[derive(Clone, Copy)]
pub(crate) struct Operation {
    pub(crate) op: Op,
    pub(crate) overlap: Overlap,
    /// A blend mode, or else [`Op::SrcOver`].
    pub(crate) blend: Op,
    pub(crate) keeps_alpha: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// What the reference works from. The next seven fields are the same for the SIMD code.
    pub(crate) operation: Operation,
    /// The constants of `s·(a + b·qs) + d·(c + e·qd)`, where `qs` and `qd` are the parts of the
    /// source and of the destination that the other covers too.
    pub(crate) terms: [f32; 4],
    pub(crate) overlap: Overlap,
    /// What makes `B`: a blend mode, [`Op::Modulate`] or [`Op::Divide`].
    pub(crate) mode: Option<Op>,
    /// `B` takes the place of the source's colour where there is a destination. Otherwise it fills
    /// the area that both cover.
    pub(crate) replaces_source: bool,
    /// The area that both cover is taken off.
    pub(crate) darkens: bool,
    /// The result has the destination's alpha, and is what an opaque one would give, times that.
    pub(crate) keeps_alpha: bool,
    /// Plus under that lock: a sum stops at white, or at the destination's colour if that is above.
    pub(crate) stops_at_white: bool,
    pub(crate) is_src_straight: bool,
    pub(crate) is_dst_straight: bool,
    /// The result's alpha is then of no use.
    pub(crate) is_dst_opaque: bool,
    /// Coverage scales the source, as a mask does.
    pub(crate) coverage_weighs: bool,
    /// One of the twelve, with no options. Its result cannot be above both of its operands.
    pub(crate) is_porter_duff: bool,
    /// The source turns grey before the operator, in each pixel whose channels have one weight.
    /// That leaves a third of the work, and the twelve are linear in colour.
    pub(crate) turns_gray: bool,
    /// All colours are known to be finite, and to lie within 0 to alpha.
    pub(crate) is_finite: bool,
    pub(crate) is_within: bool,
    pub(crate) clamp: Clamp,
    /// The clamp is at straight white, and not at a premultiplied 1. So it is under a lock on a
    /// format that stores straight colour, which is drawn on as if it were opaque.
    pub(crate) clamps_at_alpha: bool,
    /// See [`Codec::unit`].
    pub(crate) unit: f32,
}

/// What saturates before coverage or grey mixes the result. An integer store would do it too late.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clamp {
    Nothing,
    Channels,
    Luminance,
}

/// The weights of one block.
#[derive(Clone, Copy)]
pub(crate) struct Weights<'a> {
    /// What scales the source: a number, times a byte or a block of weights.
    pub(crate) strength: f32,
    pub(crate) bytes: Option<&'a [u8]>,
    pub(crate) mask: Option<&'a Block>,
    pub(crate) is_per_channel: bool,
    /// What mixes the result with the destination.
    pub(crate) constant_coverage: f32,
    pub(crate) coverage: Option<&'a Block>,
}

impl Weights<'_> {
    pub(crate) const FULL: Self = Self {
        strength: 1.0,
        bytes: None,
        mask: None,
        is_per_channel: false,
        constant_coverage: 1.0,
        coverage: None,
    };
}

impl Rule {
    /// An operator between premultiplied pixels, with options that have a meaning under it.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) const fn new(op: Op, overlap: Overlap, blend: Op) -> Self {
        let (op, overlap, blend) = op.without_idle_options(overlap, blend);
        let operation = Operation { op, overlap, blend, keeps_alpha: false };
        let has_mode = op.is_mode() || matches!(op, Op::Modulate | Op::Divide);
        let (like, overlap) = match op {
            Op::Saturate => (Op::DstOver, Overlap::Disjoint),
            Op::PlusDarker => (Op::Plus, Overlap::Disjoint),
            Op::Modulate | Op::Divide => (Op::Clear, overlap),
            separable_mode!() | non_separable_mode!() => (Op::Xor, overlap),
            porter_duff!() | Op::Plus | Op::Subtract => (op, overlap),
        };
        let replaces_source = !matches!(blend, Op::SrcOver);
        let is_linear = matches!(overlap, Overlap::Uncorrelated) && !replaces_source;
        Self {
            operation,
            terms: match like.terms() {
                Some([a, b, c, e, _]) => [a as f32, b as f32, c as f32, e as f32],
                None if matches!(like, Op::Subtract) => [1.0, 0.0, -1.0, 0.0],
                None => crate::error::broken(),
            },
            overlap,
            mode: match (has_mode, replaces_source) {
                (true, _) => Some(op),
                (_, true) => Some(blend),
                _ => None,
            },
            replaces_source,
            darkens: matches!(op, Op::PlusDarker),
            keeps_alpha: false,
            stops_at_white: false,
            is_src_straight: false,
            is_dst_straight: false,
            is_dst_opaque: false,
            coverage_weighs: is_linear && (matches!(op, Op::SrcOver | Op::DstOut) || op.is_mode()),
            is_porter_duff: is_linear && op.is_porter_duff(),
            turns_gray: false,
            is_finite: false,
            is_within: false,
            clamp: Clamp::Nothing,
            clamps_at_alpha: false,
            unit: 1.0,
        }
    }

    /// That of a job, on a premultiplied destination.
    pub(crate) const fn on_premultiplied(job: &Job) -> Self {
        let overlap = if job.keeps_alpha { Overlap::Uncorrelated } else { job.overlap };
        let mut rule = Self {
            is_src_straight: job.mixes_straight_source(),
            ..Self::new(job.op, overlap, job.blend)
        };
        if job.keeps_alpha {
            // The source counts only where the destination is, and there a mode takes its place.
            let (shows, adds) = (rule.mode.is_none(), matches!(job.op, Op::Plus));
            rule = Self {
                operation: Operation { keeps_alpha: true, ..rule.operation },
                terms: [0.0, if shows { 1.0 } else { 0.0 }, 1.0, if adds { 0.0 } else { -1.0 }],
                keeps_alpha: true,
                stops_at_white: adds,
                clamps_at_alpha: job.dst.needs_premultiply(),
                replaces_source: false,
                coverage_weighs: !adds,
                ..rule
            };
        }
        if let Some(mode) = rule.mode
            && (Job { op: mode, ..*job }).may_exceed_white()
        {
            rule.coverage_weighs = false;
        }
        rule
    }

    /// For pixels that [`Codec::for_mixing`] decodes.
    pub(crate) const fn of(job: &Job) -> Self {
        const fn is_plain(format: Format) -> bool {
            format.is_linear() && !format.has(Alpha::Premultiplied)
        }
        let rule = Self::on_premultiplied(job);
        let is_finite =
            !job.has_unbounded_source() && !job.dst.layout().is_float() && !job.has_screen_door;
        Self {
            is_dst_straight: job.dst.needs_premultiply(),
            is_dst_opaque: job.dst.is_opaque(),
            turns_gray: rule.is_porter_duff && job.dst.layout().is_gray() && job.has_color(),
            is_finite,
            is_within: is_finite && is_plain(job.src) && is_plain(job.dst),
            clamp: rule.clamp_for(job),
            unit: Codec::for_mixing(job)[0].unit(),
            ..rule
        }
    }

    #[cfg_attr(inlines, inline(always))]
    const fn clamp_for(&self, job: &Job) -> Clamp {
        let (layout, is_covered) = (job.dst.layout(), job.is_covered() && !self.coverage_weighs);
        let stays_in_range = self.is_porter_duff && !job.may_exceed_white();
        match (layout.is_gray(), job.op.is_arithmetic()) {
            _ if layout.is_float() || stays_in_range => Clamp::Nothing,
            // A sum on grey is the grey of what it would be in colour.
            (true, true) if job.has_color() || job.has_per_channel_mask() => Clamp::Channels,
            _ if !is_covered => Clamp::Nothing,
            (true, _) => Clamp::Luminance,
            (false, _) => Clamp::Channels,
        }
    }

    /// What scales the source, and what mixes the result with the destination.
    #[inline]
    pub(crate) fn strength_and_coverage(&self, opacity: f32, constant_coverage: f32) -> (f32, f32) {
        if self.coverage_weighs {
            (opacity * constant_coverage, 1.0)
        } else {
            (opacity, constant_coverage)
        }
    }

    /// Whether a job's masks are more than [`Weights::bytes`] can hold.
    #[inline]
    pub(crate) const fn needs_blocks(&self, job: &Job) -> bool {
        match job.masks {
            [None, None, None] => false,
            _ if job.has_screen_door => true,
            [Some(mask), None, None] => !matches!(mask.bits_per_pixel(), 1..=8),
            [None, Some(mask), None] | [None, None, Some(mask)] => {
                !matches!(mask.bits_per_pixel(), 1..=8) || !self.coverage_weighs
            }
            _ => true,
        }
    }

    /// Whether coverage is a part of the two weights. Otherwise it mixes the result afterwards.
    #[inline]
    pub(crate) const fn folds_coverage(&self) -> bool {
        self.is_porter_duff && matches!(self.clamp, Clamp::Nothing)
    }

    /// Whether it has no options, clamps nothing and does not divide.
    #[inline]
    pub(crate) const fn is_plain(&self) -> bool {
        matches!((self.overlap, self.clamp), (Overlap::Uncorrelated, Clamp::Nothing))
            && !self.replaces_source
            && !self.stops_at_white
            && !matches!(self.mode, Some(Op::Divide))
    }

    /// A copy in which the compiler can see that it [is plain](Self::is_plain), and what its `mode`
    /// is.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) const fn plain(self, mode: Option<Op>) -> Self {
        let (overlap, clamp) = (Overlap::Uncorrelated, Clamp::Nothing);
        Self {
            overlap,
            clamp,
            mode,
            replaces_source: false,
            darkens: false,
            stops_at_white: false,
            ..self
        }
    }
}
