//! overblend, on its fastest back ends, and its latest release on the same.

use super::contender::{Contender, Kind};
use crate::{
    arena::Buffers,
    backends::{BACKENDS, RELEASED, YARDSTICKS},
    cases::{Case, Content, Weights},
    content,
};
use overblend::{Backend, Op};
use std::{ops::Range, time::Duration};

#[path = "."]
mod today {
    use overblend as library;
    pub mod calls;
}

#[path = "."]
#[allow(clippy::duplicate_mod, reason = "each copy calls another library")]
mod latest_release {
    use released as library;
    pub mod calls;
}

pub fn contenders(case: &Case, buffers: Buffers) -> Vec<Contender<'_>> {
    let mut all = Vec::new();
    for (name, released) in RELEASED.into_iter().filter(|(name, _)| name.parse::<Backend>().is_ok())
    {
        all.push(contender(Kind::Ours, name, case, buffers, today::calls::prepare(case, name)));
        all.push(contender(
            Kind::Released,
            released,
            case,
            buffers,
            latest_release::calls::prepare(case, name),
        ));
    }
    all
}

fn contender<'a>(
    kind: Kind,
    name: &'static str,
    case: &Case,
    buffers: Buffers,
    draw: impl Fn(&mut [u8], [&[u8]; 3]) -> Duration + 'a,
) -> Contender<'a> {
    let mut from =
        Aligned::new(&if case.unary.is_some() { content::backdrop(case) } else { Vec::new() });
    let draw = move || buffers.lend(|dst, src, mask| draw(dst, [src, mask, from.bytes()]));
    Contender { kind, ..Contender::rival(name, draw) }
}

/// Over in the format of the case's yardstick, on buffers of its own.
pub fn yardsticks(case: &Case) -> Vec<Contender<'static>> {
    let Some(format) = case.yardstick.and_then(|yardstick| yardstick.over) else {
        return Vec::new();
    };
    let contender = |(backend, name): (&'static str, &'static str)| {
        backend.parse::<Backend>().ok()?;
        let over = Case {
            op: Op::SrcOver,
            dst: format,
            src: format,
            content: Content::Random,
            weights: Weights::None,
            opacity: 1.0,
            has_opaque_backdrop: false,
            unary: None,
            ..case.clone()
        };
        let backdrop = content::backdrop(&over);
        let [mut dst, mut src] =
            [&backdrop, &content::source(&over)].map(|bytes| Aligned::new(bytes));
        let draw = move || {
            dst.bytes().copy_from_slice(&backdrop);
            today::calls::prepare(&over, backend)(dst.bytes(), [src.bytes(), &[], &[]])
        };
        Some(Contender { kind: Kind::Yardstick, ..Contender::rival(name, draw) })
    };
    BACKENDS.into_iter().zip(YARDSTICKS).filter_map(contender).collect()
}

/// Bytes that start on a cache line, as those of the arena do.
struct Aligned(Vec<u8>, Range<usize>);

impl Aligned {
    fn new(bytes: &[u8]) -> Self {
        let memory = vec![0; bytes.len() + 64];
        let start = memory.as_ptr().align_offset(64);
        let mut aligned = Self(memory, start..start + bytes.len());
        aligned.bytes().copy_from_slice(bytes);
        aligned
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut self.0[self.1.clone()]
    }
}
