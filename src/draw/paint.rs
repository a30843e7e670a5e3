//! A colour that is prepared for a scan converter's short runs.

use super::blender::{check_len, count};
use crate::{
    Alpha, Color, Error, Format, Layout, MaskLayout, Op, Transfer,
    pixel::transfer::srgb::FIXED,
    plan::{COVERAGE, Ink, Job, Operands, Plan, ShortRows},
    scalar,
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
/// Both methods refuse a row that is not a whole number of pixels, and a colour that is not finite.
///
/// [`Blender::paint`]: crate::Blender::paint
#[derive(Clone, Copy)]
pub struct Paint {
    quick: Quick,
    color: Color,
    dst: Format,
    /// For full coverage, for one coverage, and for a byte of it on each pixel.
    plans: [Plan; 3],
}

/// A way to draw short rows of four-byte pixels that needs no kernel.
#[derive(Clone, Copy)]
enum Quick {
    None,
    Bytes(Ink, ShortRows),
    /// The light of the first three bytes of an opaque colour, to draw over sRGB.
    Light([u16; 3]),
}

impl Paint {
    /// `job` is that of the bare colour, and `plan` finds the plan for one like it.
    #[inline]
    pub(super) fn new(color: Color, job: Job, plan: impl Fn(&Job) -> Plan) -> Self {
        let mut covered = job;
        covered.masks[COVERAGE] = Some(MaskLayout::A8);
        let plans = [plan(&job), plan(&Job { has_level: true, ..job }), plan(&covered)];
        Self { quick: Quick::of(plans[1].job(), color.bits() as u32), color, dst: job.dst, plans }
    }

    /// Draws on all of `dst` with one `coverage`, from 0 to 255. See
    /// [`Layer::coverage`](crate::Layer::coverage).
    #[cfg_attr(optimized, inline(always))]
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
    #[cfg_attr(optimized, inline(always))]
    pub fn covered<D: Pod>(&self, dst: &mut [D], coverage: &[u8]) -> Result<(), Error> {
        let row: &mut [u8] = cast_slice_mut(dst);
        let len = if coverage.len().checked_mul(4) == Some(row.len()) {
            coverage.len()
        } else {
            usize::MAX
        };
        match (&self.quick, len) {
            (Quick::Bytes(ink, _), ..=INLINE) => ink.covered_inline(row, coverage),
            (Quick::Bytes(ink, loops), ..=ShortRows::MAX_LEN) => {
                (loops.covered)(ink, row, coverage)
            }
            _ => return self.covered_otherwise(row, coverage),
        }
        Ok(())
    }

    fn run_otherwise(&self, row: &mut [u8], coverage: u8) -> Result<(), Error> {
        let len = self.check(row)?;
        if len > 0 && coverage > 0 && !self.draw_in_light(row, |_| coverage) {
            let operands =
                Operands { level: f32::from(coverage) * (1.0 / 255.0), ..self.operands(row, len) };
            self.plans[usize::from(coverage < u8::MAX)].run(&operands);
        }
        Ok(())
    }

    fn covered_otherwise(&self, row: &mut [u8], coverage: &[u8]) -> Result<(), Error> {
        let len = self.check(row)?;
        check_len("coverage", coverage.len(), len)?;
        if len > 0 && !self.draw_in_light(row, |x| coverage[x]) {
            let mut operands = self.operands(row, len);
            operands.masks[COVERAGE] = Rows::line(coverage, len, 1);
            self.plans[2].run(&operands);
        }
        Ok(())
    }

    #[inline]
    fn check(&self, row: &[u8]) -> Result<usize, Error> {
        self.color.check()?;
        count("destination", row.len(), self.dst)
    }

    #[inline]
    fn operands<'a>(&self, row: &'a mut [u8], len: usize) -> Operands<'a> {
        let dst = Rows::line_mut(row, len, self.dst.bytes_per_pixel());
        Operands { color: self.color.bits(), ..Operands::new(dst, Rows::NONE) }
    }

    /// Returns whether it could.
    #[cfg_attr(optimized, inline(always))]
    fn draw_in_light(&self, row: &mut [u8], coverage: impl Fn(usize) -> u8) -> bool {
        let (Quick::Light(light), pixels) = (self.quick, row.as_chunks_mut::<4>().0) else {
            return false;
        };
        if pixels.len() > 2 * INLINE
            || self.dst.multiplies() && pixels.iter().any(|pixel| pixel[3] < u8::MAX)
        {
            return false;
        }
        for (x, pixel) in pixels.iter_mut().enumerate() {
            let ([a, b, c, alpha], coverage) = (*pixel, coverage(x));
            if coverage > 0 {
                let [a, b, c] = scalar::light::cover(light, [a, b, c], coverage);
                let below = (u16::from(alpha) * u16::from(!coverage) + 127) / 255;
                *pixel =
                    [a, b, c, if self.dst.is_opaque() { u8::MAX } else { coverage + below as u8 }];
            }
        }
        true
    }
}

impl Quick {
    #[inline]
    fn of(job: &Job, color: u32) -> Self {
        let dst = job.dst;
        let has_alpha_last = matches!(job.dst.layout(), Layout::Rgba8 | Layout::Bgra8);
        let loops = job
            .backend
            .engine()
            .short_rows()
            .filter(|_| has_alpha_last && job.src.layout() == Layout::Rgba8);
        match (loops, job.op, dst.transfer()) {
            (Some(loops), Op::SrcOver | Op::DstOut | Op::Src | Op::Clear, Transfer::Linear)
                if dst.alpha() != Alpha::Straight =>
            {
                Self::Bytes(scalar::bytes::ink(job, color), loops)
            }
            (Some(_), Op::SrcOver, Transfer::Srgb) if job.src.is_opaque() => {
                let [a, b, c, _] = dst.layout().byte_orders()[1];
                Self::Light([a, b, c].map(|channel| FIXED.light((color >> (8 * channel)) as u8)))
            }
            _ => Self::None,
        }
    }
}

impl fmt::Debug for Paint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paint")
            .field("color", &self.color)
            .field("dst", &self.dst)
            .finish_non_exhaustive()
    }
}
