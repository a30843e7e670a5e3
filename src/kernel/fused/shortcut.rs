//! What over can skip: runs of four-byte pixels that are all transparent or all opaque.
//!
//! Sprites and glyphs are mostly such runs. Both shortcuts give the bits of the full formula.

use super::rows::{Rows, Sizes, first_word};
use crate::{
    Alpha,
    engine::{Codec, GROUP, Params},
    kernel::byte_codec::blank_transparent,
    simd::{Simd, Words},
};

/// Calls `blend` on each vector outside such runs, and leaves less than a group in `rows`.
///
/// Each group is decided within the loop, which pays for even the cheapest blend.
#[cfg_attr(optimized, inline(always))]
pub(super) fn group_by_group<S: Simd>(
    simd: S,
    rows: &mut Rows<'_>,
    params: &Params,
    blend: impl Fn(Rows<'_>) + Copy,
) {
    loop {
        let may_be_even = is_clear_or_opaque(alpha_at(rows, 0, None, &params.src));
        // Where a group is a single vector, looking at every one would cost a tenth of the time.
        if S::LANES == GROUP
            && !may_be_even
            && let Some(pair) = rows.take(2 * GROUP)
        {
            pair.each_of::<S>(2 * GROUP, blend);
            continue;
        }
        let Some(group) = rows.take(GROUP) else { return };
        if may_be_even {
            if is_clear(simd, &group, None, params) {
                keep_destination(simd, group, params);
                continue;
            } else if is_opaque(simd, &group, None, params) {
                copy_source(simd, group, None, params);
                continue;
            }
        }
        group.each_of::<S>(GROUP, blend);
    }
}

/// Calls `blend` on each vector outside runs of at least `step` pixels, and leaves less than that
/// in `rows`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn whole_steps<S: Simd>(
    simd: S,
    step: usize,
    rows: &mut Rows<'_>,
    solid: Option<u32>,
    params: &Params,
    blend: impl Fn(Rows<'_>) + Copy,
) {
    while rows.holds(step) {
        if may_start(rows, step, solid, &params.src) {
            skip_runs(simd, rows, solid, params);
        }
        while let Some(pixels) = rows.take(step) {
            pixels.each_of::<S>(step, blend);
            if may_start(rows, step, solid, &params.src) {
                break;
            }
        }
    }
}

/// Like [`whole_steps`] but to the end of `rows`, and slower, with a single copy of `blend`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn to_the_end<S: Simd>(
    simd: S,
    mut rows: Rows<'_>,
    solid: Option<u32>,
    params: &Params,
    blend: impl Fn(Rows<'_>) + Copy,
) {
    loop {
        if rows.holds(GROUP) && may_start(&rows, GROUP, solid, &params.src) {
            skip_runs(simd, &mut rows, solid, params);
        }
        let Some(group) = rows.take_up_to(GROUP) else { return };
        group.each_in_one_loop::<S>(blend);
    }
}

/// Whether `rows` may start with a run of `pixels`.
///
/// This looks at its two ends in scalar registers, and so costs the vector units nothing.
#[cfg_attr(optimized, inline(always))]
fn may_start(rows: &Rows<'_>, pixels: usize, solid: Option<u32>, src: &Codec) -> bool {
    let alpha = alpha_at(rows, 0, solid, src);
    let is_even = || is_clear_or_opaque(alpha) && alpha == alpha_at(rows, pixels - 1, solid, src);
    match mask_at(rows, 0).zip(mask_at(rows, pixels - GROUP)) {
        Some((first, last)) => first | last == 0 || first & last == u128::MAX && is_even(),
        None => !rows.has_mask() && is_even(),
    }
}

#[cfg_attr(optimized, inline(always))]
fn alpha_at(rows: &Rows<'_>, i: usize, solid: Option<u32>, src: &Codec) -> u8 {
    let pixel = solid.unwrap_or_else(|| first_word(rows.src.get(4 * i..).unwrap_or_default()));
    ((pixel | src.fill) >> (8 * src.to_rgba[3])) as u8
}

#[cfg_attr(optimized, inline(always))]
fn is_clear_or_opaque(alpha: u8) -> bool {
    alpha.wrapping_add(1) < 2
}

/// The group of weights from pixel `i` on.
#[cfg_attr(optimized, inline(always))]
fn mask_at(rows: &Rows<'_>, i: usize) -> Option<u128> {
    rows.mask
        .get(i..)?
        .first_chunk::<GROUP>()
        .filter(|_| rows.has_mask())
        .map(|mask| u128::from_le_bytes(*mask))
}

/// Finishes the groups at the start of `rows` that need no blending, and takes them off.
///
/// It is compiled once and not into each kernel, which keeps their loops free of its branches.
#[cfg_attr(optimized, inline(always))]
fn skip_runs<S: Simd>(simd: S, rows: &mut Rows<'_>, solid: Option<u32>, params: &Params) {
    let left = match (solid, rows.has_mask()) {
        (None, false) => bytes_left::<S, false, false>(simd, rows.dst, rows.src, &[], 0, params),
        (None, true) => {
            bytes_left::<S, false, true>(simd, rows.dst, rows.src, rows.mask, 0, params)
        }
        (Some(pixel), false) => {
            bytes_left::<S, true, false>(simd, rows.dst, &[], &[], pixel, params)
        }
        (Some(pixel), true) => {
            bytes_left::<S, true, true>(simd, rows.dst, &[], rows.mask, pixel, params)
        }
    };
    rows.take((rows.dst.len() - left) / 4);
}

#[cfg_attr(optimized, inline(always))]
fn bytes_left<S: Simd, const SOLID: bool, const MASK: bool>(
    simd: S,
    dst: &mut [u8],
    src: &[u8],
    mask: &[u8],
    pixel: u32,
    params: &Params,
) -> usize {
    simd.vectorize(inline!(move || {
        let (solid, params) = (SOLID.then_some(pixel), &{ *params });
        let mut rows = Rows::new(dst, src, mask, Sizes::quads(SOLID, MASK));
        loop {
            let before = rows.dst.len();
            while is_clear(simd, &rows, solid, params)
                && let Some(group) = rows.take(GROUP)
            {
                keep_destination(simd, group, params);
            }
            while is_opaque(simd, &rows, solid, params)
                && let Some(group) = rows.take(GROUP)
            {
                copy_source(simd, group, solid, params);
            }
            if rows.dst.len() == before {
                return before;
            }
        }
    }))
}

#[cfg_attr(optimized, inline(always))]
fn is_clear<S: Simd>(simd: S, rows: &Rows<'_>, solid: Option<u32>, params: &Params) -> bool {
    let src = &params.src;
    // Premultiplied colour shows even without alpha.
    let visible = if src.alpha == Alpha::Straight { src.alpha_byte() } else { u32::MAX };
    mask_at(rows, 0) == Some(0)
        || !params.mask_is_coverage && src.fill == 0 && source_has(simd, rows, solid, visible, 0)
}

#[cfg_attr(optimized, inline(always))]
fn is_opaque<S: Simd>(simd: S, rows: &Rows<'_>, solid: Option<u32>, params: &Params) -> bool {
    let alpha = params.src.alpha_byte() & !params.src.fill;
    !params.weight.has_opacity()
        && mask_at(rows, 0).is_none_or(|mask| mask == u128::MAX)
        && source_has(simd, rows, solid, alpha, u32::MAX)
}

/// Whether the `bits` of a whole group of source pixels are those of `value`.
#[cfg_attr(optimized, inline(always))]
fn source_has<S: Simd>(
    simd: S,
    rows: &Rows<'_>,
    solid: Option<u32>,
    bits: u32,
    value: u32,
) -> bool {
    if let Some(pixel) = solid {
        return (pixel ^ value) & bits == 0;
    }
    let Some(group) = rows.src.first_chunk::<{ 4 * GROUP }>() else { return false };
    let mut differences = Words::splat(simd, 0);
    for vector in group.chunks_exact(S::BYTES) {
        differences = differences | Words::load(simd, vector) ^ value;
    }
    (differences & bits).equals(0).all()
}

/// Never reads the destination.
#[cfg_attr(optimized, inline(always))]
fn copy_source<S: Simd>(simd: S, group: Rows<'_>, solid: Option<u32>, params: &Params) {
    for (i, dst) in group.dst.chunks_exact_mut(S::BYTES).enumerate() {
        let pixels = match solid {
            Some(pixel) => Words::splat(simd, pixel),
            None => Words::load(simd, &group.src[i * S::BYTES..][..S::BYTES]),
        };
        (pixels.reorder(params.src_to_dst) | params.dst.alpha_byte()).store(dst);
    }
}

/// Writes only where the format asks for it: opaque alpha, and no colour at straight alpha 0.
#[cfg_attr(optimized, inline(always))]
fn keep_destination<S: Simd>(simd: S, group: Rows<'_>, params: &Params) {
    if params.dst.alpha == Alpha::Premultiplied || params.mask_is_coverage {
        return;
    }
    for dst in group.dst.chunks_exact_mut(S::BYTES) {
        let stored = Words::load(simd, dst);
        let tidy = blank_transparent(&params.dst, stored | params.dst.fill);
        if !(tidy ^ stored).equals(0).all() {
            tidy.store(dst);
        }
    }
}
