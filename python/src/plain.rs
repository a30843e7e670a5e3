//! Arrays as they are, with no Python code in between: the commonest call, and a look at alpha.

use crate::memory::{Pixels, Result, lend};
use overblend::{Alpha, Format, Layer, Layout::*, Mask, Op, Transfer};
use pyo3::{buffer::PyUntypedBuffer, prelude::*, types::PyTuple};

/// Resampling overshoots 1, but not this far.
const GREATEST_ALPHA: f64 = 2.0;
/// The most rows, and the most columns, that are looked at.
const SAMPLES: usize = 48;

/// Whether a sparse sample of a `channel` of floats is far beyond 1.
fn is_past_one(buffer: &PyUntypedBuffer, channel: usize) -> bool {
    let (&[height, width, channels], &[down, across, within]) = (buffer.shape(), buffer.strides())
    else {
        return false;
    };
    let (format, size) = (buffer.format().to_bytes(), buffer.item_size());
    if channel >= channels || size > 8 || buffer.suboffsets().is_some() {
        return false;
    }
    let is_past = |y: usize, x: usize| {
        let (offset, mut bytes) =
            (y as isize * down + x as isize * across + channel as isize * within, [0; 8]);
        for (i, byte) in bytes[..size].iter_mut().enumerate() {
            let place = if format.starts_with(b">") { size - 1 - i } else { i };
            // SAFETY: the indices are within the shape. Any bits will do, should a thread be drawing.
            *byte =
                unsafe { buffer.buf_ptr().cast::<u8>().offset(offset).add(place).read_volatile() };
        }
        let bits = u64::from_le_bytes(bytes);
        let is_past = |value: f64| value > GREATEST_ALPHA && value.is_finite();
        match size {
            // From half precision's 2 to its infinity.
            2 => (0x4001..0x7c00).contains(&bits),
            4 => is_past(f32::from_bits(bits as u32).into()),
            _ => is_past(f64::from_bits(bits)),
        }
    };
    let spread = |len: usize| (0..len).step_by(len.div_ceil(SAMPLES) | 1);
    // Each row starts further along, so that an upright stroke is seen too.
    spread(height).enumerate().any(|(row, y)| spread(width).any(|x| is_past(y, (x + row) % width)))
}

#[pyfunction]
pub(crate) fn runs_past_one(array: &Bound<'_, PyAny>, channel: usize) -> PyResult<bool> {
    Ok(is_past_one(&PyUntypedBuffer::get(array)?, channel))
}

fn as_it_is(array: &Bound<'_, PyAny>, transfer: Transfer) -> Option<Pixels> {
    let buffer = PyUntypedBuffer::get(array).ok()?;
    let channels = buffer.shape().get(2).copied().unwrap_or(1);
    let layouts = match buffer.format().to_bytes() {
        b"B" => [Gray8, GrayAlpha8, Rgb8, Rgba8],
        b"H" => [Gray16, GrayAlpha16, Rgb16, Rgba16],
        b"f" if channels % 2 == 1 || !is_past_one(&buffer, channels.checked_sub(1)?) => {
            [GrayF32, GrayAlphaF32, RgbF32, RgbaF32]
        }
        _ => return None,
    };
    Pixels::new(
        buffer,
        Format::new(*layouts.get(channels.checked_sub(1)?)?, Alpha::Straight, transfer),
    )
}

/// Draws if the arrays can be used as they are, and returns whether they could. It leaves what is
/// wrong with its arguments for the general way to explain.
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
        let dst = as_it_is(dst, transfer).filter(Pixels::is_writable)?;
        let color = src.cast::<PyTuple>().ok().and_then(as_codes);
        let mut inputs = Vec::with_capacity(2);
        if color.is_none() {
            inputs.push(as_it_is(src, transfer)?);
        }
        if let Some(mask) = mask {
            let buffer =
                PyUntypedBuffer::get(mask).ok().filter(|buffer| buffer.format() == c"B")?;
            let mask = Pixels::new(buffer, Format::new(A8, Alpha::Straight, Transfer::Linear))?;
            inputs.iter().all(|src| src.size() == mask.size()).then_some(())?;
            inputs.push(mask);
        }
        Some((dst, color, inputs, op, at.extract().ok()?, opacity.extract().ok()?))
    };
    let Some((dst, color, inputs, op, (x, y), opacity)) = arguments() else { return Ok(false) };
    let has_mask = mask.is_some();
    lend(py, [dst], &inputs, |[mut dst], inputs| {
        let layer = color.map_or_else(|| Layer::image(inputs[0].image), Layer::solid);
        let layer = match inputs.last().filter(|_| has_mask) {
            Some(mask) => layer.mask(Mask::alpha(mask.image)?),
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
