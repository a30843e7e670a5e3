//! Blending one row at a time.

use crate::{
    Alpha, Backend, Color, Error, Format, Layout, Mask, MaskLayout, Op, Paint, Span,
    error::Cause,
    plan::{CLIP, COVERAGE, Job, MASK, Operands, Plan, ShortRows},
    source::{MASK_NAMES, Source},
    view::Rows,
};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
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
    /// With the fill for them, if they can draw the source rows.
    short_rows: Option<(ShortRows, u32)>,
    /// By [`kind_of`] the source, by its [`WEIGHTS`], and by whether it is faded.
    plans: [[[Plan; 2]; WEIGHTS.len()]; COLORS.len() + 1],
}

/// One of each kind of colour that plans are prepared for.
const COLORS: [Color; 3] = [Color::BLACK, Color::TRANSPARENT, Color::TRANSPARENT.premultiplied()];

/// The weights that plans are prepared for: whether there is a level, and which 8-bit masks.
const WEIGHTS: [(bool, &[usize]); 7] = [
    (false, &[]),
    (true, &[]),
    (false, &[MASK]),
    (false, &[COVERAGE]),
    (false, &[CLIP]),
    (false, &[MASK, COVERAGE]),
    (false, &[COVERAGE, CLIP]),
];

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
        let plan = |kind: usize, (has_level, places): (bool, &[usize]), is_faded| {
            let source = COLORS
                .get(kind)
                .map_or(Source::image(Rows::NONE, setup.src), |&color| Source::solid(color));
            let masks = from_fn(|place| places.contains(&place).then_some(MaskLayout::A8));
            Plan::new(Job {
                is_faded,
                has_level,
                masks,
                ..source.job.on(setup.dst, setup.op, setup.backend)
            })
        };
        let Job { op, dst, src, .. } = Job::new(setup.backend, setup.op, setup.dst, setup.src);
        let is_plain = matches!(dst.layout(), Layout::Rgba8 | Layout::Bgra8)
            && dst.is_linear()
            && dst.alpha() != Alpha::Straight;
        let is_plain_over =
            op == Op::SrcOver && is_plain && src == dst.with_alpha(Alpha::Premultiplied);
        let short_rows = setup
            .backend
            .engine()
            .short_rows()
            .filter(|_| is_plain_over)
            .map(|loops| (loops, dst.fill()));
        Self {
            setup,
            short_rows,
            plans: from_fn(|kind| {
                WEIGHTS.map(|weights| [false, true].map(|is_faded| plan(kind, weights, is_faded)))
            }),
        }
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

    /// Prepares a colour for many short runs. It may be [premultiplied](Color::premultiplied).
    #[must_use]
    pub fn paint(&self, color: impl Into<Color>) -> Paint {
        let (color, Setup { op, dst, backend, .. }) = (color.into(), self.setup);
        let job = Source::solid(color).job.on(dst, op, backend);
        Paint::new(color, job, |job| self.prepared(job).copied().unwrap_or_else(|| Plan::new(*job)))
    }

    /// Blends `src` onto `dst`.
    #[inline]
    pub fn row<D: Pod, S: Pod>(&self, dst: &mut [D], src: &[S]) -> Result<(), Error> {
        let (row, bytes): (&mut [u8], &[u8]) = (cast_slice_mut(dst), cast_slice(src));
        match self.short_rows {
            Some((loops, fill))
                if row.len() == bytes.len()
                    && row.len() <= 4 * ShortRows::MAX_LEN
                    && row.len().is_multiple_of(4) =>
            {
                (loops.image)(row, bytes, fill)
            }
            _ => return self.blend_pixels(row, bytes),
        }
        Ok(())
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

    /// Blends a source with any of the properties of a layer.
    ///
    /// # Errors
    ///
    /// Also refuses what [`ImageMut::composite`](crate::ImageMut::composite) refuses in a layer.
    #[cfg_attr(optimized, inline(always))]
    pub fn span<D: Pod>(&self, dst: &mut [D], span: Span<'_>) -> Result<(), Error> {
        self.blend(cast_slice_mut(dst), span.source)
    }

    fn blend_pixels(&self, dst: &mut [u8], src: &[u8]) -> Result<(), Error> {
        self.span(dst, Span::pixels(src))
    }

    #[cfg_attr(optimized, inline(always))]
    fn masked<'a>(
        &self,
        dst: &'a mut [u8],
        mut span: Span<'a>,
        mask: &'a [u8],
    ) -> Result<(), Error> {
        check_len("mask", mask.len(), count("destination", dst.len(), self.setup.dst)?)?;
        span.source.set_mask(MASK, Mask::of(Rows::line(mask, mask.len(), 1), MaskLayout::A8));
        self.blend(dst, span.source)
    }

    /// Inlined, most of this folds away, since the caller has just built the source.
    #[cfg_attr(optimized, inline(always))]
    fn blend<'a>(&self, dst: &'a mut [u8], mut source: Source<'a>) -> Result<(), Error> {
        let len = count("destination", dst.len(), self.setup.dst)?;
        let dst = Rows::line_mut(dst, len, self.setup.dst.bytes_per_pixel());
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
        source.check()?;
        source.check_operator(self.setup.op)?;
        if len == 0 || source.operands.level == 0.0 {
            return Ok(());
        }
        if source.job.has_level
            && !source.job.is_solid
            && !source.job.needs_floats()
            && self.setup.op == Op::SrcOver
        {
            // Under over the two are alike, and opacity has the faster loops.
            source.set_opacity(source.operands.opacity * source.operands.level);
            source.set_level(u8::MAX);
        }
        match self.prepared(&source.job) {
            Some(plan) => plan.run(&Operands { dst, ..source.operands }),
            None => self.plan_and_run(source.copied(), dst),
        }
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn prepared(&self, job: &Job) -> Option<&Plan> {
        const A8: Option<MaskLayout> = Some(MaskLayout::A8);
        let weights = match (job.has_level, job.masks) {
            _ if job.needs_floats() => return None,
            (has_level, [None, None, None]) => usize::from(has_level),
            (false, [A8, None, None]) => 2,
            (false, [None, A8, None]) => 3,
            (false, [None, None, A8]) => 4,
            (false, [A8, A8, None]) => 5,
            (false, [None, A8, A8]) => 6,
            _ => return None,
        };
        Some(&self.plans[kind_of(job)?][weights][usize::from(job.is_faded)])
    }

    fn plan_and_run<'a>(&self, mut source: Source<'a>, rows: Rows<'a>) {
        let Setup { op, dst, backend, .. } = self.setup;
        source.store_key();
        source.operands.dst = rows;
        Plan::new(source.job.on(dst, op, backend)).run(&source.operands);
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
pub(super) fn check_len(span: &'static str, pixels: usize, expected: usize) -> Result<(), Error> {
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
