//! The loops of the light space, and of the straight one.

use crate::{
    Op::SrcOver,
    Transfer,
    job::{Job, Loop, Masks},
    kernel,
    kernel::light::{by_width, general, power, straight, text},
    scalar,
};

const REFERENCE: Loop = Loop { run: scalar::light::blend, name: &"light::reference" };

/// For pixels of three or four bytes, with masks of whole bytes.
#[inline]
pub(super) const fn choose(job: &Job) -> Loop {
    let (backend, dst) = (job.backend, job.dst.layout());
    let is_over = matches!(job.op, SrcOver);
    let is_ink = is_over && job.is_solid && job.hides() && dst.has_alpha_last();
    let special = match (job.dst.transfer(), job.mask_kind()) {
        (Transfer::Gamma(_), _) => return first!(power(backend), REFERENCE),
        (Transfer::Srgb, Masks::One) if is_ink => text(backend),
        (Transfer::Srgb, Masks::PerChannel) if is_ink => text(backend),
        // With no curve to apply, planes would save nothing.
        (Transfer::Linear, _) if !dst.is_quad() || !job.src.layout().is_quad() => None,
        (Transfer::Linear, _) if !job.op.is_porter_duff() || job.mixes_result() => None,
        (Transfer::Linear, Masks::None) if is_over && dst.has_alpha_last() && !job.is_solid => {
            straight::image(backend)
        }
        (Transfer::Linear, Masks::None | Masks::One) => straight::any_source(backend),
        _ => None,
    };
    first!(special, by_width(backend), general(backend), REFERENCE)
}

/// For four-byte pixels on those with alpha last, with masks of a byte a pixel.
#[inline]
pub(super) const fn mode(job: &Job) -> Loop {
    let reference = Loop { run: scalar::straight::blend, name: &"straight::reference" };
    first!(kernel::straight::mode(job.backend), reference)
}
