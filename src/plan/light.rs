//! The loops of the light space.

use crate::{
    Op::SrcOver,
    Transfer,
    job::{Job, Loop, Masks},
    kernel::light::{by_width, general, power, straight, text},
    scalar,
};

const REFERENCE: Loop = Loop { run: scalar::light::blend, name: &"light::reference" };

/// For pixels of three or four bytes, with masks of whole bytes.
#[inline]
pub(super) const fn choose(job: &Job) -> Loop {
    let (backend, dst) = (job.backend, job.dst.layout());
    let is_ink = matches!(job.op, SrcOver) && job.is_solid && job.hides() && dst.has_alpha_last();
    let special = match (job.dst.transfer(), job.mask_kind()) {
        (Transfer::Gamma(_), _) => return first!(power(backend), REFERENCE),
        (Transfer::Srgb, Masks::One) if is_ink => text(backend),
        (Transfer::Srgb, Masks::PerChannel) if is_ink => text(backend),
        // With no curve to apply, planes would save nothing.
        (Transfer::Linear, _)
            if !(matches!(job.op, SrcOver) && dst.is_quad() && job.src.layout().is_quad()) =>
        {
            None
        }
        (Transfer::Linear, Masks::None) if dst.has_alpha_last() && !job.is_solid => {
            straight::image(backend)
        }
        (Transfer::Linear, Masks::None | Masks::One) => straight::any_source(backend),
        _ => None,
    };
    first!(special, by_width(backend), general(backend), REFERENCE)
}
