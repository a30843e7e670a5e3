//! One layer onto an image.

use crate::{
    Color, Error, ImageMut, Layer, Op,
    job::{Job, Operands},
    op::Alone,
    plan::plan,
    run::Route,
    view::Rect,
};

/// The route of an image's latest draw with no stray masks, and its key. Renderers draw many glyphs
/// or sprites alike in a row. On bare metal there is no room for it, since stacks are small.
#[derive(Clone, Copy)]
pub(crate) struct Latest([Option<([u64; 3], Route)>; if cfg!(target_os = "none") { 0 } else { 1 }]);

impl Latest {
    pub(crate) const NONE: Self = Self([None; _]);
}

impl ImageMut<'_> {
    /// Draws `layer` on this image with `op`. This never allocates.
    ///
    /// # Errors
    ///
    /// Refuses, before writing anything, a layer with an opacity outside 0 to 1, a mask or
    /// coverage of another size, a colour or tint that is not finite, a colour key on a source that
    /// stores no colour, or an overlap, blend mode or alpha lock that has no meaning under `op`.
    #[cfg_attr(inlines, inline(always))]
    pub fn composite(&mut self, op: Op, layer: Layer<'_>) -> Result<(), Error> {
        // Inlined, most of this folds away, since the caller has just built the layer.
        layer.check()?;
        layer.source.check_operator(op)?;
        if let Some(dst) = layer.whole_part(self.rows) {
            self.draw(op, layer.source.job, &mut Operands { dst, ..layer.source.operands });
        } else {
            self.crop_and_draw(op, layer.copied());
        }
        Ok(())
    }

    #[inline(never)]
    fn crop_and_draw(&mut self, op: Op, layer: Layer<'_>) {
        // It borrows the destination too, so it needs a shorter lifetime.
        let mut layer = layer;
        let Some(open) = self.rect().overlap(layer.clip_rect()) else { return };
        let covered = layer.rect().overlap(open);
        if layer.is_unbounded && op.destination_alone() != Alone::Kept {
            self.draw_around(op, &layer, open, covered);
        }
        if let Some(rect) = covered {
            let (dst, origin) = (rect.of(self.rows, 0, 0), self.origin);
            if layer.source.needs_preparing() {
                layer.source.prepare(self.format);
            }
            self.draw(op, layer.source.job, layer.crop(rect, dst, origin));
        }
    }

    /// Applies `op` with a transparent source in the part of `area` that is outside `hole`.
    #[cold]
    fn draw_around(&mut self, op: Op, layer: &Layer<'_>, area: Rect, hole: Option<Rect>) {
        let op = if op.destination_alone() == Alone::Cleared { Op::Clear } else { op };
        let hole = hole.unwrap_or(Rect::NOWHERE);
        for rect in area.around(hole).into_iter().filter(|rect| !rect.is_empty()) {
            let mut nothing = Layer::solid(Color::TRANSPARENT);
            nothing.source.share_clip(&layer.source);
            let dst = rect.of(self.rows, 0, 0);
            self.draw(op, nothing.source.job, nothing.crop(rect, dst, (0, 0)));
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn draw(&mut self, op: Op, source: Job, operands: &mut Operands<'_>) {
        let source = Job { op, ..source };
        let [a, b, c] = source.fingerprint();
        match self.latest.0.first() {
            Some(Some(([x, y, z], route))) if (a ^ x) | (b ^ y) | (c ^ z) == 0 => {
                route.join(operands);
                route.run(operands);
            }
            _ => self.plan_and_draw(Job { has_level: false, ..source }, operands),
        }
    }

    #[inline(never)]
    fn plan_and_draw(&mut self, source: Job, operands: &mut Operands<'_>) {
        let plan = plan(&source.on(self.format, source.op, self.backend));
        plan.join_and_run(operands);
        if let (Some(latest), None) = (self.latest.0.first_mut(), &plan.strays) {
            *latest = Some((source.fingerprint(), plan.route));
        }
    }
}
