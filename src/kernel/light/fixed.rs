//! The two loops over the [`Steps`] of fixed point.

use super::{
    shares::Shares,
    steps::{Outcome, Steps, Whole},
};
use crate::{
    Op,
    job::MASK,
    kernel::planes::{Planes, Splitter},
    kernel::walk::{Cursor, Four, Plane, Walk, from_fn4},
    simd::{Amount, Bytes, Fractions, Simd},
};
use arrayvec::ArrayVec;
use core::{cell::Cell, iter::zip};

kernel!(
    #[reach(Wide)]
    fn runs(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let steps @ Steps { src, dst, of_src, of_dst, .. } = &Steps::new(walk, job, operands);
        let color = of_src.split([src.color(walk.simd); 4]);
        let divides_whole = steps.divides_whole();
        let (color_light, coverage) = (&Cell::new(None), steps.mixing.masks.coverage());
        // Under over, where the first mask is 0 there is no source.
        let first_mask = steps.mixing.masks.first().plane;
        let skips = job.op == Op::SrcOver && first_mask.size() == 1;
        let stores_planes = dst.has_planes::<S>() && coverage.is_empty();
        walk.each_run(
            true,
            inline!(|run| {
                let s = if job.is_solid { color } else { src.load_planes(run, of_src) };
                let is_clear = steps.has_shortcuts && src.is_clear(s);
                let mut result = if steps.has_shortcuts && (!s[3]).is_zero() {
                    of_dst.join(s)
                } else if is_clear || skips && run.bytes(first_mask).is_zero() {
                    dst.tidy(dst.load_run(run))
                } else {
                    let d = dst.load_planes(run, of_dst);
                    let is_whole = steps.whole != Whole::No && !steps.divides(d[3]);
                    let (shares, outcome) = match is_whole {
                        true => steps.whole_shares(s[3], d[3]),
                        false if divides_whole => steps.divided_shares(s[3], d[3]),
                        false => {
                            steps.float_shares(s[3], d[3], inline!(|plane| run.load::<1>(plane)))
                        }
                    };
                    let above = match color_light.get() {
                        Some(light) => light,
                        None => steps.decode(src, s),
                    };
                    if job.is_solid {
                        color_light.set(Some(above));
                    }
                    let light = steps.mix(&above, &steps.stored_light(dst, d), [&shares; 3]);
                    let planes = steps.encode(light, &outcome);
                    if is_whole && stores_planes {
                        return dst.store_planes(run, planes);
                    }
                    let result = of_dst.join(planes);
                    if is_whole { result } else { dst.tidy(result) }
                };
                for mask in coverage {
                    let (weights, stored) = (run.load::<1>(mask.plane), dst.load_run(run));
                    result =
                        from_fn4(inline!(|i| result[i].unless(weights[i].equals(0), stored[i])));
                }
                dst.store_run(run, result);
            }),
        );
    }
);

const GROUPS: usize = 3;

type EachGroup<T> = ArrayVec<T, GROUPS>;

/// One for each group, or for each channel of each.
type AllShares<S> = ArrayVec<Shares<Fractions<S>>, { 3 * GROUPS }>;

/// Four vectors of pixels.
struct Group<S: Simd> {
    four: Four<S>,
    /// Under [`Whole::ByMask`], the alpha is the mask.
    src: Planes<S>,
    dst: Planes<S>,
    is_whole: bool,
}

kernel!(
    /// Any job. Each step is a short loop over a few groups, so that its branches cost little.
    #[reach(General)]
    fn general(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let steps @ Steps { src, dst, .. } = &Steps::new(walk, job, operands);
        let color = steps.of_src.split([src.color(walk.simd); 4]);
        let mut cursor = Cursor::default();
        let mut src_light = EachGroup::new();
        let per_group = if steps.mixing.is_per_channel { 3 } else { 1 };
        loop {
            let mut groups = EachGroup::new();
            while !groups.is_full()
                && let Some(four) = walk.next_four(&mut cursor)
            {
                steps.fetch(four, color, &mut groups);
            }
            if groups.is_empty() {
                return;
            }
            let mut light = EachGroup::new();
            let mut shares = ArrayVec::new();
            let mut outcomes = EachGroup::new();
            if !job.is_solid {
                src_light.clear();
            }
            // A colour is decoded only once.
            let missing = if job.is_solid { 1 - src_light.len() } else { groups.len() };
            // One loop takes both sides, since decoding is much code.
            for i in 0..missing + groups.len() {
                let (side, planes, light) = match i.checked_sub(missing) {
                    Some(i) => (dst, &groups[i].dst, &mut light),
                    None if job.is_solid => (src, &color, &mut src_light),
                    None => (src, &groups[i].src, &mut src_light),
                };
                light.push(steps.decode(side, *planes));
            }
            for group in &groups {
                outcomes.push(steps.share(walk, group, &mut shares));
            }
            for (i, (group, outcome)) in zip(&groups, &outcomes).enumerate() {
                let shares = &shares[i * per_group..][..per_group];
                let shares = [&shares[0], &shares[per_group / 2], &shares[per_group - 1]];
                let mut mixed =
                    steps.mix(&src_light[if job.is_solid { 0 } else { i }], &light[i], shares);
                if steps.mixing.needs_ceiling {
                    let load = inline_fn!(|plane: Plane<'_>| group.four.load::<1>(&plane));
                    mixed = steps.saturate(mixed, &light[i], load);
                }
                steps.store(group, steps.encode(mixed, outcome));
            }
        }
    }
);

impl<S: Simd> Steps<'_, S> {
    #[cfg_attr(inlines, inline(always))]
    fn is_masked(&self) -> bool {
        self.whole == Whole::ByMask && !self.mixing.is_per_channel
    }

    /// Whether [`divided_shares`](Self::divided_shares) can serve.
    #[cfg_attr(inlines, inline(always))]
    fn divides_whole(&self) -> bool {
        self.job.dst.multiplies() && self.job.is_bare()
    }

    /// Adds a group, unless its source is so even that it is finished at once.
    #[cfg_attr(inlines, inline(always))]
    fn fetch(&self, four: Four<S>, color: Planes<S>, groups: &mut EachGroup<Group<S>>) {
        let Self { src, dst, of_src, of_dst, job, .. } = self;
        let mut s = if job.is_solid { color } else { of_src.split(src.load_four(&four)) };
        if self.has_shortcuts && (!s[3]).is_zero() {
            return dst.store_four(&four, of_dst.join(s));
        }
        let (masks, mut is_partly_clipped) = (self.mixing.masks.all(), false);
        if self.is_masked() {
            if let Some(clip) = masks.get(1) {
                let clip = Bytes::of_quarters(four.load::<1>(&clip.plane));
                if clip.is_zero() {
                    return;
                }
                is_partly_clipped = !(!clip).is_zero();
            }
            s[3] = Bytes::of_quarters(four.load::<1>(&masks[0].plane));
        }
        let is_clear = (self.has_shortcuts | self.is_masked()) && src.is_clear(s);
        if is_clear && self.is_masked() && job.masks[MASK].is_none() {
            return;
        }
        let stored = dst.load_four(&four);
        if is_clear && !is_partly_clipped {
            return dst.store_four(&four, dst.tidy(stored));
        }
        let d = of_dst.split(stored);
        let is_whole = self.whole != Whole::No && !is_partly_clipped && !self.divides(d[3]);
        groups.push(Group { four, src: s, dst: d, is_whole });
    }

    #[cfg_attr(inlines, inline(always))]
    fn share(&self, walk: Walk<S>, group: &Group<S>, all: &mut AllShares<S>) -> Outcome<S> {
        let Group { four, src: [.., sa], dst: [.., da], is_whole } = *group;
        let (shares, outcome) = match (is_whole, self.mixing.is_per_channel) {
            (true, false) => self.whole_shares(sa, da),
            (false, false) if self.divides_whole() => self.divided_shares(sa, da),
            (false, _) => {
                let sa = if self.is_masked() { sa | u32::MAX } else { sa };
                return self.any_shares(sa, da, &four, inline!(|shares| all.push(shares)));
            }
            (true, true) => {
                let mask = &self.mixing.masks.all()[0];
                let stored = if mask.plane.size() == 3 {
                    four.load::<3>(&mask.plane)
                } else {
                    four.load::<4>(&mask.plane)
                };
                let [r, g, b, a] = Splitter::new(walk.simd, [mask.order; 2], false).split(stored);
                all.push(self.whole_shares(r, da).0);
                all.push(self.whole_shares(g, da).0);
                let alpha = if mask.takes_greatest { r.max(g).max(b) } else { a };
                (self.whole_shares(b, da).0, self.whole_shares(alpha, da).1)
            }
        };
        all.push(shares);
        outcome
    }

    #[cfg_attr(inlines, inline(always))]
    fn store(&self, Group { four, is_whole, .. }: &Group<S>, planes: Planes<S>) {
        let result = self.of_dst.join(planes);
        let result = if *is_whole { result } else { self.dst.tidy(result) };
        self.dst.store_covered(four, self.mixing.masks.coverage(), result);
    }
}
