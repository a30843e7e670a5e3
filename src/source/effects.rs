//! What layers and spans can do to a source before it is blended.

use crate::{
    Color, Error, Format, Mask,
    error::{Cause, Size, check_fraction, check_size},
    pipeline::{self, Style},
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effects<'a> {
    pub(crate) opacity: f32,
    pub(crate) mask: Option<Mask<'a>>,
    pub(crate) coverage: Option<Mask<'a>>,
    pub(crate) key: Option<Color>,
    pub(crate) screen_door: bool,
}

impl Effects<'_> {
    pub(crate) const NONE: Self =
        Self { opacity: 1.0, mask: None, coverage: None, key: None, screen_door: false };

    /// Checks that the masks have `size`.
    #[inline]
    pub(crate) fn check_size(&self, size: Size) -> Result<(), Error> {
        for (what, mask) in [("mask", &self.mask), ("coverage", &self.coverage)] {
            mask.as_ref().map_or(Ok(()), |mask| check_size(what, mask.size(), size))?;
        }
        Ok(())
    }

    /// Checks the effects on an image of `format`.
    #[inline]
    pub(crate) fn on_image(&self, format: Format) -> Result<Style, Error> {
        let mut style = self.style(Style::image(format))?;
        if let Some(key) = self.key {
            if !format.layout().has_color() {
                return Err(Cause::NothingToKey { layout: Some(format.layout()) }.into());
            }
            key.check()?;
            style.key = Some(pipeline::stored_color(key, format));
        }
        Ok(style)
    }

    /// Checks the effects on a solid colour for a destination of format `dst`.
    #[inline]
    pub(crate) fn on_solid(&self, color: Color, dst: Format) -> Result<Style, Error> {
        color.check()?;
        if self.key.is_some() {
            return Err(Cause::NothingToKey { layout: None }.into());
        }
        self.style(Style::solid(color.format(dst.transfer())))
    }

    #[inline]
    fn style(&self, plain: Style) -> Result<Style, Error> {
        Ok(Style {
            opacity: check_fraction("opacity", self.opacity)?,
            mask: self.mask.map(|mask| mask.layout()),
            coverage: self.coverage.map(|mask| mask.layout()),
            screen_door: self.screen_door,
            ..plain
        })
    }
}
