//! The loops of the light space, and of the straight one.

use crate::{
    Alpha::PremultipliedEncoded,
    Op::{Multiply, Screen, SrcOver},
    Transfer,
    job::{Job, Loop, Masks},
    kernel,
    kernel::light::{glyph, lanes, planes, power, straight},
    run::by_width,
    scalar,
};

const REFERENCE: Loop = Loop { run: scalar::light::blend, name: &"light::reference" };

/// For pixels of three or four bytes, with masks of whole bytes.
#[inline]
pub(super) const fn choose(job: &Job) -> Loop {
    let (backend, dst) = (job.backend, job.dst.layout());
    let is_over = matches!(job.op, SrcOver);
    let is_ink = is_over && job.is_solid && job.is_opaque_source() && dst.has_alpha_last();
    let special = match (job.dst.transfer(), job.mask_kind()) {
        (Transfer::Gamma(_), _) => return first!(power(backend), REFERENCE),
        (Transfer::Srgb, Masks::One | Masks::PerChannel) if is_ink && glyph(backend).is_some() => {
            Some(by_width::TEXT)
        }
        (Transfer::Srgb, _) if suits_lanes(job) && lanes(backend).is_some() => {
            Some(by_width::PLANES_AND_LANES)
        }
        // With no curve to apply, planes would save nothing.
        (Transfer::Linear, _) if !dst.is_8888() || !job.src.layout().is_8888() => None,
        (Transfer::Linear, _) if !job.op.is_porter_duff() || job.mixes_result() => None,
        (Transfer::Linear, Masks::None) if is_over && dst.has_alpha_last() && !job.is_solid => {
            straight::image(backend)
        }
        (Transfer::Linear, Masks::None | Masks::One) => straight::any_source(backend),
        _ => None,
    };
    first!(special, planes(backend), REFERENCE)
}

/// Whether the loop that leaves pixels whole can take an sRGB job.
#[inline]
const fn suits_lanes(job: &Job) -> bool {
    job.dst.layout().is_8888()
        && job.src.layout().is_8888()
        && !matches!(job.op, Multiply | Screen)
        && !job.has_per_channel_mask()
        && !job.needs_ceiling()
        && !job.src.has(PremultipliedEncoded)
        && (!job.dst.has(PremultipliedEncoded) || matches!(job.op, SrcOver))
}

/// For four-byte pixels on those with alpha last, with masks of a byte a pixel.
#[inline]
pub(super) const fn mode(job: &Job) -> Loop {
    let reference = Loop { run: scalar::straight::blend, name: &"straight::reference" };
    first!(kernel::straight::mode(job.backend), reference)
}
