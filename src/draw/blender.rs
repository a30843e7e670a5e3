//! Blending one row at a time.

use super::{paint::Paint, shortcuts::Shortcuts};
use crate::{
    Alpha, Backend, Color, Error, Format, Mask, MaskLayout, Op, Span,
    error::{check_len, count},
    job::{Job, MASK, ShortRows},
    kernel::bytes::short_rows,
    plan::plan,
    planned::Stages,
    source::Source,
    view::Rows,
};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use core::{fmt, hash};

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
    /// For each [kind](Job::color_kind) of colour, and then for the source rows.
    shortcuts: [Shortcuts; Color::KINDS.len() + 1],
}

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

    fn prepare(setup @ Setup { op, dst, src, backend }: Setup) -> Self {
        let image = Job::new(backend, op, dst, src);
        let is_plain =
            dst.layout().has_alpha_last() && dst.is_linear() && !dst.has(Alpha::Straight);
        let is_plain_over =
            op == Op::SrcOver && is_plain && image.src == dst.with_alpha(Alpha::Premultiplied);
        let short_rows =
            short_rows(backend).filter(|_| is_plain_over).map(|loops| (loops, dst.fill()));
        let job = |kind: usize| Source::solid(Color::KINDS[kind]).job.on(dst, op, backend);
        let (opaque, straight) = (Shortcuts::new(&job(0)), Shortcuts::new(&job(1)));
        // The bytes space has the same loops for both kinds of translucent colour.
        let premultiplied = if is_plain && op.works_on_bytes() && op != Op::SrcAtop {
            straight.for_source(job(2).src)
        } else {
            Shortcuts::new(&job(2))
        };
        Self {
            setup,
            short_rows,
            shortcuts: [opaque, straight, premultiplied, Shortcuts::new(&image)],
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
        let source = Source::solid(color).job;
        Paint::new(color, source.on(dst, op, backend), self.shortcuts(&source))
    }

    /// The stages that [`span`](Self::span) runs for spans like this one. Its pixels are not read.
    ///
    /// ```
    /// # use overblend::*;
    /// let (panel, png) = ("rgb565/opaque/linear".parse()?, "rgba8/straight/linear".parse()?);
    /// let stages = Blender::new(Op::Multiply, panel, png).stages(Span::pixels(&[0u32; 0]));
    /// assert!(stages.names().contains(&"fetch destination"), "{stages}");
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    pub fn stages(&self, span: Span<'_>) -> Stages {
        let (Setup { op, dst, src, backend }, mut source) = (self.setup, span.source);
        if !source.job.is_solid {
            source.job.src = src;
        }
        source.simplify_for_row(op);
        source.decode_tint(dst);
        Stages::of(&plan(&source.job.on(dst, op, backend)))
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
    #[cfg_attr(inlines, inline(always))]
    pub fn span<D: Pod>(&self, dst: &mut [D], span: Span<'_>) -> Result<(), Error> {
        self.blend(cast_slice_mut(dst), span)
    }

    fn blend_pixels(&self, dst: &mut [u8], src: &[u8]) -> Result<(), Error> {
        self.span(dst, Span::pixels(src))
    }

    #[cfg_attr(inlines, inline(always))]
    fn masked<'a>(
        &self,
        dst: &'a mut [u8],
        mut span: Span<'a>,
        mask: &'a [u8],
    ) -> Result<(), Error> {
        check_len("mask", mask.len(), count("destination", dst.len(), self.setup.dst)?)?;
        span.source.set_mask(MASK, Mask::of(Rows::line(mask, mask.len(), 1), MaskLayout::A8));
        self.blend(dst, span)
    }

    /// Inlined, most of this folds away, since the caller has just built the source.
    #[cfg_attr(inlines, inline(always))]
    fn blend<'a>(&self, row: &'a mut [u8], mut span: Span<'a>) -> Result<(), Error> {
        let Setup { op, dst, src, backend } = self.setup;
        if let Some(row) = span.aim(op, row, [dst, src])? {
            span.source.simplify_for_row(op);
            self.shortcuts(&span.source.job).draw(span, row, (dst, op, backend));
        }
        Ok(())
    }

    #[cfg_attr(inlines, inline(always))]
    fn shortcuts(&self, source: &Job) -> &Shortcuts {
        match source.is_solid {
            true => source.color_kind().map_or(&Shortcuts::NONE, |kind| &self.shortcuts[kind]),
            false => &self.shortcuts[Color::KINDS.len()],
        }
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
