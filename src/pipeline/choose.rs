//! Which fused kernel, if any, does a job. The answer is the same on every back end.

use super::Style;
use crate::{
    Alpha, Format, Layout, Op, Transfer,
    engine::{AlphaChange, Codec, Fused, OverSource, Params, Weight},
};

/// The kernel for an operator.
#[inline]
pub(super) fn blend(params: &Params, style: &Style) -> Option<Fused> {
    let Params { op, dst, src, .. } = params;
    let takes_masks = match (style.mask, style.coverage) {
        (Some(_), Some(_)) => false,
        (mask, coverage) => mask.or(coverage).is_none_or(|mask| !mask.is_per_channel()),
    };
    if !takes_masks || style.cuts() || dst.transfer != src.transfer {
        return None;
    }
    if !is_tabled_quad(dst) || !is_tabled_quad(src) {
        let floats = Format::new(Layout::RgbaF32, Alpha::Premultiplied, Transfer::Linear);
        let are_floats =
            style.format == floats && (dst.layout, dst.alpha) == (src.layout, src.alpha);
        return (*op == Op::SrcOver && are_floats && !params.weight.has_mask())
            .then_some(Fused::OverFloats);
    }
    if *op == Op::SrcOver { over_quads(params) } else { other_on_quads(params) }
}

fn over_quads(params: &Params) -> Option<Fused> {
    let (is_srgb, is_straight) = (params.dst.uses_tables, params.dst.alpha == Alpha::Straight);
    let source = match params.src.alpha {
        _ if params.is_solid => OverSource::Solid,
        Alpha::Premultiplied if is_straight => return None,
        Alpha::Premultiplied => OverSource::Premultiplied,
        _ => OverSource::Straight,
    };
    Some(if is_srgb || is_straight {
        Fused::OverMixed { source, is_srgb, is_straight }
    } else {
        Fused::OverBytes { source, weight: params.weight }
    })
}

fn other_on_quads(params: &Params) -> Option<Fused> {
    let Params { op, dst, src, weight, .. } = *params;
    if dst.uses_tables || dst.alpha == Alpha::Straight {
        let mirrors_over = op == Op::DstOver
            && dst.has_format_of(&src)
            && !params.is_solid
            && weight == Weight::None;
        return mirrors_over.then_some(Fused::UnderMixed);
    }
    if src.alpha == Alpha::Straight {
        return None;
    }
    // The kernels round once more for a weight or for coverage. That stays within 1 of the nearest
    // code unless both happen, or the operator magnifies the source's rounding.
    let is_accurate = match op {
        Op::Divide => false,
        _ if params.mask_is_coverage => !weight.has_opacity(),
        Op::Overlay | Op::HardLight | Op::Difference | Op::ColorDodge | Op::ColorBurn => {
            weight == Weight::None
        }
        Op::SoftLight | Op::Hue | Op::Saturation | Op::Color | Op::Luminosity => {
            weight == Weight::None
        }
        _ => true,
    };
    is_accurate.then_some(Fused::Bytes { op, is_plain: params.are_alike && weight == Weight::None })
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
    (is_tabled_quad(dst) && is_tabled_quad(src)).then_some(Fused::Recode)
}

/// Whether pixels are four bytes, with no curve or one that tables hold.
fn is_tabled_quad(codec: &Codec) -> bool {
    codec.layout.is_quad() && !codec.computes_curve()
}
