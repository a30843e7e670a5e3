//! A frame over a frame.

use super::{
    conversion::strength,
    frame::{Frame, FrameMut},
    misuse::Misuse,
};
use crate::{
    Error,
    error::{broken, check_fraction},
    job::video::{FrameAlpha, OPAQUE, Surround},
    kernel::video as stages,
    view::{Rect, Rows},
};
use core::ops::Range;

/// The most chroma samples whose shares are found at once.
const RUN: usize = 2048;

impl FrameMut<'_> {
    /// Draws a frame of the same format over this one, with its top left corner at (`x`, `y`), and
    /// with its alpha if it [has any](Frame::with_alpha). With an `opacity` from 0 to 1, this is
    /// the cross-dissolve. It never allocates.
    ///
    /// # Errors
    ///
    /// Refuses, before writing anything, another format, an opacity outside 0 to 1, and an odd
    /// position in a direction in which chroma is halved.
    pub fn draw_frame(
        &mut self,
        top: &Frame<'_>,
        x: i32,
        y: i32,
        opacity: f32,
    ) -> Result<(), Error> {
        let (format, opacity) = (self.format(), check_fraction("opacity", opacity)?);
        let (layout, [across, down]) = (format.layout, format.layout.halves());
        let is_alike = top.format().with_siting(format.siting) == format;
        if !is_alike || top.format().sits_on_pixel() != format.sits_on_pixel() {
            return Err(Misuse::OtherFormat { top: top.format(), below: format }.into());
        } else if across && x % 2 != 0 || down && y % 2 != 0 {
            return Err(Misuse::SplitChroma { x, y, layout }.into());
        }
        let (x, y) = (i64::from(x), i64::from(y));
        if let Some(area) = Rect::new(x, y, top.planes[0].size()).overlap(self.planes[0].rect()) {
            Dissolve::new(self, top, (x, y), area, opacity.into()).draw();
        }
        Ok(())
    }
}

struct Dissolve<'s, 'f> {
    frame: &'s mut FrameMut<'f>,
    area: Rect,
    /// The parts of the top's planes that lie in the area.
    planes: [Rows<'s>; 3],
    alpha: Option<Rows<'s>>,
    opacity: f64,
    /// From stored alpha to a share.
    strength: u16,
}

impl<'s, 'f> Dissolve<'s, 'f> {
    fn new(
        frame: &'s mut FrameMut<'f>,
        top: &Frame<'s>,
        (x, y): (i64, i64),
        area: Rect,
        opacity: f64,
    ) -> Self {
        let layout = frame.format().layout;
        let crop = |index, rows| {
            let (left, top, _) = layout.plane(index, (area.left - x) as u32, (area.top - y) as u32);
            let (width, height, _) = layout.plane(index, area.width() as u32, area.height() as u32);
            Rows::part(rows, left as usize, top as usize, width as usize, height as usize)
        };
        let depth = layout.depth();
        Self {
            frame,
            area,
            planes: [0, 1, 2]
                .map(|i| top.planes.get(i).map_or(Rows::NONE, |plane| crop(i, *plane.rows))),
            alpha: top.alpha.map(|alpha| crop(0, *alpha.rows)),
            opacity,
            strength: strength(opacity, depth.max() << (depth.fraction() + 1)),
        }
    }

    /// Each row of chroma follows those of luma, while their alpha is in the cache.
    fn draw(&mut self) {
        let (layout, height) = (self.frame.format().layout, self.area.height());
        let ([across, down], mut shares) = (layout.halves(), [0; RUN]);
        for y in 0..height {
            let alphas = self.alpha.map(|alpha| alpha.row(y));
            if !alphas.is_some_and(|alphas| self.is_clear(alphas)) {
                let shares = alphas
                    .map_or(self.even(1.0), |alphas| FrameAlpha::Stored(alphas, self.strength));
                for plane in 0..if across { 1 } else { 3 } {
                    self.mix((plane, y), 0..self.area.width(), shares);
                }
            }
            if across && (!down || y % 2 == 1 || y + 1 == height) {
                self.mix_halved(y >> usize::from(down), &mut shares);
            }
        }
    }

    fn is_clear(&self, alphas: &[u8]) -> bool {
        alphas.first().is_none_or(|&first| {
            first == 0 && stages::is_clear(self.frame.backend)([u8::MAX; 16], alphas)
        })
    }

    fn even(&self, part: f64) -> FrameAlpha<'static> {
        FrameAlpha::Even((self.opacity * part * f64::from(OPAQUE) + 0.5) as u16)
    }

    /// Draws a row of chroma of half the width.
    fn mix_halved(&mut self, row: usize, shares: &mut [u16; RUN]) {
        let (format, width, height) = (self.frame.format(), self.area.width(), self.area.height());
        let ([sits_left, sits_top], step) =
            (format.sits_on_pixel(), usize::from(format.layout.halves()[1]));
        let (y, len, chroma) = (row << step, width.div_ceil(2), 1..format.layout.planes());
        // Past the edge of the frame below, a pixel repeats. Past that of the top there is none.
        let repeats = self.area.right == self.frame.width().into();
        let below = (y + step < height || self.area.bottom == self.frame.height().into())
            .then_some((y + step).min(height - 1));

        let Some(alpha) = self.alpha else {
            let cut = |sits| if sits { 0.75 } else { 0.5 };
            let (part, whole) =
                (below.map_or(cut(sits_top), |_| 1.0), if repeats { len } else { width / 2 });
            for plane in chroma {
                self.mix((plane, row), 0..whole, self.even(part));
                self.mix((plane, row), whole..len, self.even(part * cut(sits_left)));
            }
            return;
        };
        let (own, below) = (alpha.row(y), below.map_or(&[][..], |y| alpha.row(y)));
        let above = if sits_top { alpha.row(y.saturating_sub(1)) } else { below };
        if [own, below, above].iter().all(|alphas| self.is_clear(alphas)) {
            return;
        }
        let (depth, strength) = (format.layout.depth(), self.strength);
        let around = Surround { depth, strength, above, own, below, sits_left, repeats };
        for first in (0..len).step_by(RUN) {
            let shares = &mut shares[..RUN.min(len - first)];
            stages::halve(self.frame.backend)(&around, first, shares);
            let samples = first..first + shares.len();
            let shares = if chroma.len() == 1 {
                FrameAlpha::Pairs(shares)
            } else {
                FrameAlpha::Each(shares)
            };
            chroma.clone().for_each(|plane| self.mix((plane, row), samples.clone(), shares));
        }
    }

    /// Mixes some `pixels` of a row of a plane, both counted from the area's corner.
    #[inline]
    fn mix(&mut self, (plane, y): (usize, usize), pixels: Range<usize>, shares: FrameAlpha<'_>) {
        if pixels.is_empty() {
            return;
        }
        let (layout, size) = (self.frame.format().layout, self.planes[plane].pixel_size());
        let (left, top, _) = layout.plane(plane, self.area.left as u32, self.area.top as u32);
        let (dissolve, bytes) =
            (stages::dissolve(self.frame.backend), pixels.start * size..pixels.end * size);
        let row = self.frame.planes[plane].row_mut(top + y as u32).unwrap_or_else(|_| broken());
        dissolve(
            layout.depth(),
            shares,
            &self.planes[plane].row(y)[bytes.clone()],
            &mut row[left as usize * size..][bytes],
        );
    }
}
