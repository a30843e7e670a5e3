//! Blending one row at a time.

use crate::{
    Alpha, Backend, Color, Error, Format, Layout, MaskLayout, Op, Span,
    engine::{Kernel, Params},
    error::Cause,
    pipeline::{Plan, Row, Scratch, Style},
    source::span::Content,
    view::MaskRow,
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
    dst_size: usize,
    src_size: usize,
    row: Prepared,
    row_masked: Prepared,
    solid: Prepared,
    solid_masked: Prepared,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Setup {
    op: Op,
    dst: Format,
    src: Format,
    backend: Backend,
}

/// A fused kernel that does a whole method's work, if there is one.
type Prepared = Option<(Kernel, Params)>;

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
        let Setup { op, dst, src, backend } = setup;
        let prepare = |style, mask| {
            Plan::new(backend, op, dst, Style { mask, ..style })
                .direct()
                .map(|(kernel, params)| (kernel, *params))
        };
        let image = Style::image(src);
        let solid = Style::solid(Format::new(Layout::Rgba8, Alpha::Straight, dst.transfer()));
        Self {
            setup,
            dst_size: dst.bytes_per_pixel(),
            src_size: src.bytes_per_pixel(),
            row: prepare(image, None),
            row_masked: prepare(image, Some(MaskLayout::A8)),
            solid: prepare(solid, None),
            solid_masked: prepare(solid, Some(MaskLayout::A8)),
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

    /// Blends `src` onto `dst`.
    #[inline]
    pub fn row<D: Pod, S: Pod>(&self, dst: &mut [D], src: &[S]) -> Result<(), Error> {
        self.blend_pixels(&self.row, cast_slice_mut(dst), cast_slice(src), None)
    }

    /// Blends `src` onto `dst`, scaled by a byte of `mask` for each pixel.
    #[inline]
    pub fn row_masked<D: Pod, S: Pod>(
        &self,
        dst: &mut [D],
        src: &[S],
        mask: &[u8],
    ) -> Result<(), Error> {
        self.blend_pixels(&self.row_masked, cast_slice_mut(dst), cast_slice(src), Some(mask))
    }

    /// Blends one colour onto `dst`.
    #[inline]
    pub fn solid<D: Pod>(&self, dst: &mut [D], color: impl Into<Color>) -> Result<(), Error> {
        self.blend_color(&self.solid, cast_slice_mut(dst), &color.into(), None)
    }

    /// Blends one colour onto `dst`, scaled by a byte of `mask` for each pixel.
    #[inline]
    pub fn solid_masked<D: Pod>(
        &self,
        dst: &mut [D],
        color: impl Into<Color>,
        mask: &[u8],
    ) -> Result<(), Error> {
        self.blend_color(&self.solid_masked, cast_slice_mut(dst), &color.into(), Some(mask))
    }

    /// Blends a source with opacity, coverage, other kinds of mask, a colour key or a screen
    /// door. This chooses its kernel on each call.
    ///
    /// # Errors
    ///
    /// Also refuses what [`ImageMut::composite`](crate::ImageMut::composite) refuses in a layer.
    pub fn span<D: Pod>(&self, dst: &mut [D], span: Span<'_>) -> Result<(), Error> {
        self.blend_span(cast_slice_mut(dst), &span, None)
    }

    #[inline]
    fn blend_pixels(
        &self,
        prepared: &Prepared,
        dst: &mut [u8],
        src: &[u8],
        mask: Option<&[u8]>,
    ) -> Result<(), Error> {
        match (prepared, self.count_quickly(dst, mask)) {
            (Some((kernel, params)), Some(pixels))
                if pixels.wrapping_mul(self.src_size) == src.len() =>
            {
                kernel(dst, src, mask.unwrap_or_default(), params);
                Ok(())
            }
            _ => self.blend_plain(dst, Content::Pixels(src), mask),
        }
    }

    #[inline]
    fn blend_color(
        &self,
        prepared: &Prepared,
        dst: &mut [u8],
        color: &Color,
        mask: Option<&[u8]>,
    ) -> Result<(), Error> {
        match (prepared, self.count_quickly(dst, mask)) {
            (Some((kernel, params)), Some(_)) if color.is_8_bit() => {
                kernel(dst, color.pixel(), mask.unwrap_or_default(), params);
                Ok(())
            }
            _ => self.blend_plain(dst, Content::Solid(*color), mask),
        }
    }

    /// The pixels in `dst` and `mask`, if they agree and a shift can count them.
    #[inline]
    fn count_quickly(&self, dst: &[u8], mask: Option<&[u8]>) -> Option<usize> {
        let pixels = dst.len() >> self.dst_size.trailing_zeros();
        let agree = pixels.wrapping_mul(self.dst_size) == dst.len()
            && mask.is_none_or(|mask| mask.len() == pixels);
        agree.then_some(pixels)
    }

    fn blend_plain(
        &self,
        dst: &mut [u8],
        content: Content<'_>,
        mask: Option<&[u8]>,
    ) -> Result<(), Error> {
        self.blend_span(dst, &Span::new(content), mask)
    }

    /// `plain_mask` stands for a mask of any length, which a [`crate::Mask`] could not have.
    fn blend_span(
        &self,
        dst: &mut [u8],
        span: &Span<'_>,
        plain_mask: Option<&[u8]>,
    ) -> Result<(), Error> {
        let Setup { op, dst: dst_format, src: src_format, backend } = self.setup;
        let len = count("destination", dst, self.dst_size)?;
        let (mut style, pixels) = match &span.content {
            Content::Pixels(src) => {
                check_len("source", count("source", src, self.src_size)?, len)?;
                (span.effects.on_image(src_format)?, *src)
            }
            Content::Solid(color) => (span.effects.on_solid(*color, dst_format)?, color.pixel()),
        };
        let [mut mask, coverage] = span.mask_rows(len)?;
        if let Some(weights) = plain_mask {
            check_len("mask", weights.len(), len)?;
            (mask, style.mask) = (Some(MaskRow::a8(weights)), Some(MaskLayout::A8));
        }
        let row = Row { pixels, mask, coverage, position: span.position };
        let plan = Plan::new(backend, op, dst_format, style);
        Scratch::with(&plan, len, |scratch| plan.run(scratch, dst, len, row));
        Ok(())
    }
}

fn count(span: &'static str, bytes: &[u8], pixel: usize) -> Result<usize, Error> {
    if bytes.len().is_multiple_of(pixel) {
        Ok(bytes.len() / pixel)
    } else {
        Err(Cause::PartialPixel { span, len: bytes.len(), pixel }.into())
    }
}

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
