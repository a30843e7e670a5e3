//! Each library's way to draw a case. One that has none stays out of that race.

pub mod blend2d;
mod contender;
mod crates;
pub mod libyuv;
mod limit;
mod ours;
pub mod pixman;
mod pixman_api;
pub mod plain;
mod python;

pub use contender::{Contender, Kind};
pub use python::Worker;

use crate::{arena::Buffers, backends::BLEND2D, cases::Case};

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
