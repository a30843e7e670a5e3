//! What is drawn: an image or a colour, with its opacity and masks.

pub(crate) mod layer;
pub(crate) mod span;

use crate::{
    Alpha, Backend, Color, Error, Format, Layout, Mask, Op, Transfer,
    error::{Cause, check_fraction},
    plan::{self, CLIP, Job, MASK_PLACES, Operands},
    view::Rows,
};
use core::fmt;

/// What errors call the masks.
pub(crate) const MASK_NAMES: [&str; MASK_PLACES] = ["mask", "coverage", "clip"];

/// What layers and spans share: a draw that lacks only its operator and its destination.
///
/// It is built in the form that kernels take, so that a small draw copies nothing.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) job: Job,
    pub(crate) operands: Operands<'a>,
    /// That of [`Operands::color`].
    color_format: Format,
}

impl<'a> Source<'a> {
    #[inline]
    pub(crate) fn image(rows: Rows<'a>, format: Format) -> Self {
        let unset = const { Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear) };
        Self {
            job: Job { src: format, ..Job::new(Backend::SCALAR, Op::Clear, unset, unset) },
            operands: Operands::new(Rows::NONE, rows.copied()),
            color_format: unset,
        }
    }

    #[inline]
    pub(crate) fn solid(color: Color) -> Self {
        let mut source =
            Self { color_format: color.format(), ..Self::image(Rows::NONE, color.format()) };
        (source.job.is_solid, source.operands.color) = (true, color.bits());
        source
    }

    #[inline]
    pub(crate) fn set_opacity(&mut self, opacity: f32) {
        (self.job.is_faded, self.operands.opacity) = (opacity != 1.0, opacity);
    }

    #[inline]
    pub(crate) fn set_level(&mut self, level: u8) {
        (self.job.has_level, self.operands.level) =
            (level != u8::MAX, f32::from(level) * (1.0 / 255.0));
    }

    #[inline]
    pub(crate) fn set_mask(&mut self, place: usize, mask: Mask<'a>) {
        (self.job.masks[place], self.operands.masks[place]) =
            (Some(mask.layout), mask.rows.copied());
    }

    pub(crate) fn share_clip(&mut self, other: &Self) {
        (self.job.masks[CLIP], self.operands.masks[CLIP]) =
            (other.job.masks[CLIP], other.operands.masks[CLIP]);
    }

    #[inline]
    pub(crate) fn set_key(&mut self, key: Color) {
        self.job.has_key = true;
        if !self.job.is_solid {
            (self.color_format, self.operands.color) = (key.format(), key.bits());
        }
    }

    /// See [`Layer::copied`](crate::Layer::copied).
    #[inline]
    pub(crate) fn copied(&self) -> Self {
        Self { operands: Operands { dst: Rows::NONE, ..self.operands }, ..*self }
    }

    /// Checks everything but sizes.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn check(&self) -> Result<(), Error> {
        let layout = (!self.job.is_solid).then_some(self.job.src.layout());
        if self.job.has_key && !layout.is_some_and(Layout::has_color) {
            return Err(Cause::NothingToKey { layout }.into());
        }
        if self.color_format.layout() == Layout::RgbaF32 {
            self.color().check()?;
        }
        if self.job.is_faded {
            check_fraction("opacity", self.operands.opacity)?;
        }
        Ok(())
    }

    #[inline]
    fn color(&self) -> Color {
        Color::from_bits(self.operands.color, self.color_format)
    }

    /// Turns the key, if there is one, into the bits that the image stores for it.
    #[inline]
    pub(crate) fn store_key(&mut self) {
        if self.job.has_key {
            self.operands.color = plan::stored_color(&self.color(), self.job.src.canonical());
        }
    }

    pub(crate) fn describe(&self, out: &mut fmt::DebugStruct<'_, '_>) {
        let Self { job, operands, .. } = self;
        if job.is_solid || job.has_key {
            out.field(if job.is_solid { "color" } else { "key" }, &self.color());
        }
        out.field("opacity", &operands.opacity).field("screen_door", &job.has_screen_door);
        for (place, name) in MASK_NAMES.into_iter().enumerate() {
            out.field(
                name,
                &job.masks[place].map(|layout| Mask { rows: operands.masks[place], layout }),
            );
        }
    }
}
