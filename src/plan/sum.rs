//! The unary operators and the cross-dissolve, where they are sums of stored values.

use crate::{
    Alpha, Backend, Layout, Transfer,
    job::Sum,
    kernel::{bytes, floats::interleaved, light, shorts},
    pixel::layout::Family,
};

/// The loop for a sum, unless it must go through the stages of the floats space.
pub(crate) fn sum(backend: Backend, sum: &Sum<'_>) -> Option<fn(&Sum<'_>)> {
    let (format, is_premultiplied) = (sum.format, sum.format.has(Alpha::Premultiplied));
    let fits =
        sum.first.1.iter().all(|&factor| factor <= 1.0) && (is_premultiplied || format.is_opaque());
    match (format.layout(), format.family(), format.transfer()) {
        (Layout::RgbaF32 | Layout::RgbaF16, _, Transfer::Linear) if is_premultiplied => {
            interleaved::sum(backend, format.layout())
        }
        _ if !fits => None,
        (Layout::Rgba16, _, Transfer::Linear) if is_premultiplied => Some(shorts::sum(backend)),
        (_, Family::Rgba8888 | Family::Rgb888, _) | (Layout::Gray8, ..) if !sum.needs_curve() => {
            Some(bytes::sum(backend))
        }
        (_, Family::Rgba8888, Transfer::Srgb) => Some(light::sum(backend)),
        _ => None,
    }
}
