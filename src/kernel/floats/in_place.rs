//! Porter–Duff and plus between `Linear` formats, on stored pixels where they lie.
//!
//! One stage reads alphas. Another, which knows no formats, makes shares of them. A third, which
//! knows no operators, mixes colour by those. The arithmetic is that of the stages on blocks.

use super::{
    rule::{Shares, Strength},
    storage::{Quads, Storage},
};
use crate::{
    Alpha, Backend, Format, Layout, Op, Overlap, Transfer,
    job::{Codec, Line, Rule, STRETCH, ShareLines, Weighing},
    kernel::{
        pixels::{Pixels, Rgb},
        walk::wide,
    },
    simd::{Floats, Simd, Words},
};
use bytemuck::{cast_slice, cast_slice_mut};
use core::iter::zip;

pub(crate) type ReadAlphas = fn(&Codec, &[u8], &mut Line);

/// Takes the alphas of the source and the destination, and the mask's bytes if there is one.
pub(crate) type Share = fn(&Weighing, &[Line; 2], Option<&[u8]>, usize, &mut ShareLines);

/// Takes the codecs of the destination and the source, and then their pixels. A colour is one
/// pixel.
pub(crate) type MixInPlace = fn(&[Codec; 2], &ShareLines, &mut [u8], &[u8]);

/// Where the source's samples come from.
const COLOR: u8 = 0;
const ALIKE: u8 = 1;
const QUADS: u8 = 2;

/// For a layout with alpha.
pub(crate) const fn alphas(backend: Backend, layout: Layout) -> Option<ReadAlphas> {
    with_storage!(
        layout,
        compile!(backend, Rare, fn(codec: &Codec, bytes: &[u8], line: &mut Line) -> () {
            let storage = Storage::<LIKE, SIZE>::new(codec);
            for (stored, alpha) in zip(bytes.chunks_exact(S::LANES * SIZE), cast_slice_mut(line)) {
                *alpha = storage.read::<S>(stored).a.bits().raw();
            }
        }),
        [
            Rgba8 Bgra8 Argb8 Abgr8, GrayAlpha8, Argb1555 Argb4444, Argb2101010 Abgr2101010,
            GrayAlpha16, Rgba16, RgbaF16, GrayAlphaF32, RgbaF32
        ],
        None
    )
}

pub(crate) const fn share(backend: Backend) -> Option<Share> {
    compile!(backend, Rare, fn(
        weighing: &Weighing, alphas: &[Line; 2], mask: Option<&[u8]>, len: usize,
        lines: &mut ShareLines
    ) -> () {
        let (weighing, rule) = (&{ *weighing }, &weighing.rule.plain(None));
        match weighing.is_over {
            true => each::<S>(alphas, mask, len, lines, inline!(|sa, da, weight| {
                Shares::of_over(rule, sa, da, weight * weighing.strength)
            })),
            false => each::<S>(alphas, mask, len, lines, inline!(|sa, da, weight| {
                Shares::new(rule, sa, da, strength(weighing, weight))
            })),
        }
    })
}

#[cfg_attr(inlines, inline(always))]
fn each<S: Simd>(
    [src, dst]: &[Line; 2],
    mask: Option<&[u8]>,
    len: usize,
    ShareLines { source, backdrop, alpha }: &mut ShareLines,
    shares: impl Fn(Floats<S>, Floats<S>, Floats<S>) -> Shares<S>,
) {
    let count = cast_slice::<_, S::Vector>(src).len().min(len / S::LANES);
    for i in 0..count {
        let weight = match mask {
            Some(bytes) => {
                wide::read::<S, 1>(S::TOKEN, &bytes[i * S::LANES..])[0].to_floats() * (1.0 / 255.0)
            }
            None => Floats::splat(S::TOKEN, 1.0),
        };
        let shares = shares(at(src, i), at(dst, i), weight);
        cast_slice_mut(source)[i] = shares.source.bits().raw();
        cast_slice_mut(backdrop)[i] = shares.backdrop.bits().raw();
        cast_slice_mut(alpha)[i] = shares.alpha.bits().raw();
    }
}

#[cfg_attr(inlines, inline(always))]
fn at<S: Simd>(line: &Line, index: usize) -> Floats<S> {
    Floats::from_raw(S::TOKEN, cast_slice(line)[index])
}

#[cfg_attr(inlines, inline(always))]
fn strength<S: Simd>(weighing: &Weighing, weight: Floats<S>) -> Strength<S> {
    let &Weighing { strength, level, .. } = weighing;
    match (weighing.folds, weighing.covers) {
        (false, _) => (weight * strength, None),
        (true, false) => (weight * strength, Some(weight.constant(level))),
        (true, true) => (weight.constant(strength), Some(weight * level)),
    }
}

/// A stage for each class of destination.
macro_rules! by_class {
    ($backend:ident, $dst:ident, $source:ident, $($class:tt)*) => {
        with_storage!(
            $dst,
            compile!($backend, Rare, fn(
                codecs: &[Codec; 2], shares: &ShareLines, dst: &mut [u8], src: &[u8]
            ) -> () {
                mix::<S, LIKE, SIZE, $source>(codecs, shares, dst, src)
            }),
            [
                $($class)* GrayAlpha8, Argb1555 Argb4444, Argb2101010 Abgr2101010, Gray16,
                GrayAlpha16, Rgb16, Rgba16, RgbaF16, GrayF32, GrayAlphaF32, RgbF32, RgbaF32
            ],
            None
        )
    };
}

/// For a colour of four bytes.
pub(crate) const fn color(backend: Backend, dst: Layout) -> Option<MixInPlace> {
    by_class!(backend, dst, COLOR, Rgba8 Bgra8 Argb8 Abgr8, Gray8,)
}

/// For an image of four bytes.
pub(crate) const fn quads(backend: Backend, dst: Layout) -> Option<MixInPlace> {
    by_class!(backend, dst, QUADS, Rgba8 Bgra8 Argb8 Abgr8, Gray8,)
}

/// For any other image of the destination's layout.
pub(crate) const fn alike(backend: Backend, dst: Layout) -> Option<MixInPlace> {
    by_class!(backend, dst, ALIKE,)
}

/// All three stages in one, for over with no weights between straight floats of one layout. That is
/// how NumPy and the `image` crate hold them.
pub(crate) const fn straight_over(backend: Backend, layout: Layout) -> Option<MixInPlace> {
    with_storage!(
        layout,
        compile!(backend, Rare, fn(
            _codecs: &[Codec; 2], _shares: &ShareLines, dst: &mut [u8], src: &[u8]
        ) -> () {
            let format = Format::new(Layout::ALL[LIKE], Alpha::Straight, Transfer::Linear);
            let storage = Storage::<LIKE, SIZE>::new(&Codec::unmultiplied(format));
            let rule = &Rule::new(Op::SrcOver, Overlap::Uncorrelated, Op::SrcOver);
            let rule = &Rule { is_src_straight: true, is_dst_straight: true, ..*rule };
            let size = S::LANES * SIZE;
            for (dst, src) in zip(dst.chunks_exact_mut(size), src.chunks_exact(size)) {
                let (s, d) = (storage.read::<S>(src), storage.read(dst));
                let shares = Shares::of_over(rule, s.a, d.a, s.a.constant(1.0));
                let result = shares.apply_to_all::<false>(rule, s.rgb, d.rgb, d.rgb);
                wide::write::<S, SIZE>(storage.store(result), dst);
            }
        }),
        [GrayAlphaF32, RgbaF32],
        None
    )
}

/// Asks for what lies a stretch beyond a vector of pixels, so that memory is read during the mix.
#[cfg_attr(inlines, inline(always))]
fn prefetch<S: Simd>(vector: &[u8]) {
    for line in (0..vector.len()).step_by(64) {
        S::TOKEN.prefetch(vector.as_ptr().wrapping_add(vector.len() * (STRETCH / S::LANES) + line));
    }
}

#[cfg_attr(inlines, inline(always))]
fn mix<S: Simd, const LIKE: usize, const SIZE: usize, const SOURCE: u8>(
    [to, from]: &[Codec; 2],
    shares: &ShareLines,
    dst: &mut [u8],
    src: &[u8],
) {
    let storage = Storage::<LIKE, SIZE>(Storage::<LIKE, SIZE>::new(to).0.in_codes());
    let of_quads = Quads::new(from);
    let quads = inline_fn!(|words: Words<S>| {
        let rgb = of_quads.load([words; 4], false).rgb;
        if Storage::<LIKE, SIZE>::IS_GRAY { Rgb::gray(rgb.luminance()) } else { rgb }
    });
    let color = src.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes));
    let (color, is_float) = (quads(Words::splat(S::TOKEN, color)), Storage::<LIKE, SIZE>::IS_FLOAT);
    let (size, from_size) = (S::LANES * SIZE, S::LANES * if SOURCE == ALIKE { SIZE } else { 4 });
    let vectors = cast_slice::<_, S::Vector>;
    let (source, backdrop, alpha) =
        (vectors(&shares.source), vectors(&shares.backdrop), vectors(&shares.alpha));
    let mut sources = src.chunks_exact(from_size);
    for (stored, (&source, (&backdrop, &alpha))) in
        zip(dst.chunks_exact_mut(size), zip(source, zip(backdrop, alpha)))
    {
        let Some(src) = (if SOURCE == COLOR { Some(src) } else { sources.next() }) else { return };
        let s = match SOURCE {
            COLOR => color,
            ALIKE => storage.read(src).rgb,
            _ => quads(wide::read::<S, 4>(S::TOKEN, src)[0]),
        };
        if SIZE >= 8 {
            prefetch::<S>(stored);
            if SOURCE == ALIKE {
                prefetch::<S>(src);
            }
        }
        let floats = inline_fn!(|raw| Floats::from_raw(S::TOKEN, raw));
        let (source, backdrop) = (floats(source), floats(backdrop));
        let rgb = s.zip(
            storage.read(stored).rgb,
            inline!(|s, d| {
                let s = if is_float && SOURCE == ALIKE { s.weigh(source) } else { s * source };
                s + if is_float { d.weigh(backdrop) } else { d * backdrop }
            }),
        );
        wide::write::<S, SIZE>(storage.store(Pixels { rgb, a: floats(alpha) }), stored);
    }
}
