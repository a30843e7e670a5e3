//! One layer onto an image.

use crate::{
    Backend, Color, Error, Format, ImageMut, Layer, Op,
    job::{Job, Operands},
    op::Alone,
    plan::plan,
    run::Route,
    view::Rect,
};

/// The route of an image's latest draw with no mask fallback, and its key. Renderers draw many
/// glyphs or sprites alike in a row. On bare metal there is no room for it, since stacks are small.
#[derive(Clone, Copy)]
pub(crate) struct Latest([Option<([u64; 3], Route)>; if cfg!(target_os = "none") { 0 } else { 1 }]);

impl Latest {
    pub(crate) const NONE: Self = Self([None; _]);

    /// Draws the job of a `source`, which `on` completes.
    #[cfg_attr(inlines, inline(always))]
    fn draw(
        &mut self,
        source: Job,
        (dst, op, backend): (Format, Op, Backend),
        operands: &mut Operands<'_>,
    ) {
        let source = Job { op, ..source };
        let [a, b, c] = source.fingerprint();
        match self.0.first() {
            Some(Some(([x, y, z], route))) if (a ^ x) | (b ^ y) | (c ^ z) == 0 => {
                route.join(operands);
                route.run(operands);
            }
            _ => self.plan_and_draw(
                Job { has_constant_coverage: false, ..source },
                dst,
                backend,
                operands,
            ),
        }
    }

    #[inline(never)]
    fn plan_and_draw(
        &mut self,
        source: Job,
        dst: Format,
        backend: Backend,
        operands: &mut Operands<'_>,
    ) {
        let plan = plan(&source.on(dst, source.op, backend));
        plan.join_and_run(operands);
        if let (Some(latest), None) = (self.0.first_mut(), &plan.mask_fallback) {
            *latest = Some((source.fingerprint(), plan.route));
        }
    }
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
        if let Some(dst) = layer.whole_part(self.pixels.rows()) {
            let on = (self.format, op, self.backend);
            self.latest.draw(layer.source.job, on, &mut layer.source.operands(dst, (0, 0)));
        } else {
            self.crop_and_draw(op, layer.copied());
        }
        Ok(())
    }

    #[inline(never)]
    fn crop_and_draw(&mut self, op: Op, mut layer: Layer<'_>) {
        let Some(open) = self.rect().overlap(layer.clip_rect()) else { return };
        let covered = layer.rect().overlap(open);
        if layer.is_unbounded && op.destination_alone() != Alone::Kept {
            self.draw_around(op, &layer, open, covered);
        }
        if let Some(rect) = covered {
            if layer.source.needs_preparing() {
                layer.source.prepare(self.format);
            }
            self.draw_within(op, &layer, rect, 0);
        }
    }

    /// Applies `op` with a transparent source in the part of `area` that is outside `hole`.
    #[cold]
    fn draw_around(&mut self, op: Op, layer: &Layer<'_>, area: Rect, hole: Option<Rect>) {
        let op = if op.destination_alone() == Alone::Cleared { Op::Clear } else { op };
        let mut nothing = Layer::solid(Color::TRANSPARENT);
        nothing.source.share_clip(&layer.source);
        for rect in area.around(hole.unwrap_or(Rect::NOWHERE)) {
            if !rect.is_empty() {
                self.draw_within(op, &nothing, rect, 0);
            }
        }
    }

    /// Draws the part `rect` of a layer that has been prepared. The view starts at row `top` of the
    /// picture in which both lie.
    pub(crate) fn draw_within(&mut self, op: Op, layer: &Layer<'_>, rect: Rect, top: u32) {
        let dst = rect.of(self.pixels.rows(), 0, top.into());
        let mut operands = layer.crop(rect, dst, (self.origin.0, self.origin.1.wrapping_sub(top)));
        self.latest.draw(layer.source.job, (self.format, op, self.backend), &mut operands);
    }
}
