//! The limit: a loop that only adds the source's bytes to the destination's.

use super::contender::{Contender, Kind};
use crate::{
    arena::Buffers,
    cases::{Calls, Case},
    timing::time,
};

#[path = "../../../limit/add.rs"]
mod add;

pub fn contender(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let draw = move || {
        buffers
            .lend(|dst, src, _| time(|| add::add_bytes(dst, src)) * case.drawn_width() / case.width)
    };
    (case.calls == Calls::Whole)
        .then(|| Contender { kind: Kind::Limit, ..Contender::rival("limit", draw) })
}
