//! A source, placed on a destination.

use super::{MASK_NAMES, Source};
use crate::{
    Color, Error, Image, ImageMut, Mask, Op, Overlap,
    error::{Size, check_size},
    job::{CLIP, COVERAGE, Job, MASK, Operands},
    run::Plan,
    view::{Rect, Rows},
};
use core::fmt;

/// What to draw and where: an image or a colour, with its offset, opacity and masks.
///
/// Building a layer never fails. The call that draws it checks it, before anything is written.
/// Setting a property again replaces it.
#[derive(Clone, Copy)]
#[must_use = "a layer does nothing until it is drawn"]
pub struct Layer<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) x: i64,
    pub(crate) y: i64,
    /// Its own, or else that of a mask. A colour that fills everything has 0 here.
    pub(crate) size: Size,
    has_own_size: bool,
    pub(crate) is_unbounded: bool,
}

impl<'a> Layer<'a> {
    /// An image, at (0, 0).
    #[inline]
    pub fn image(image: Image<'a>) -> Self {
        Self::new(Source::image(image.rows, image.format()), Some(image.size()))
    }

    /// A colour. It has the size of its mask or coverage, and without one it fills everything.
    #[inline]
    pub fn solid(color: impl Into<Color>) -> Self {
        Self::new(Source::solid(color.into()), None)
    }

    /// A rectangle of one colour, at (0, 0).
    #[inline]
    pub fn rectangle(color: impl Into<Color>, width: u32, height: u32) -> Self {
        Self::new(Source::solid(color.into()), Some((width, height)))
    }

    #[inline]
    fn new(source: Source<'a>, size: Option<Size>) -> Self {
        Self {
            source,
            x: 0,
            y: 0,
            size: size.unwrap_or((0, 0)),
            has_own_size: size.is_some(),
            is_unbounded: false,
        }
    }

    /// Puts the top left corner at (`x`, `y`). Whatever falls outside the destination is clipped.
    #[inline]
    pub fn at(self, x: i32, y: i32) -> Self {
        Self { x: x.into(), y: y.into(), ..self }
    }

    /// Scales the source by `opacity`, from 0 to 1, before the operator.
    #[inline]
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.source.set_opacity(opacity);
        self
    }

    /// Multiplies the premultiplied source by the premultiplied `tint`, in linear light, where
    /// opacity applies. Like a solid colour, the tint is in the destination's transfer. White
    /// changes nothing.
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
    /// let (sprite, mut pixel) = ([200u8, 100, 50, 255], [20u8, 200, 240, 255]);
    /// let tinted = Layer::image(Image::new(&sprite, 1, 1, format)?).tint([255, 128, 64, 204]);
    /// ImageMut::new(&mut pixel, 1, 1, format)?.composite(Op::SrcOver, tinted)?;
    /// assert_eq!(pixel, [164, 80, 58, 255]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias("color_mod", "modulate"))]
    #[inline]
    pub fn tint(mut self, tint: impl Into<Color>) -> Self {
        self.source.set_tint(tint.into());
        self
    }

    /// Draws on the destination's straight colour as if that were opaque, and leaves its alpha: an
    /// editor's alpha lock, or its clipping layer.
    ///
    /// It is for [`Op::SrcOver`], [`Op::Plus`] and the blend modes, and an error under the others.
    /// In an expression it counts where the layer itself is an operator's source.
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
    /// let mut pixel = [200u8, 40, 40, 128];
    /// let shade = Layer::solid([128, 128, 255, 255]).keep_alpha();
    /// ImageMut::new(&mut pixel, 1, 1, format)?.composite(Op::Multiply, shade)?;
    /// assert_eq!(pixel, [100, 20, 40, 128]);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias("alpha_lock", "clipping_mask"))]
    #[inline]
    pub fn keep_alpha(mut self) -> Self {
        self.source.job.keeps_alpha = true;
        self
    }

    /// Scales the source by `mask` before the operator, as XRender and pixman do. The mask must
    /// have the layer's size, and moves with it.
    ///
    /// A per-channel mask gives each channel a source and a source alpha of its own.
    #[inline]
    pub fn mask(mut self, mask: Mask<'a>) -> Self {
        self.source.set_mask(MASK, mask);
        Self { size: if self.has_own_size { self.size } else { mask.size() }, ..self }
    }

    /// Interpolates between the destination and the operator's result, as Skia's anti-aliasing
    /// and clips do. The coverage must have the layer's size, and moves with it.
    ///
    /// Where it is 0, the destination keeps its bytes under any operator, whereas a
    /// [`mask`](Self::mask) of 0 under [`Op::Src`](crate::Op::Src) clears them. For
    /// [`Op::SrcOver`](crate::Op::SrcOver) the two draw alike.
    #[inline]
    pub fn coverage(mut self, coverage: Mask<'a>) -> Self {
        self.source.set_mask(COVERAGE, coverage);
        let is_sized = self.has_own_size || self.source.job.masks[MASK].is_some();
        Self { size: if is_sized { self.size } else { coverage.size() }, ..self }
    }

    /// More [`coverage`](Self::coverage), which lies on the destination with its top left corner
    /// at (0, 0), and does not move with the layer. It may have any size, and is 0 outside that.
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::A8, Alpha::Premultiplied, Transfer::Linear);
    /// let mut row = [0u8; 4];
    /// let (glyph, clip) = (Mask::a8(&[255; 3], 3, 1)?, Mask::a8(&[255, 255, 51], 3, 1)?);
    /// let layer = Layer::solid(Color::BLACK).mask(glyph).at(1, 0).clip(clip);
    /// ImageMut::new(&mut row, 4, 1, format)?.composite(Op::SrcOver, layer)?;
    /// assert_eq!(row, [0, 255, 51, 0]);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn clip(mut self, clip: Mask<'a>) -> Self {
        self.source.set_mask(CLIP, clip);
        self
    }

    /// Makes the image transparent wherever its stored colour is `key`, whatever its alpha.
    ///
    /// The key is in the image's transfer and is rounded to its depth. Its alpha is ignored.
    #[inline]
    pub fn color_key(mut self, key: impl Into<Color>) -> Self {
        self.source.set_key(key.into());
        self
    }

    /// Turns alpha, after opacity and mask, into a pattern of opaque and transparent pixels.
    ///
    /// The pattern is a 16×16 ordered dither whose share of opaque pixels is within 1/512 of the
    /// alpha. It is anchored to the destination, and runs on through its sub-images and bands.
    #[inline]
    pub fn screen_door(mut self) -> Self {
        self.source.job.has_screen_door = true;
        self
    }

    /// Dithers the result where an integer destination cannot hold it, as [`Layout::Rgb565`] often
    /// cannot. The pattern is that of the [`screen_door`](Self::screen_door), and so is anchored
    /// alike. In an expression, one such layer dithers the whole result.
    ///
    /// [`Layout::Rgb565`]: crate::Layout::Rgb565
    #[inline]
    pub fn dither(mut self) -> Self {
        self.source.job.dithers = true;
        self
    }

    /// Says how the areas that the source and the destination cover lie within a pixel. This is for
    /// the twelve Porter–Duff operators and the blend modes.
    ///
    /// In an expression it counts where the layer itself is an operator's source.
    #[inline]
    pub fn overlap(mut self, overlap: Overlap) -> Self {
        self.source.job.overlap = overlap;
        self
    }

    /// Mixes the source's colour with the destination's by a blend `mode` first, as W3C Compositing
    /// defines it: `S` becomes `(1−αd)·S + αd·B(D, S)`. [`Op::SrcOver`] stands for no mode.
    ///
    /// The operator is then a Porter–Duff one, [`Op::Plus`], [`Op::PlusDarker`] or
    /// [`Op::Saturate`]. In an expression it counts where the layer itself is an operator's source.
    #[inline]
    pub fn blend(mut self, mode: Op) -> Self {
        self.source.job.blend = mode;
        self
    }

    /// Applies the operator outside the layer's rectangle too, with a transparent source, as an
    /// HTML canvas does. Otherwise the pixels there stay as they are.
    #[inline]
    pub fn unbounded(self) -> Self {
        Self { is_unbounded: true, ..self }
    }

    /// Offsets stop far beyond any image, so that no number of moves overflows.
    #[cfg(any(feature = "alloc", feature = "video"))]
    pub(crate) fn moved(self, dx: i64, dy: i64) -> Self {
        let add = |offset: i64, delta| offset.saturating_add(delta).clamp(-(1 << 60), 1 << 60);
        Self { x: add(self.x, dx), y: add(self.y, dy), ..self }
    }

    /// The layer for the part of its destination that starts at (`left`, `top`).
    #[cfg(any(feature = "rayon", feature = "video"))]
    pub(crate) fn seen_from(mut self, left: usize, top: usize) -> Self {
        let clip = &mut self.source.operands.masks[CLIP];
        let (x, y) = (left.min(clip.width()), top.min(clip.height()));
        *clip = clip.part(x, y, clip.width() - x, clip.height() - y);
        self.moved(-(left as i64), -(top as i64))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.source.check()?;
        for place in [MASK, COVERAGE] {
            if self.source.job.masks[place].is_some() {
                check_size(MASK_NAMES[place], self.source.operands.masks[place].size(), self.size)?;
            }
        }
        Ok(())
    }

    /// See [`Source::copied`].
    #[inline]
    pub(crate) fn copied(&self) -> Self {
        Self { source: self.source.copied(), ..*self }
    }

    /// Where the source lies.
    #[inline]
    pub(crate) fn rect(&self) -> Rect {
        match (self.has_own_size, self.source.job.masks) {
            (false, [None, None, _]) => Rect::EVERYWHERE,
            _ => Rect::new(self.x, self.y, self.size),
        }
    }

    /// The part of `dst` that it covers, if its operands need no cropping and no other preparing.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn whole_part<'d>(&self, dst: Rows<'d>) -> Option<Rows<'d>> {
        let (job, (width, height)) = (&self.source.job, self.size);
        let is_placed = job.has_pattern() | job.masks[CLIP].is_some() | self.is_unbounded;
        if is_placed | self.source.needs_preparing() {
            return None;
        }
        let part = dst.checked_part(
            self.x.try_into().ok()?,
            self.y.try_into().ok()?,
            width as usize,
            height as usize,
        )?;
        (!part.is_empty()).then_some(part)
    }

    /// Where the clip lets anything through.
    #[inline]
    pub(crate) fn clip_rect(&self) -> Rect {
        let Source { job, operands, .. } = &self.source;
        job.masks[CLIP].map_or(Rect::EVERYWHERE, |_| Rect::new(0, 0, operands.masks[CLIP].size()))
    }

    /// The part of `dst` that is inside both of those.
    #[inline]
    pub(crate) fn visible_in(&self, dst: Rect) -> Option<Rect> {
        dst.overlap(self.clip_rect())?.overlap(self.rect())
    }

    /// Its operands within `rect`, which is visible, on `dst`, which is that part of the
    /// destination. `origin` is where the ordered pattern puts (0, 0).
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn crop(&self, rect: Rect, dst: Rows<'a>, origin: (u32, u32)) -> Operands<'a> {
        let mut operands = self.source.operands(dst, (0, 0));
        crop(&mut operands, &self.source.job, (self.x, self.y), rect, origin);
        operands
    }

    /// Draws its visible part by `plan`, and is of no use afterwards. Its own operands are cropped,
    /// since a small stack has no room for a copy.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn draw_by(&mut self, plan: &Plan, dst: &'a mut ImageMut<'_>) {
        if self.aim_at(dst) {
            plan.join_and_run(&mut self.source.operands);
        }
        // A layer may go to another thread, and rows that can be written may not.
        self.source.operands.dst = Rows::NONE;
    }

    /// Returns whether any of it is visible.
    #[cfg_attr(not(for_speed), inline(never))]
    fn aim_at(&mut self, dst: &'a mut ImageMut<'_>) -> bool {
        let (whole, origin, pixels) = (dst.rect(), dst.origin, dst.pixels.rows());
        if cfg!(for_speed)
            && let Some(part) = self.whole_part(pixels)
        {
            self.source.operands.dst = part;
            return true;
        }
        let Some(rect) = self.visible_in(whole) else { return false };
        let Source { job, operands, .. } = &mut self.source;
        operands.dst = rect.of(pixels, 0, 0);
        crop(operands, job, (self.x, self.y), rect, origin);
        true
    }
}

/// Cuts the source and the masks of a layer that lies at `(x, y)` down to `rect`.
#[cfg_attr(inlines, inline(always))]
fn crop(
    operands: &mut Operands<'_>,
    job: &Job,
    (x, y): (i64, i64),
    rect: Rect,
    origin: (u32, u32),
) {
    if !job.is_solid {
        operands.src = rect.of(operands.src, x, y);
    }
    for (place, (x, y)) in [(MASK, (x, y)), (COVERAGE, (x, y)), (CLIP, (0, 0))] {
        if job.masks[place].is_some() {
            operands.masks[place] = rect.of(operands.masks[place], x, y);
        }
    }
    operands.position =
        (origin.0.wrapping_add(rect.left as u32), origin.1.wrapping_add(rect.top as u32));
}

impl fmt::Debug for Layer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut layer = f.debug_struct("Layer");
        if !self.source.job.is_solid {
            layer.field("format", &self.source.job.src);
        }
        let size = (self.rect() != Rect::EVERYWHERE).then_some(self.size);
        self.source.describe(layer.field("at", &(self.x, self.y)).field("size", &size));
        layer.field("unbounded", &self.is_unbounded).finish_non_exhaustive()
    }
}

impl<'a> From<Image<'a>> for Layer<'a> {
    fn from(image: Image<'a>) -> Self {
        Self::image(image)
    }
}

impl From<Color> for Layer<'_> {
    fn from(color: Color) -> Self {
        Self::solid(color)
    }
}
