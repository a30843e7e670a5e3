//! Over on one short row, where setting up a kernel would cost more than the pixels.

use super::{formulas::src_over, source::Source};
use crate::{
    Backend,
    job::{Ink, ShortRows},
    kernel::walk::Walk,
    simd::{Baseline, Bytes, Fractions, Products, Simd, Token, Words},
    view::Rows,
};

#[inline]
pub(crate) const fn short_rows(backend: Backend) -> Option<ShortRows> {
    let run = compile!(backend, Sse41UpSpecial, fn(ink: &Ink, row: &mut [u8], coverage: u8) -> () {
        self::run(S::TOKEN, ink, row, coverage)
    });
    let covered = compile!(backend, Sse41UpSpecial, fn(
        ink: &Ink, row: &mut [u8], constant_coverage: u8, coverage: &[u8]
    ) -> () {
        self::covered(S::TOKEN, ink, row, constant_coverage, coverage)
    });
    let image = compile!(backend, Sse41UpSpecial, fn(row: &mut [u8], src: &[u8], fill: u32) -> () {
        self::image(S::TOKEN, row, src, fill)
    });
    match (run, covered, image) {
        (Some(run), Some(covered), Some(image)) => Some(ShortRows { run, covered, image }),
        _ => None,
    }
}

/// For the fewest pixels, with the instructions that any caller has.
impl Ink {
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn run_inline(&self, row: &mut [u8], coverage: u8) {
        run(Baseline::TOKEN, self, row, coverage);
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn covered_inline(&self, row: &mut [u8], constant_coverage: u8, coverage: &[u8]) {
        covered(Baseline::TOKEN, self, row, constant_coverage, coverage);
    }
}

#[cfg_attr(inlines, inline(always))]
fn source<S: Simd>(simd: S, ink: &Ink) -> Source<S> {
    Source { color: Products::repeat(simd, ink.color), alpha: Products::repeat(simd, ink.alpha) }
}

#[cfg_attr(inlines, inline(always))]
fn run<S: Simd>(simd: S, ink: &Ink, row: &mut [u8], coverage: u8) {
    let rows = Rows::line_mut(row, row.len() / 4, 4);
    // SAFETY: this is the loop's only walk.
    let walk = unsafe { Walk::over(simd, &rows) };
    let fill = ink.fill;
    let dst = walk.target::<4>(&rows);
    let s = source(simd, ink).weigh(Bytes::splat(simd, u32::from(coverage) * 0x0101_0101));
    walk.each(inline!(|at| {
        let d = at.load::<4>(dst).bytes();
        at.store::<4>(dst, s.over(d).words() | fill);
    }));
}

#[cfg_attr(inlines, inline(always))]
fn covered<S: Simd>(simd: S, ink: &Ink, row: &mut [u8], constant_coverage: u8, coverage: &[u8]) {
    let rows = Rows::line_mut(row, coverage.len(), 4);
    // SAFETY: this is the loop's only walk.
    let walk = unsafe { Walk::over(simd, &rows) };
    let (fill, mut ink) = (ink.fill, source(simd, ink));
    if constant_coverage != u8::MAX {
        ink = ink.scale(Fractions::splat(simd, u16::from(constant_coverage) * 257));
    }
    let dst = walk.target::<4>(&rows);
    let coverage = walk.plane::<1>(&Rows::line(coverage, coverage.len(), 1));
    walk.each(inline!(|at| {
        let (weights, d) = (at.spread(coverage), at.load::<4>(dst).bytes());
        let s = ink.weigh(weights);
        let fill = Words::splat(simd, fill).zero_where(weights.words().equals(0));
        at.store::<4>(dst, s.over(d).words() | fill);
    }));
}

#[cfg_attr(inlines, inline(always))]
fn image<S: Simd>(simd: S, row: &mut [u8], src: &[u8], fill: u32) {
    let rows = Rows::line_mut(row, row.len() / 4, 4);
    // SAFETY: this is the loop's only walk.
    let walk = unsafe { Walk::over(simd, &rows) };
    let (dst, src) = (walk.target::<4>(&rows), walk.plane::<4>(&Rows::line(src, rows.width(), 4)));
    walk.each(inline!(|at| {
        let (s, d) = (at.load::<4>(src).bytes(), at.load::<4>(dst).bytes());
        at.store::<4>(dst, src_over(s, s.alpha(), d, d).words() | fill);
    }));
}
