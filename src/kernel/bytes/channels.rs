//! A formula on a channel at a time, for a CPU whose loads give planes. Whatever follows from the
//! alphas and the weights is then found once for all channels, and nothing is shuffled.

use super::source::{Fade, Source};
use crate::{
    job::{Job, MASK, Operands},
    kernel::{
        strips::{Strips, has_strips},
        walk::{Plane, Strip, Walk, from_fn4},
    },
    simd::{Amount, Bytes, Simd},
};

/// One channel of a strip.
#[derive(Clone, Copy)]
pub(super) struct Channel<S: Simd> {
    index: u8,
    pub(super) s: Bytes<S>,
    pub(super) sa: Bytes<S>,
    pub(super) d: Bytes<S>,
    pub(super) da: Bytes<S>,
    pub(super) weights: Bytes<S>,
}

impl<S: Simd> Channel<S> {
    /// The source, as if it were opaque.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn opaque(self) -> Bytes<S> {
        if self.index == 3 { Bytes::splat(S::TOKEN, u32::MAX) } else { self.s }
    }

    /// Its part of a colour that is in the destination's order.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of(self, color: Bytes<S>) -> Bytes<S> {
        color.spread(self.index)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of_fade(self, fade: Fade<S>) -> Fade<S> {
        Fade {
            gains: if self.index == 3 { fade.opacity } else { fade.gains.spread(self.index) },
            ..fade
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of_ink(self, ink: Source<S>) -> Source<S> {
        Source { color: ink.color.spread(self.index), alpha: ink.alpha.spread(3) }
    }
}

/// The strips that over need not blend.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skip {
    Nothing,
    /// Where the mask is 0.
    Unweighed,
    /// Where the source is all zeros, or opaque.
    ClearAndOpaque,
}

/// Draws a whole job on pixels of `SIZE` bytes and returns true, if it can. The source and the mask
/// may be absent.
#[cfg_attr(inlines, inline(always))]
pub(super) fn by_channel<S: Simd, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    ([src, mask], skip): ([Plane<'_>; 2], Skip),
    formula: impl Fn(Channel<S>) -> Bytes<S>,
) -> bool {
    if const { !S::HAS_PLANES } {
        return false;
    }
    let (to, from) = (job.dst.layout(), job.src.layout());
    if !walk.is_all_strips()
        || !has_strips::<S>(to)
        || src.size() != 0 && (src.size() < 3 || !has_strips::<S>(from))
    {
        return false;
    }
    walk.each_strip(true, each::<S, SIZE>(walk, job, operands, ([src, mask], skip), formula));
    true
}

/// What [`by_channel`] does with each strip.
#[cfg_attr(inlines, inline(always))]
pub(super) fn each<S: Simd, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    ([src, mask], skip): ([Plane<'_>; 2], Skip),
    formula: impl Fn(Channel<S>) -> Bytes<S>,
) -> impl Fn(Strip<S>) {
    let (to, is_opaque) = (job.dst.layout(), SIZE < 4 || job.dst.is_opaque());
    let dst = Strips::<S>::new(walk.target::<SIZE>(&operands.dst), to, false, to);
    let src = Strips::<S>::new(src, job.src.layout(), job.src.is_opaque(), to);
    // Under coverage of 0 even the alpha byte of an opaque format stays. Otherwise it is written.
    let keeps = mask.size() == 1 && job.masks[MASK].is_none();
    let may_skip = SIZE < 4 || !is_opaque || keeps;
    let (full, is_straight) = (Bytes::splat(walk.simd, u32::MAX), job.src.multiplies());
    inline_fn!(move |strip: Strip<S>| {
        let weights = if mask.size() == 1 { strip.bytes(mask) } else { full };
        // One byte in a scalar register rules most strips out.
        if skip == Skip::Unweighed
            && weights.words().first() as u8 == 0
            && may_skip
            && weights.is_zero()
        {
            return;
        }
        let s @ [r, g, b, sa] = match src.plane.size() {
            4 => src.load::<4>(strip),
            3 if S::HAS_PLANES => src.load::<3>(strip),
            _ => [full; 4],
        };
        if skip == Skip::ClearAndOpaque && matches!(sa.words().first() as u8, 0 | u8::MAX) {
            if (!sa).is_zero() {
                return dst.store::<SIZE>(strip, s);
            } else if may_skip && if is_straight { sa } else { r | g | b | sa }.is_zero() {
                return;
            }
        }
        let d = dst.load::<SIZE>(strip);
        let da = if is_opaque { full } else { d[3] };
        dst.store::<SIZE>(
            strip,
            from_fn4(inline!(|i| match i {
                3 if is_opaque =>
                    if keeps {
                        d[3] | !weights.are_zero()
                    } else {
                        full
                    },
                _ => formula(Channel { index: i as u8, s: s[i], sa, d: d[i], da, weights }),
            })),
        );
    })
}

/// Finishes a job on four bytes if it can be drawn [by channel](by_channel), given its source, its mask and what
/// may be skipped.
macro_rules! try_by_channel {
    ($walk:ident, $job:ident, $operands:ident, $inputs:expr, $skip:expr, |$c:ident| $formula:expr) => {
        if super::channels::by_channel::<S, 4>(
            $walk,
            $job,
            $operands,
            ($inputs, $skip),
            inline!(|$c| $formula),
        ) {
            return;
        }
    };
}
pub(super) use try_by_channel;
