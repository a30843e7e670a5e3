//! A layer that has been checked.

use crate::{
    Error, Format, Layer, Mask,
    pipeline::{Row, Style},
    source::layer::Content,
    view::Rect,
};

pub(crate) struct Source<'a> {
    layer: &'a Layer<'a>,
    pub(crate) style: Style,
    pub(crate) rect: Rect,
}

impl<'a> Source<'a> {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn new(layer: &'a Layer<'a>, dst: Format) -> Result<Self, Error> {
        let effects = &layer.effects;
        let (style, size) = match &layer.content {
            Content::Image(image) => (effects.on_image(image.format())?, Some(image.size())),
            Content::Solid(color, size) => {
                let mask_size = effects.mask.or(effects.coverage).map(|mask| mask.size());
                (effects.on_solid(*color, dst)?, size.or(mask_size))
            }
        };
        size.map_or(Ok(()), |size| effects.check_size(size))?;
        let rect = size.map_or(Rect::EVERYWHERE, |size| Rect::new(layer.x, layer.y, size));
        Ok(Self { layer, style, rect })
    }

    /// The source from (`x`, `y`) on, which is inside its rectangle. `origin` is where the
    /// screen-door pattern puts (0, 0).
    #[inline]
    pub(crate) fn row(&self, x: i64, y: i64, origin: (u32, u32)) -> Row<'a> {
        let (effects, (column, line)) = (&self.layer.effects, self.within(x, y));
        Row {
            pixels: self.pixels(x, y),
            mask: effects.mask.as_ref().map(|mask| mask.row_from(column, line)),
            coverage: effects.coverage.as_ref().map(|mask| mask.row_from(column, line)),
            position: (origin.0.wrapping_add(x as u32), origin.1.wrapping_add(y as u32)),
        }
    }

    /// The [`Row::pixels`] from (`x`, `y`) on.
    #[inline]
    pub(crate) fn pixels(&self, x: i64, y: i64) -> &'a [u8] {
        let (column, line) = self.within(x, y);
        match &self.layer.content {
            Content::Image(image) => image.bytes_from(column, line),
            Content::Solid(color, _) => color.pixel(),
        }
    }

    #[inline]
    fn within(&self, x: i64, y: i64) -> (u32, u32) {
        ((x - self.layer.x) as u32, (y - self.layer.y) as u32)
    }

    /// The pixels and the 8-bit weights of rows of `len` pixels from (`x`, `y`) down, as a fused
    /// kernel takes them.
    #[inline]
    pub(super) fn strips(&self, x: i64, y: i64, len: usize) -> [Strip<'a>; 2] {
        let (Layer { content, effects, .. }, row) = (self.layer, self.row(x, y, (0, 0)));
        let (stride, size) = match content {
            Content::Image(image) => (image.stride(), len * image.format().bytes_per_pixel()),
            Content::Solid(..) => (0, row.pixels.len()),
        };
        let weights = match (
            effects.mask.as_ref().or(effects.coverage.as_ref()),
            row.mask.or(row.coverage),
        ) {
            (Some(mask), Some(row)) => Strip { bytes: row.bytes, stride: mask.stride(), size: len },
            _ => Strip { bytes: &[], stride: 0, size: 0 },
        };
        [Strip { bytes: row.pixels, stride, size }, weights]
    }

    /// Whether rows of `width` pixels follow each other without a break, and so make one row.
    pub(super) fn is_one_run(&self, width: usize) -> bool {
        let Layer { content, effects, .. } = self.layer;
        let mask_runs = |mask: &Mask<'_>| mask.is_packed() && mask.width() as usize == width;
        let pixels_run = match content {
            Content::Image(image) => image.is_packed() && image.width() as usize == width,
            Content::Solid(..) => true,
        };
        pixels_run
            && !effects.screen_door
            && effects.mask.iter().chain(&effects.coverage).all(mask_runs)
    }
}

/// Rows of `size` bytes that start `stride` apart.
pub(super) struct Strip<'a> {
    bytes: &'a [u8],
    stride: usize,
    size: usize,
}

impl<'a> Strip<'a> {
    #[inline]
    pub(super) fn row(&self, i: usize) -> &'a [u8] {
        &self.bytes[i * self.stride..][..self.size]
    }
}
