//! A tint, from the colour that a user gives to the factors that kernels take.

use super::Source;
use crate::{Alpha, Color, Format, Layout, Transfer, job::Tint, scalar::floats::light_of};
use core::array::from_fn;

/// That of a colour which has taken its tint.
pub(crate) const TINTED_COLOR: Format =
    Format::new(Layout::RgbaF32, Alpha::Premultiplied, Transfer::Linear);

impl Source<'_> {
    /// Until the destination is known, the operands hold the colour's stored values.
    #[inline]
    pub(crate) fn set_tint(&mut self, tint: Color) {
        (self.job.tint, self.operands.tint) = (Tint::Any, tint.values());
        self.is_tint_premultiplied = tint.format().has(Alpha::PremultipliedEncoded);
    }

    /// The tint as it was given.
    pub(crate) fn tint(&self) -> Option<Color> {
        let color = self.job.is_tinted().then_some(Color::from(self.operands.tint))?;
        Some(if self.is_tint_premultiplied { color.premultiplied() } else { color })
    }

    /// Decodes the tint as a colour on `dst`, and takes the simplest form that has its effect.
    pub(crate) fn decode_tint(&mut self, dst: Format) {
        let Some(tint) = self.tint() else { return };
        let ([r, g, b, alpha], is_straight) = light_of(&tint, dst);
        let (gain, straight) = match is_straight {
            true => (alpha, [r, g, b]),
            false => (1.0, [r, g, b].map(|c| if c == 0.0 { 0.0 } else { c / alpha })),
        };
        let premultiplied = [r * gain, g * gain, b * gain, alpha].map(finite);
        let faded = self.operands.opacity * alpha;
        if straight == [1.0; 3] {
            self.job.tint = Tint::None;
            self.set_opacity(faded);
        } else if self.job.is_solid {
            let (color, is_straight) = light_of(&self.color(), dst);
            let gain = |i| if is_straight && i < 3 { color[3] } else { 1.0 };
            let color: [f32; 4] =
                from_fn(|i| finite(finite(color[i]) * gain(i) * premultiplied[i]));
            (self.job.src, self.operands.color) = (TINTED_COLOR, bytemuck::cast(color));
            self.job.has_opacity = true;
        } else if straight.iter().all(|c| (0.0..=1.0).contains(c)) {
            let [r, g, b] = straight;
            (self.job.tint, self.operands.tint) = (Tint::Dims, [r, g, b, 1.0]);
            (self.job.has_opacity, self.operands.opacity) = (true, faded);
        } else {
            self.operands.tint = premultiplied;
        }
    }
}

/// A curve can take a finite colour beyond the floats.
fn finite(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(f32::MIN, f32::MAX) }
}
