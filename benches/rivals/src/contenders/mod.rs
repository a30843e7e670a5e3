//! Each library's way to draw a case. One that has none stays out of that race.

pub mod blend2d;
mod crates;
pub mod libyuv;
mod limit;
mod ours;
pub mod pixman;
mod pixman_api;
pub mod plain;
mod python;

pub use python::Worker;

use crate::{
    arena::Buffers,
    cases::{Case, Rect},
    goals::BLEND2D,
    race::time,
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
    fn rival(name: &'static str, draw: impl FnMut() -> Duration + 'a) -> Self {
        Self { name, kind: Kind::Rival, sees_rgba: false, draw: Box::new(draw) }
    }

    /// A rival that takes one call for each rectangle of the case.
    fn by_rects(name: &'static str, case: &Case, mut draw: impl FnMut(Rect) + 'a) -> Self {
        let rects = case.rects();
        Self::rival(name, move || time(|| rects.iter().for_each(|&rect| draw(rect))))
    }
}

pub fn all<'a>(case: &'a Case, buffers: Buffers, worker: &'a Worker) -> Vec<Contender<'a>> {
    let mut all = ours::contenders(case, buffers);
    all.extend(ours::yardsticks(case));
    all.extend(plain::contender(case, buffers));
    if case.unary.is_some() || case.is_of_formats() {
        all.extend(worker.contender(case, buffers));
        return all;
    }
    all.extend((0..BLEND2D.len()).filter_map(|backend| blend2d::contender(case, buffers, backend)));
    all.extend(pixman::contender(case, buffers));
    if !case.is_job() {
        let others = [
            limit::contender(case, buffers),
            worker.contender(case, buffers),
            libyuv::contender(case, buffers),
            crates::tiny_skia(case, buffers),
            crates::image(case, buffers),
        ];
        all.extend(others.into_iter().flatten());
    }
    all
}
