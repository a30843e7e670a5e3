//! Which fused kernel, if any, does a job.
//!
//! The answer changes the speed and never the bits, with one exception that is the same on every
//! back end: see [`weighs_in_bytes`].

use super::Style;
use crate::{
    Alpha, Format, Layout, Op, Transfer,
    engine::{AlphaChange, Codec, Fused, OverSource, Weight},
};

/// Whether the operator can run on 8-bit codes as they are stored.
fn are_plain_bytes(dst: Format, src: Format) -> bool {
    let is_linear_quad =
        |format: Format| format.layout().is_quad() && format.transfer() == Transfer::Linear;
    is_linear_quad(dst) && is_linear_quad(src) && dst.alpha() != Alpha::Straight
}

/// Whether the source is rounded to 8 bits after its opacity and mask, which lets the operator
/// run on bytes. The result stays within 1 of the correctly rounded code for the operators
/// listed; the others would magnify the rounding.
pub(super) fn weighs_in_bytes(op: Op, dst: Format, style: &Style) -> bool {
    let tolerates_rounding = match op {
        Op::SrcOver => true,
        _ if style.format.alpha() == Alpha::Straight => false,
        Op::Multiply | Op::Screen | Op::Darken | Op::Lighten | Op::Exclusion => true,
        Op::Plus | Op::Subtract | Op::Modulate => true,
        _ => op.is_porter_duff(),
    };
    tolerates_rounding
        && style.weight() != Weight::None
        && !style.cuts()
        && are_plain_bytes(dst, style.format)
}

/// The kernel for an operator.
pub(super) fn blend(op: Op, dst: Format, style: &Style) -> Option<Fused> {
    let (src, weight) = (style.format, style.weight());
    let masks = [style.mask, style.coverage].into_iter().flatten();
    if style.cuts() || masks.clone().count() > 1 || masks.clone().any(|mask| mask.is_per_channel())
    {
        return None;
    }

    let weighs_in_bytes = weighs_in_bytes(op, dst, style);
    if style.coverage.is_none()
        && are_plain_bytes(dst, src)
        && (weight == Weight::None || weighs_in_bytes)
    {
        let has_alpha_last =
            |format: Format| matches!(format.layout(), Layout::Rgba8 | Layout::Bgra8);
        if op == Op::SrcOver && has_alpha_last(dst) && has_alpha_last(src) {
            let source = match src.alpha() {
                _ if style.is_solid => OverSource::Solid,
                Alpha::Straight => OverSource::Straight,
                _ => OverSource::Premultiplied,
            };
            return Some(Fused::OverBytes { source, weight });
        }
        if src.alpha() != Alpha::Straight {
            let is_premultiplied = dst == src && dst.alpha() == Alpha::Premultiplied;
            let is_plain =
                is_premultiplied && has_alpha_last(dst) && style.is_bare() && !style.is_solid;
            return Some(Fused::Bytes { op, is_plain });
        }
    }

    if op != Op::SrcOver || weighs_in_bytes || dst.transfer() != src.transfer() {
        return None;
    }
    if is_tabled_quad(&Codec::new(dst)) && is_tabled_quad(&Codec::new(src)) {
        return Some(Fused::OverPlanar {
            is_srgb: dst.transfer() == Transfer::Srgb,
            is_solid: style.is_solid,
        });
    }
    let floats = Format::new(Layout::RgbaF32, Alpha::Premultiplied, Transfer::Linear);
    (dst == floats && src == floats && masks.count() == 0).then_some(Fused::OverFloats)
}

/// The kernel for a conversion.
pub(super) fn conversion(dst: &Codec, src: &Codec) -> Option<Fused> {
    let is_repackable = |codec: &Codec| {
        (codec.layout.is_quad() || codec.layout == Layout::Rgb8)
            && codec.transfer == Transfer::Linear
    };
    if is_repackable(dst) && is_repackable(src) {
        let change = match (src.alpha, dst.alpha) {
            (Alpha::Straight, Alpha::Premultiplied | Alpha::Opaque) => AlphaChange::Premultiply,
            (Alpha::Premultiplied, Alpha::Straight) => AlphaChange::Unpremultiply,
            _ => AlphaChange::None,
        };
        return Some(Fused::Repack { dst_size: dst.size(), src_size: src.size(), change });
    }
    let recode = Fused::Recode { from_srgb: src.uses_tables, to_srgb: dst.uses_tables };
    (is_tabled_quad(dst) && is_tabled_quad(src)).then_some(recode)
}

/// Whether pixels are four bytes, with no curve or one that tables hold.
fn is_tabled_quad(codec: &Codec) -> bool {
    codec.layout.is_quad() && !codec.computes_curve()
}
