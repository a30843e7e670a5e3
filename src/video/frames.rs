//! A frame over a frame.

use super::{
    conversion::strength,
    frame::{Frame, FrameMut},
    misuse::Misuse,
    sweep::{self, Tile, Top},
};
use crate::{
    Backend, Error,
    error::check_fraction,
    job::video::{Depth, Row, TILE},
    kernel::video as stages,
    view::{Rect, Rows},
};
use arrayvec::ArrayVec;

impl FrameMut<'_> {
    /// Draws a frame of the same format over this one, with its top left corner at (`x`, `y`), and
    /// with its alpha if it [has any](Frame::with_alpha). With an `opacity` from 0 to 1, this is the
    /// cross-dissolve. It never allocates.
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
        let Some(area) = Rect::new(x, y, top.planes[0].size()).overlap(self.planes[0].rect())
        else {
            return Ok(());
        };
        let crop = |index, rows| {
            let (left, top, _) = layout.plane(index, (area.left - x) as u32, (area.top - y) as u32);
            let (width, height, _) = layout.plane(index, area.width() as u32, area.height() as u32);
            Rows::part(rows, left as usize, top as usize, width as usize, height as usize)
        };
        let depth = if top.alpha.is_some() { layout.depth() } else { Depth::Eight };
        let mut top = OtherFrame {
            backend: self.backend,
            area,
            planes: top
                .planes
                .iter()
                .enumerate()
                .map(|(index, plane)| crop(index, plane.rows))
                .collect(),
            alpha: top.alpha.map(|alpha| crop(0, alpha.rows)),
            depth,
            strength: strength(opacity.into(), depth.max() << (depth.fraction() + 1)),
            buffer: [u8::MAX; _],
        };
        sweep::draw(self, area, &mut top);
        Ok(())
    }
}

struct OtherFrame<'a> {
    backend: Backend,
    area: Rect,
    planes: ArrayVec<Rows<'a>, 3>,
    alpha: Option<Rows<'a>>,
    /// That of alpha.
    depth: Depth,
    strength: u16,
    /// With no plane of alpha, it stays opaque.
    buffer: [u8; 2 * TILE],
}

impl<'a> OtherFrame<'a> {
    fn alphas(&self, y: usize, tile: &Tile) -> Option<&'a [u8]> {
        Some(tile.part(
            self.alpha?.row(y - self.area.top as usize),
            self.area.left as usize,
            self.depth.size(),
        ))
    }
}

impl Top for OtherFrame<'_> {
    fn is_clear(&self, y: usize, tile: &Tile) -> bool {
        self.alphas(y, tile).is_some_and(|alphas| {
            alphas[0] == 0 && stages::is_clear(self.backend)([u8::MAX; 16], alphas)
        })
    }

    fn weigh(&mut self, y: usize, tile: &Tile, row: &mut Row) {
        let alphas = match self.alphas(y, tile) {
            Some(alphas) => tile.padded(alphas, self.depth.size(), &mut self.buffer),
            None => &self.buffer[..tile.len],
        };
        stages::weigh_alphas(self.backend)(self.depth, self.strength, None, alphas, row);
    }

    fn planes(&self) -> Option<&[Rows<'_>]> {
        Some(&self.planes)
    }
}
