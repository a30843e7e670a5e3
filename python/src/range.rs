//! Looks at an array's values, for signs that they have another range than their type implies.
//!
//! Another thread may be drawing on the array meanwhile, so all reads are volatile, and any bits
//! will do.

use pyo3::{buffer::PyUntypedBuffer, prelude::*};
use std::ops::Range;

/// Resampling overshoots 1, but not this far.
const FAR_ABOVE_ONE: f64 = 2.0;

/// The most rows, and the most columns, of floats that are looked at.
const SAMPLES: usize = 48;

/// The samples of an array of H×W or H×W×C, with any strides.
struct Samples<'a> {
    buffer: &'a PyUntypedBuffer,
    shape: [usize; 3],
    strides: [isize; 3],
}

impl<'a> Samples<'a> {
    fn of(buffer: &'a PyUntypedBuffer) -> Option<Self> {
        let (shape, strides) = match (buffer.shape(), buffer.strides()) {
            (&[height, width], &[down, across]) => ([height, width, 1], [down, across, 0]),
            (shape, strides) => (shape.try_into().ok()?, strides.try_into().ok()?),
        };
        let is_readable = buffer.suboffsets().is_none() && !shape.contains(&0);
        is_readable.then_some(Self { buffer, shape, strides })
    }

    /// That of a sample. An index beyond the shape stands for the last.
    fn address(&self, indices: [usize; 3]) -> *const u8 {
        let offset =
            |axis: usize| indices[axis].min(self.shape[axis] - 1) as isize * self.strides[axis];
        self.buffer.buf_ptr().cast::<u8>().wrapping_offset((0..3).map(offset).sum())
    }

    /// The bits of a sample of `SIZE` bytes. Those of any other size are 0.
    fn bits<const SIZE: usize>(&self, indices: [usize; 3], is_swapped: bool) -> u64 {
        let (address, mut bytes) = (self.address(indices), [0; 8]);
        if self.buffer.item_size() != SIZE {
            return 0;
        } else if SIZE == 4 && address.cast::<u32>().is_aligned() {
            // SAFETY: a sample of that size lies there, and is aligned.
            bytes[..4]
                .copy_from_slice(&unsafe { address.cast::<u32>().read_volatile() }.to_le_bytes());
        } else {
            // SAFETY: a sample of that size lies there.
            bytes[..SIZE].copy_from_slice(&unsafe { address.cast::<[u8; SIZE]>().read_volatile() });
        }
        if is_swapped {
            bytes[..SIZE].reverse();
        }
        u64::from_le_bytes(bytes)
    }

    fn is_swapped(&self) -> bool {
        self.buffer.format().to_bytes().starts_with(b">")
    }

    /// Whether `holds` for the bits of any of `channels`, in a grid of so many pixels a `side`.
    fn any<const SIZE: usize>(
        &self,
        side: usize,
        channels: Range<usize>,
        holds: impl Fn(u64) -> bool,
    ) -> bool {
        let ([height, width, _], is_swapped) = (self.shape, self.is_swapped());
        let [down, across] = [height, width].map(|len| len.div_ceil(side) | 1);
        // Each row starts further along, so that an upright stroke is seen too.
        (0..height).step_by(down).zip((0..across).cycle()).any(|(y, first)| {
            (first..width).step_by(across).any(|x| {
                channels
                    .clone()
                    .any(|channel| holds(self.bits::<SIZE>([y, x, channel], is_swapped)))
            })
        })
    }

    /// All bits that are set in the first channel of a row of integers.
    fn bits_of_row(&self, y: usize) -> u64 {
        let ([_, width, _], is_swapped) = (self.shape, self.is_swapped());
        let one_by_one = |columns: Range<usize>| {
            let bits = |x| self.bits::<1>([y, x, 0], false) | self.bits::<2>([y, x, 0], is_swapped);
            columns.fold(0, |all, x| all | bits(x))
        };
        if self.strides[1] != 1 || self.buffer.item_size() != 1 {
            return one_by_one(0..width);
        }
        let start = self.address([y, 0, 0]);
        let before = (start.addr().wrapping_neg() % 8).min(width);
        let words = (width - before) / 8;
        // SAFETY: the bytes of the row lie side by side, and these words are aligned and inside it.
        let word = |i| unsafe { start.add(before).cast::<u64>().add(i).read_volatile() };
        let all = (0..words).fold(0, |all, i| all | word(i)).to_le_bytes();
        let middle = all.into_iter().fold(0, |all, byte| all | u64::from(byte));
        one_by_one(0..before) | middle | one_by_one(before + 8 * words..width)
    }
}

/// How many pixels are looked at.
#[derive(Clone, Copy)]
pub(crate) enum Look {
    /// For alpha, which may be 0 nearly everywhere.
    Closely,
    /// For colour: so few that a small draw is hardly slower for it.
    Briefly,
}

/// Whether a sparse sample of some `channels` of floats has a value far above 1.
pub(crate) fn is_far_above_one(
    buffer: &PyUntypedBuffer,
    channels: Range<usize>,
    look: Look,
) -> bool {
    let Some(samples) = Samples::of(buffer) else { return false };
    let side = match look {
        Look::Closely => SAMPLES,
        Look::Briefly => (samples.shape[0].max(samples.shape[1]) / 12).clamp(3, SAMPLES),
    };
    let is_far = |value: f64| value > FAR_ABOVE_ONE && value.is_finite();
    match buffer.item_size() {
        // From half precision's 2 to its infinity.
        2 => samples.any::<2>(side, channels, |bits| (0x4001..0x7c00).contains(&bits)),
        4 => samples.any::<4>(side, channels, |bits| is_far(f32::from_bits(bits as u32).into())),
        _ => samples.any::<8>(side, channels, |bits| is_far(f64::from_bits(bits))),
    }
}

/// Whether the greatest value of a mask of integers is 1.
pub(crate) fn has_only_0_and_1(buffer: &PyUntypedBuffer) -> bool {
    let Some(samples) = Samples::of(buffer) else { return false };
    let [height, width, _] = samples.shape;
    // Most masks tell at their centre, and nearly all the rest within every sixteenth row.
    let mut all = samples.bits::<1>([height / 2, width / 2, 0], false);
    let mut rows = (0..16).flat_map(|first| (first..height).step_by(16));
    while all <= 1
        && let Some(y) = rows.next()
    {
        all |= samples.bits_of_row((y + height / 2) % height);
    }
    all == 1
}

#[pyfunction]
pub(crate) fn runs_past_one(array: &Bound<'_, PyAny>, channel: usize) -> PyResult<bool> {
    let channels = channel..channel.saturating_add(1);
    Ok(is_far_above_one(&PyUntypedBuffer::get(array)?, channels, Look::Closely))
}

#[pyfunction]
pub(crate) fn color_runs_past_one(array: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(is_far_above_one(&PyUntypedBuffer::get(array)?, 0..3, Look::Briefly))
}

#[pyfunction]
pub(crate) fn runs_only_to_one(array: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(has_only_0_and_1(&PyUntypedBuffer::get(array)?))
}
