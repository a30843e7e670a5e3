//! One entry in a race.

use crate::{
    cases::{Case, Rect},
    timing::time,
};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Ours,
    /// Our latest release.
    Released,
    Rival,
    Limit,
    Yardstick,
}

pub struct Contender<'a> {
    pub name: &'static str,
    pub kind: Kind,
    /// Whether the library takes the first byte for red, which changes the non-separable modes.
    pub sees_rgba: bool,
    /// Draws the case once, and returns the time that took.
    pub draw: Box<dyn FnMut() -> Duration + 'a>,
}

impl<'a> Contender<'a> {
    pub(super) fn rival(name: &'static str, draw: impl FnMut() -> Duration + 'a) -> Self {
        Self { name, kind: Kind::Rival, sees_rgba: false, draw: Box::new(draw) }
    }

    /// A rival that takes one call for each rectangle of the case.
    pub(super) fn by_rects(
        name: &'static str,
        case: &Case,
        mut draw: impl FnMut(Rect) + 'a,
    ) -> Self {
        let rects = case.rects();
        Self::rival(name, move || time(|| rects.iter().for_each(|&rect| draw(rect))))
    }
}
