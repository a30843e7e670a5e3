//! A colour that is prepared for a scan converter's short runs.

use super::shortcuts::Shortcuts;
use crate::{
    Alpha, Color, Error, Layout, Mask, MaskLayout, Op, Span, Transfer,
    error::{check_len, count},
    job::{CLIP, COVERAGE, Ink, Job, MASK, MASK_PLACES, ShortRows},
    kernel::bytes::short_rows,
    plan::reduce,
    scalar,
    source::{MASK_NAMES, Source},
    view::Rows,
};
use bytemuck::{Pod, cast_slice_mut};
use core::fmt;

/// Up to this many pixels are drawn in the caller's own code.
const INLINE: usize = 4;

/// A colour with a blender's operator and destination format, from [`Blender::paint`].
///
/// Runs may be as short as one pixel, and get the same bytes as in a long row.
///
/// ```
/// # use overblend::*;
/// # let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
/// let paint = Blender::new(Op::SrcOver, format, format).paint([255, 0, 0, 255]);
/// let mut row = [[0u8, 0, 255, 255]; 4];
/// paint.run(&mut row[..1], 51)?;
/// paint.covered(&mut row[1..], &[255, 51, 0])?;
/// assert_eq!(row, [[51, 0, 204, 255], [255, 0, 0, 255], [51, 0, 204, 255], [0, 0, 255, 255]]);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// All methods refuse a row that is not a whole number of pixels, and a colour that is not finite.
///
/// [`Blender::paint`]: crate::Blender::paint
#[derive(Clone, Copy)]
pub struct Paint {
    quick: Quick,
    color: Color,
    /// That of the unweighted colour.
    job: Job,
    shortcuts: Shortcuts,
}

/// A quicker way to draw short rows of four-byte pixels.
#[derive(Clone, Copy)]
enum Quick {
    None,
    Bytes(Ink, ShortRows),
    /// An opaque colour over sRGB, whose loop for text is the quickest.
    Text,
}

impl Paint {
    #[inline]
    pub(super) fn new(color: Color, job: Job, shortcuts: &Shortcuts) -> Self {
        let mut reduced = Job { has_constant_coverage: true, ..job };
        reduce(&mut reduced);
        let quick = Quick::of(&reduced, color.bits() as u32);
        Self { quick, color, job, shortcuts: *shortcuts }
    }

    /// Draws on all of `dst` with one `coverage`, from 0 to 255. See
    /// [`Layer::coverage`](crate::Layer::coverage).
    #[cfg_attr(inlines, inline(always))]
    pub fn run<D: Pod>(&self, dst: &mut [D], coverage: u8) -> Result<(), Error> {
        let row: &mut [u8] = cast_slice_mut(dst);
        let len = if row.len().is_multiple_of(4) { row.len() / 4 } else { usize::MAX };
        match (&self.quick, len) {
            (Quick::Bytes(..), ..=ShortRows::MAX_LEN) if coverage == 0 => {}
            (Quick::Bytes(ink, _), ..=INLINE) => ink.run_inline(row, coverage),
            (Quick::Bytes(ink, loops), ..=ShortRows::MAX_LEN) => (loops.run)(ink, row, coverage),
            _ => return self.run_otherwise(row, coverage),
        }
        Ok(())
    }

    /// Draws on `dst` with a byte of `coverage` for each pixel.
    ///
    /// # Errors
    ///
    /// Also refuses coverage of another length.
    #[cfg_attr(inlines, inline(always))]
    pub fn covered<D: Pod>(&self, dst: &mut [D], coverage: &[u8]) -> Result<(), Error> {
        self.covered_as(COVERAGE, cast_slice_mut(dst), coverage)
    }

    /// `place` is what an error calls the coverage.
    #[cfg_attr(inlines, inline(always))]
    fn covered_as(&self, place: usize, row: &mut [u8], coverage: &[u8]) -> Result<(), Error> {
        let len = if coverage.len().checked_mul(4) == Some(row.len()) {
            coverage.len()
        } else {
            usize::MAX
        };
        match (&self.quick, len) {
            (Quick::Bytes(ink, _), ..=INLINE) => ink.covered_inline(row, u8::MAX, coverage),
            (Quick::Bytes(ink, loops), ..=ShortRows::MAX_LEN) => {
                (loops.covered)(ink, row, u8::MAX, coverage)
            }
            _ => return self.covered_otherwise(place, row, coverage),
        }
        Ok(())
    }

    /// [`run`](Self::run), with a byte for each pixel of a `mask` that scales the colour, and of a
    /// `clip`. See [`Layer::mask`](crate::Layer::mask) and [`Layer::clip`](crate::Layer::clip).
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::A8, Alpha::Premultiplied, Transfer::Linear);
    /// let paint = Blender::new(Op::SrcOver, format, format).paint(Color::BLACK);
    /// let mut row = [0u8; 3];
    /// paint.run_through(&mut row, 128, None, Some(&[255, 128, 0]))?;
    /// assert_eq!(row, [128, 64, 0]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Also refuses a mask or a clip of another length.
    #[cfg_attr(inlines, inline(always))]
    pub fn run_through<D: Pod>(
        &self,
        dst: &mut [D],
        coverage: u8,
        mask: Option<&[u8]>,
        clip: Option<&[u8]>,
    ) -> Result<(), Error> {
        match (mask, clip) {
            (None, None) => self.run(dst, coverage),
            (None, Some(clip)) if coverage == u8::MAX => {
                self.covered_as(CLIP, cast_slice_mut(dst), clip)
            }
            _ => self.through(cast_slice_mut(dst), coverage, [mask, None, clip]),
        }
    }

    /// [`covered`](Self::covered), with a `mask` and a `clip` as in
    /// [`run_through`](Self::run_through).
    ///
    /// # Errors
    ///
    /// Also refuses coverage, a mask or a clip of another length.
    #[cfg_attr(inlines, inline(always))]
    pub fn covered_through<D: Pod>(
        &self,
        dst: &mut [D],
        coverage: &[u8],
        mask: Option<&[u8]>,
        clip: Option<&[u8]>,
    ) -> Result<(), Error> {
        match (mask, clip) {
            (None, None) => self.covered(dst, coverage),
            _ => self.through(cast_slice_mut(dst), u8::MAX, [mask, Some(coverage), clip]),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn through(
        &self,
        row: &mut [u8],
        constant_coverage: u8,
        masks: [Option<&[u8]>; MASK_PLACES],
    ) -> Result<(), Error> {
        let is_short =
            |weights: &[u8]| weights.len() <= ShortRows::MAX_LEN && 4 * weights.len() == row.len();
        let Quick::Bytes(ink, loops) = &self.quick else {
            return self.draw(row, constant_coverage, masks);
        };
        // Then every mask scales the colour, and a weight of 0 changes nothing.
        let are_alike = self.job.coverage_weighs() && ink.fill == 0;
        let mut both = [0; ShortRows::MAX_LEN];
        let weights = match masks {
            _ if constant_coverage == 0 || !masks.into_iter().flatten().all(is_short) => {
                return self.draw(row, constant_coverage, masks);
            }
            [None, None, Some(clip)] => clip,
            [Some(mask), None, None] if are_alike => mask,
            [Some(a), Some(b), None] | [Some(a), None, Some(b)] | [None, Some(a), Some(b)]
                if are_alike =>
            {
                for ((both, &a), &b) in both.iter_mut().zip(a).zip(b) {
                    *both = ((u16::from(a) * u16::from(b) + 127) / 255) as u8;
                }
                &both[..a.len()]
            }
            _ => return self.draw(row, constant_coverage, masks),
        };
        match weights.len() {
            ..=INLINE => ink.covered_inline(row, constant_coverage, weights),
            _ => (loops.covered)(ink, row, constant_coverage, weights),
        }
        Ok(())
    }

    fn run_otherwise(&self, row: &mut [u8], coverage: u8) -> Result<(), Error> {
        let codes = [coverage; ShortRows::MAX_LEN];
        match (&self.quick, codes.get(..row.len() / 4)) {
            (Quick::Text, Some(codes)) => self.draw_inline(row, u8::MAX, [None, Some(codes), None]),
            _ => self.draw_inline(row, coverage, [None; MASK_PLACES]),
        }
    }

    fn covered_otherwise(
        &self,
        place: usize,
        row: &mut [u8],
        coverage: &[u8],
    ) -> Result<(), Error> {
        check_len(
            MASK_NAMES[place],
            coverage.len(),
            count("destination", row.len(), self.job.dst)?,
        )?;
        self.draw_inline(row, u8::MAX, [None, Some(coverage), None])
    }

    #[inline(never)]
    fn draw(
        &self,
        row: &mut [u8],
        constant_coverage: u8,
        masks: [Option<&[u8]>; MASK_PLACES],
    ) -> Result<(), Error> {
        self.draw_inline(row, constant_coverage, masks)
    }

    #[cfg_attr(inlines, inline(always))]
    fn draw_inline(
        &self,
        row: &mut [u8],
        constant_coverage: u8,
        masks: [Option<&[u8]>; MASK_PLACES],
    ) -> Result<(), Error> {
        let (Job { dst, op, backend, .. }, mut source) = (self.job, Source::solid(self.color));
        self.color.check()?;
        let len = count("destination", row.len(), dst)?;
        for place in [MASK, COVERAGE, CLIP] {
            if let Some(weights) = masks[place] {
                check_len(MASK_NAMES[place], weights.len(), len)?;
                source.set_mask(place, Mask::of(Rows::line(weights, len, 1), MaskLayout::A8));
            }
        }
        if len > 0 && constant_coverage > 0 {
            source.set_constant_coverage(constant_coverage);
            source.simplify_for_row(op);
            let row = Rows::line_mut(row, len, dst.bytes_per_pixel());
            self.shortcuts.draw(Span { source, position: (0, 0) }, row, (dst, op, backend));
        }
        Ok(())
    }
}

impl Quick {
    #[inline]
    fn of(job: &Job, color: u32) -> Self {
        let dst = job.dst;
        let loops = short_rows(job.backend)
            .filter(|_| dst.layout().has_alpha_last() && job.src.layout() == Layout::Rgba8);
        match (loops, job.op, dst.transfer()) {
            (Some(loops), Op::SrcOver | Op::DstOut | Op::Src | Op::Clear, Transfer::Linear)
                if dst.alpha() != Alpha::Straight =>
            {
                Self::Bytes(scalar::bytes::ink(job, color), loops)
            }
            (Some(_), Op::SrcOver, Transfer::Srgb) if job.src.is_opaque() => Self::Text,
            _ => Self::None,
        }
    }
}

impl fmt::Debug for Paint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paint")
            .field("color", &self.color)
            .field("dst", &self.job.dst)
            .finish_non_exhaustive()
    }
}
