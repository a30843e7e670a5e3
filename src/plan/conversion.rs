//! Converting between formats: [`Op::Src`] with no effects. Results of up to 8 bits are correctly
//! rounded, whichever kernel makes them.

use super::{Job, Kernel, Operands, Plan, Space, fill, floats, staging, tables};
use crate::{
    Alpha::*, Backend, Color, Format, Layout, Op, Transfer, pixel::layout::Family::*, view::Rows,
};

/// The two formats, without the curves if one would undo the other. That is faster and more exact.
#[cfg_attr(optimized, inline(always))]
pub(super) fn without_cancelling_curves(dst: Format, src: Format) -> (Format, Format) {
    if !dst.has_curve_of(src) || dst.is_linear() {
        return (dst, src);
    }
    let mixes_channels = dst.layout().is_gray() && !src.layout().is_gray();
    let saturates = !dst.layout().is_float() && !src.layout().is_float();
    let curves_cancel = match (src.alpha(), dst.alpha()) {
        (Opaque, _)
        | (Straight, Straight)
        | (Premultiplied, Premultiplied | Opaque)
        | (PremultipliedEncoded, PremultipliedEncoded) => true,
        (Straight, PremultipliedEncoded) | (PremultipliedEncoded, Straight) => saturates,
        _ => false,
    };
    let linear = |format: Format| format.with_transfer(Transfer::Linear).canonical();
    if curves_cancel && !mixes_channels { (linear(dst), linear(src)) } else { (dst, src) }
}

#[inline]
pub(super) fn choose(job: &mut Job) -> Kernel {
    let (mut dst, mut src) = without_cancelling_curves(job.dst, job.src);
    let (to, from) = (dst.family(), src.family());
    if to == Matte || from == Matte {
        // Only alpha counts, and black is 0 under any curve.
        let plain = |format: Format| {
            let alpha = if format.is_opaque() { Opaque } else { Premultiplied };
            Format::new(format.layout(), alpha, Transfer::Linear)
        };
        (dst, src) = (plain(dst), plain(src));
    }
    let is_linear = dst.is_linear() && src.is_linear();
    let is_narrow =
        is_linear && to != Deep && from != Deep && (to != Gray || matches!(from, Gray | Matte));
    if job.is_solid {
        if !is_narrow || dst.alpha() == Straight && !src.is_opaque() {
            return fill::with_result;
        }
        (job.dst, job.src) = (dst, src);
        let is_direct =
            matches!(dst.layout(), Layout::Rgba8 | Layout::Bgra8) && dst.alpha() != Straight;
        return if is_direct { job.backend.engine().bytes(job) } else { fill::with_color };
    }

    let layout = dst.layout();
    let is_untouched = dst.alpha() == Premultiplied && !layout.is_float() || !layout.has_alpha();
    if dst == src && is_linear && is_untouched {
        return |job, operands| job.backend.engine().copy(&operands.dst, &operands.src);
    }
    let kernel = match (src.alpha(), dst.alpha()) {
        _ if !is_narrow && tables::can_serve(job) => return tables::convert,
        _ if !is_narrow => return floats::convert,
        // Going by way of 8 bits would round twice, or miss an alpha that is stored as 0.
        (Straight, _) | (Premultiplied, Straight) if to == Packed => return floats::convert,
        (Straight, Premultiplied | Opaque) => {
            (job.dst, job.src) = (dst, src);
            return staging::choose(job, Space::Bytes);
        }
        (Premultiplied, Straight) if to == Quad && from == Quad => {
            job.backend.engine().unpremultiply()
        }
        (Premultiplied, Straight) => return floats::convert,
        (Opaque, _) if to == Matte => {
            |job: &Job, operands: &Operands<'_>| fill::repeat(job, 0xff, &operands.dst)
        }
        _ if to == Quad || from == Quad => repack,
        _ => staging::repack_by_way_of_quads,
    };
    (job.dst, job.src) = (dst, src);
    kernel
}

fn repack(job: &Job, operands: &Operands<'_>) {
    job.backend.engine().repack(job.dst, job.src, &operands.dst, &operands.src);
}

/// [`Op::Dst`] on four bytes: writes opaque alpha, and clears straight colour under alpha 0.
pub(super) fn tidy(job: &Job, operands: &Operands<'_>) {
    job.backend.engine().repack(job.dst, job.dst, &operands.dst, &operands.dst);
}

/// The bits of an opaque pixel of `format` that has this colour.
pub(crate) fn stored_color(color: &Color, format: Format) -> u128 {
    let [dst, src] =
        [format, color.format().with_transfer(format.transfer())].map(|f| f.with_alpha(Opaque));
    let (mut pixel, color) = ([0; 16], color.bits().to_le_bytes());
    let rows = Rows::line_mut(&mut pixel, 1, dst.bytes_per_pixel());
    let operands = Operands::new(rows, Rows::line(&color, 1, src.bytes_per_pixel()));
    Plan::new(Job::new(Backend::best(), Op::Src, dst, src)).run(&operands);
    u128::from_le_bytes(pixel)
}
