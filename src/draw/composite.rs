//! One layer onto an image.

use super::Source;
use crate::{
    Color, Error, ImageMut, Layer, Op,
    op::Alone,
    pipeline::{Plan, Scratch},
    view::Rect,
};

impl ImageMut<'_> {
    /// Draws `layer` on this image with `op`. This never allocates.
    ///
    /// # Errors
    ///
    /// Refuses, before writing anything, a layer with an opacity outside 0 to 1, a mask or
    /// coverage of another size, a colour that is not finite, or a colour key on a source that
    /// stores no colour.
    pub fn composite(&mut self, op: Op, layer: Layer<'_>) -> Result<(), Error> {
        let source = Source::new(&layer, self.format)?;
        let covered = source.rect.overlap(self.rect());
        if let Some(rect) = covered {
            self.draw_rect(op, &source, rect);
        }
        if layer.is_unbounded && op.destination_alone() != Alone::Kept {
            let nothing = Layer::solid(Color::TRANSPARENT);
            let nothing = Source::new(&nothing, self.format)?;
            let hole = covered.unwrap_or(Rect::new(0, 0, (0, 0)));
            for rect in self.rect().around(hole).into_iter().filter(|rect| !rect.is_empty()) {
                self.draw_rect(op, &nothing, rect);
            }
        }
        Ok(())
    }

    /// `rect` lies in both the source and this image.
    fn draw_rect(&mut self, op: Op, source: &Source<'_>, rect: Rect) {
        let plan = Plan::new(self.backend, op, self.format, source.style);
        let (width, area) = (rect.width(), rect.width() * (rect.bottom - rect.top) as usize);
        let is_one_run = width == self.width() as usize
            && self.as_image().is_packed()
            && source.is_one_run(width);
        let (len, bottom) = if is_one_run { (area, rect.top + 1) } else { (width, rect.bottom) };
        if let Some((kernel, params)) = plan.direct() {
            let [src, mask] = source.strips(rect.left, rect.top, len);
            let (dst_len, stride) = (len * self.format.bytes_per_pixel(), self.stride());
            let dst = self.bytes_from(rect.left, rect.top);
            for i in 0..(bottom - rect.top) as usize {
                kernel(&mut dst[i * stride..][..dst_len], src.row(i), mask.row(i), params);
            }
            return;
        }
        Scratch::on_stack(self.backend.engine(), area, &mut |scratch| {
            for y in rect.top..bottom {
                let row = source.row(rect.left, y, self.origin);
                plan.run(scratch, self.span_mut(rect.left, y, len), len, row);
            }
        });
    }
}
