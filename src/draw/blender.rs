//! Blending one row at a time.

use crate::{
    Alpha, Backend, Color, Error, Format, Layout, Mask, MaskLayout, Op, Span,
    error::{Cause, check_fraction},
    plan::{Job, MASK, Plan},
    source::{MASK_NAMES, Source},
    view::Rows,
};
use bytemuck::{Pod, cast_slice_mut};
use core::{array::from_fn, fmt, hash};

/// An operator between two formats, with its kernels chosen once, for a rasterizer's inner loop.
///
/// Rows are slices of any plain type, at any alignment. [`Op::Src`] converts between the formats.
///
/// ```
/// use overblend::{Alpha, Blender, Format, Layout, Op, Transfer};
///
/// const PNG: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Srgb);
/// const SCREEN: Format = Format::new(Layout::Bgra8, Alpha::Opaque, Transfer::Srgb);
///
/// // A `u32` framebuffer of 0x00RRGGBB, as softbuffer lays it out. The top byte is ignored,
/// // and comes back as 0xff.
/// let mut row = [0x0000_ff00_u32; 4];
/// let over = Blender::new(Op::SrcOver, SCREEN, PNG);
/// over.row(&mut row, &[[255u8, 0, 0, 128]; 4])?;
/// assert_eq!(row, [0xffbc_bb00; 4]);
/// # Ok::<(), overblend::Error>(())
/// ```
///
/// # Errors
///
/// Every method refuses a row that is not a whole number of pixels, and rows of different
/// numbers of pixels.
#[derive(Clone, Copy)]
pub struct Blender {
    setup: Setup,
    /// By [`kind_of`] the source, and by its [`WEIGHTS`].
    plans: [[Plan; WEIGHTS.len()]; COLORS.len() + 1],
}

/// One of each kind of colour that plans are prepared for.
const COLORS: [Color; 3] = [Color::BLACK, Color::TRANSPARENT, Color::TRANSPARENT.premultiplied()];

/// The weights that plans are prepared for: whether there is opacity, and a level; and the place of
/// an 8-bit mask.
const WEIGHTS: [(bool, bool, Option<usize>); 8] = {
    let (mut weights, mut i) = ([(false, false, None); 8], 0);
    while i < 8 {
        weights[i] = (i % 2 == 1, i / 2 == 1, if i < 4 { None } else { Some(i / 2 - 2) });
        i += 1;
    }
    weights
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Setup {
    op: Op,
    dst: Format,
    src: Format,
    backend: Backend,
}

impl Blender {
    /// A blender of `src` pixels onto `dst` pixels, on the fastest back end.
    #[must_use]
    pub fn new(op: Op, dst: Format, src: Format) -> Self {
        Self::prepare(Setup { op, dst, src, backend: Backend::best() })
    }

    /// Blends with `backend` instead of the fastest.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self::prepare(Setup { backend, ..self.setup })
    }

    fn prepare(setup: Setup) -> Self {
        let plan = |kind: usize, (is_faded, has_level, mask)| {
            let source = COLORS
                .get(kind)
                .map_or(Source::image(Rows::NONE, setup.src), |&color| Source::solid(color));
            let masks = from_fn(|place| (mask == Some(place)).then_some(MaskLayout::A8));
            Plan::new(Job {
                is_faded,
                has_level,
                masks,
                ..source.job.on(setup.dst, setup.op, setup.backend)
            })
        };
        Self { setup, plans: from_fn(|kind| WEIGHTS.map(|weights| plan(kind, weights))) }
    }

    /// The operator.
    #[must_use]
    pub fn op(&self) -> Op {
        self.setup.op
    }

    /// The format of destination rows.
    #[must_use]
    pub fn dst_format(&self) -> Format {
        self.setup.dst
    }

    /// The format of source rows.
    #[must_use]
    pub fn src_format(&self) -> Format {
        self.setup.src
    }

    /// The back end that does the work.
    #[must_use]
    pub fn backend(&self) -> Backend {
        self.setup.backend
    }

    /// Blends `src` onto `dst`.
    #[inline]
    pub fn row<D: Pod, S: Pod>(&self, dst: &mut [D], src: &[S]) -> Result<(), Error> {
        self.span(dst, Span::pixels(src))
    }

    /// Blends `src` onto `dst`, scaled by a byte of `mask` for each pixel.
    #[inline]
    pub fn row_masked<D: Pod, S: Pod>(
        &self,
        dst: &mut [D],
        src: &[S],
        mask: &[u8],
    ) -> Result<(), Error> {
        self.masked(cast_slice_mut(dst), Span::pixels(src), mask)
    }

    /// Blends one colour onto `dst`.
    #[inline]
    pub fn solid<D: Pod>(&self, dst: &mut [D], color: impl Into<Color>) -> Result<(), Error> {
        self.span(dst, Span::solid(color))
    }

    /// Blends one colour onto `dst`, scaled by a byte of `mask` for each pixel.
    #[inline]
    pub fn solid_masked<D: Pod>(
        &self,
        dst: &mut [D],
        color: impl Into<Color>,
        mask: &[u8],
    ) -> Result<(), Error> {
        self.masked(cast_slice_mut(dst), Span::solid(color), mask)
    }

    /// Blends a source with opacity, coverage, other kinds of mask, a colour key or a screen
    /// door.
    ///
    /// # Errors
    ///
    /// Also refuses what [`ImageMut::composite`](crate::ImageMut::composite) refuses in a layer.
    #[cfg_attr(optimized, inline(always))]
    pub fn span<D: Pod>(&self, dst: &mut [D], span: Span<'_>) -> Result<(), Error> {
        self.blend(cast_slice_mut(dst), span.source)
    }

    #[cfg_attr(optimized, inline(always))]
    fn masked<'a>(
        &self,
        dst: &'a mut [u8],
        mut span: Span<'a>,
        mask: &'a [u8],
    ) -> Result<(), Error> {
        check_len("mask", mask.len(), count("destination", dst.len(), self.setup.dst)?)?;
        span.source
            .set_mask(MASK, Mask { rows: Rows::line(mask, mask.len(), 1), layout: MaskLayout::A8 });
        self.blend(dst, span.source)
    }

    /// Inlined, most of this folds away, since the caller has just built the source.
    #[cfg_attr(optimized, inline(always))]
    fn blend<'a>(&self, dst: &'a mut [u8], mut source: Source<'a>) -> Result<(), Error> {
        let len = count("destination", dst.len(), self.setup.dst)?;
        source.operands.dst = Rows::line_mut(dst, len, self.setup.dst.bytes_per_pixel());
        if !source.job.is_solid {
            let (bytes, format) = (source.operands.src, self.setup.src);
            check_len("source", count("source", bytes.width(), format)?, len)?;
            (source.job.src, source.operands.src) =
                (format, bytes.regrouped(len, format.bytes_per_pixel()));
        }
        for (place, what) in MASK_NAMES.into_iter().enumerate() {
            let mask = source.operands.masks[place];
            if source.job.masks[place].is_some() && (mask.width(), mask.height()) != (len, 1) {
                return Err(Cause::SizeMismatch {
                    what,
                    size: mask.size(),
                    expected: (len as u64, 1),
                }
                .into());
            }
        }
        let Some(plan) = self.prepared(&source.job) else { return self.plan_and_run(source) };
        if source.job.is_faded {
            check_fraction("opacity", source.operands.opacity)?;
        }
        if len > 0 {
            plan.run(&{ source.operands });
        }
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn prepared(&self, job: &Job) -> Option<&Plan> {
        let weights = match (job.has_level, job.masks) {
            _ if job.cuts() => return None,
            (has_level, [None, None, None]) => usize::from(has_level),
            (false, [Some(MaskLayout::A8), None, None]) => 2,
            (false, [None, Some(MaskLayout::A8), None]) => 3,
            _ => return None,
        };
        Some(&self.plans[kind_of(job)?][2 * weights + usize::from(job.is_faded)])
    }

    fn plan_and_run(&self, mut source: Source<'_>) -> Result<(), Error> {
        let Setup { op, dst, backend, .. } = self.setup;
        source.check()?;
        source.store_key();
        if !source.operands.dst.is_empty() {
            Plan::new(source.job.on(dst, op, backend)).run(&source.operands);
        }
        Ok(())
    }
}

/// The place of a source's kind in [`COLORS`]. An image comes after those.
#[cfg_attr(optimized, inline(always))]
fn kind_of(job: &Job) -> Option<usize> {
    match job.src.alpha() {
        _ if !job.is_solid => Some(COLORS.len()),
        _ if job.src.layout() != Layout::Rgba8 => None,
        Alpha::Opaque => Some(0),
        Alpha::Straight => Some(1),
        _ => Some(2),
    }
}

/// The pixels in `len` bytes.
#[inline]
pub(super) fn count(span: &'static str, len: usize, format: Format) -> Result<usize, Error> {
    // Nearly all pixels have four bytes, and a division would cost as much as a short row.
    let pixel = format.bytes_per_pixel();
    let pixels = if pixel == 4 { len / 4 } else { len / pixel.max(1) };
    if pixels * pixel == len {
        Ok(pixels)
    } else {
        Err(Cause::PartialPixel { span, len, pixel }.into())
    }
}

#[inline]
fn check_len(span: &'static str, pixels: usize, expected: usize) -> Result<(), Error> {
    if pixels == expected {
        Ok(())
    } else {
        Err(Cause::SpanMismatch { span, pixels, expected }.into())
    }
}

impl fmt::Debug for Blender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Setup { op, dst, src, backend } = &self.setup;
        let mut blender = f.debug_struct("Blender");
        blender
            .field("op", op)
            .field("dst", dst)
            .field("src", src)
            .field("backend", backend)
            .finish()
    }
}

impl PartialEq for Blender {
    fn eq(&self, other: &Self) -> bool {
        self.setup == other.setup
    }
}

impl Eq for Blender {}

impl hash::Hash for Blender {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.setup.hash(state);
    }
}
