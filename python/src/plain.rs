//! The commonest call: on arrays as they are, with no Python code in between.

use crate::{
    memory::{Pixels, Result, lend},
    range::{Look, has_only_0_and_1, is_far_above_one},
};
use overblend::{Alpha, Format, Layer, Layout::*, Mask, Op, Transfer};
use pyo3::{buffer::PyUntypedBuffer, prelude::*, types::PyTuple};

/// Colour that `saturates` at 1 is looked at like alpha.
fn as_it_is(array: &Bound<'_, PyAny>, transfer: Transfer, saturates: bool) -> Option<Pixels> {
    let buffer = PyUntypedBuffer::get(array).ok()?;
    let channels = buffer.shape().get(2).copied().unwrap_or(1);
    let layouts = match buffer.format().to_bytes() {
        b"B" => [Gray8, GrayAlpha8, Rgb8, Rgba8],
        b"H" => [Gray16, GrayAlpha16, Rgb16, Rgba16],
        b"f" => [GrayF32, GrayAlphaF32, RgbF32, RgbaF32],
        _ => return None,
    };
    let colors = if channels < 3 { 1 } else { 3 };
    if layouts[0] == GrayF32
        && (channels > colors && is_far_above_one(&buffer, colors..channels, Look::Closely)
            || saturates && is_far_above_one(&buffer, 0..colors, Look::Briefly))
    {
        return None;
    }
    Pixels::new(
        buffer,
        Format::new(*layouts.get(channels.checked_sub(1)?)?, Alpha::Straight, transfer),
    )
}

/// Draws if the arrays can be used as they are, and returns whether they could. It leaves what is
/// wrong or doubtful in its arguments for the general way to explain.
#[pyfunction]
pub(crate) fn composite_plain(
    dst: &Bound<'_, PyAny>,
    src: &Bound<'_, PyAny>,
    op: &Bound<'_, PyAny>,
    at: &Bound<'_, PyAny>,
    opacity: &Bound<'_, PyAny>,
    mask: Option<&Bound<'_, PyAny>>,
    gamma_correct: bool,
) -> Result<bool> {
    let (py, transfer) = (dst.py(), if gamma_correct { Transfer::Srgb } else { Transfer::Linear });
    let arguments = || {
        let op: Op = op.extract::<&str>().ok()?.parse().ok()?;
        let dst = as_it_is(dst, transfer, false).filter(Pixels::is_writable)?;
        let color = src.cast::<PyTuple>().ok().and_then(as_codes);
        let mut inputs = Vec::with_capacity(2);
        if color.is_none() {
            inputs.push(as_it_is(src, transfer, !dst.has_floats())?);
        }
        if let Some(mask) = mask {
            let buffer = PyUntypedBuffer::get(mask).ok()?;
            (buffer.format() == c"B" && !has_only_0_and_1(&buffer)).then_some(())?;
            let mask = Pixels::new(buffer, Format::new(A8, Alpha::Straight, Transfer::Linear))?;
            inputs.iter().all(|src| src.size() == mask.size()).then_some(())?;
            inputs.push(mask);
        }
        Some((dst, color, inputs, op, at.extract().ok()?, opacity.extract().ok()?))
    };
    let Some((dst, color, inputs, op, (x, y), opacity)) = arguments() else { return Ok(false) };
    let has_mask = mask.is_some();
    lend(py, [dst], &inputs, |[mut dst], inputs| {
        let layer = color.map_or_else(|| Layer::image(inputs[0].image()), Layer::solid);
        let layer = match inputs.last().filter(|_| has_mask) {
            Some(mask) => layer.mask(Mask::alpha(mask.image())?),
            None => layer,
        };
        Ok(dst.composite(op, layer.at(x, y).opacity(opacity))?)
    })?;
    Ok(true)
}

fn as_codes(color: &Bound<'_, PyTuple>) -> Option<[u8; 4]> {
    match color.len() {
        3 => color.extract().ok().map(|(r, g, b)| [r, g, b, u8::MAX]),
        _ => color.extract().ok(),
    }
}
