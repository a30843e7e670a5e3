//! The stages that find pixels, and copy stored pixels without decoding them. A *flag* is a byte of
//! 0 or 255 for each pixel.

use crate::{
    job::{Bits, Block},
    kernel::{
        pixels::{Pixels, vectors},
        walk::wide,
    },
    scalar::floats as reference,
    simd::{Condition, Floats, Simd, Words},
};
use core::iter::zip;

/// Calls `$f::<S, SIZE>` with the pixel size as a constant.
macro_rules! with_size {
    ($size:expr, $f:ident $arguments:tt) => {
        with_size!($size, $f $arguments, 1 2 3 6 8 12 16)
    };
    ($size:expr, $f:ident $arguments:tt, $($other:literal)*) => {
        match $size {
            $($other => $f::<S, $other> $arguments,)*
            _ => $f::<S, 4> $arguments,
        }
    };
}

#[cfg_attr(inlines, inline(always))]
fn store_flags<S: Simd>(condition: Condition<S>, flags: &mut [u8]) {
    wide::write::<S, 1>(
        [Words::splat(S::TOKEN, 0).unless(condition, Words::splat(S::TOKEN, 0xff)); 4],
        flags,
    );
}

#[cfg(feature = "alloc")]
stage!(
    /// Whether every alpha is 1.
    #[reach(Sse41UpLarge, reference::is_opaque)]
    fn is_opaque(block: &Block) -> bool {
        for planes in vectors::<S>(block) {
            let alpha = Pixels::read(S::TOKEN, planes).a;
            if !alpha.equals(alpha.constant(1.0)).all() {
                return false;
            }
        }
        true
    }
);

stage!(
    /// Flags the pixels that are equal in `a` and `b`, and whose alpha is not 0.
    #[reach(Sse41UpLarge, reference::flag_same)]
    fn flag_same(a: &Block, b: &Block, flags: &mut [u8]) {
        for ((a, b), flags) in
            zip(zip(vectors::<S>(a), vectors::<S>(b)), flags.chunks_exact_mut(S::LANES))
        {
            let (a, b) = (Pixels::read(S::TOKEN, a), Pixels::read(S::TOKEN, b));
            store_flags(a.equals(b) & a.a.constant(0.0).below(a.a), flags);
        }
    }
);

stage!(
    /// Flags the pixels all of whose channels are `value`.
    #[reach(Sse41UpLarge, reference::flag_value)]
    fn flag_value(value: f32, block: &Block, flags: &mut [u8]) {
        let value = Pixels::uniform(Floats::splat(S::TOKEN, value));
        for (planes, flags) in zip(vectors::<S>(block), flags.chunks_exact_mut(S::LANES)) {
            store_flags(Pixels::read(S::TOKEN, planes).equals(value), flags);
        }
    }
);

stage!(
    /// Flags the stored pixels whose `bits` are those of `value`.
    #[reach(Sse41UpLarge, reference::flag_stored)]
    fn flag_stored(bits: Bits, value: u128, bytes: &[u8], flags: &mut [u8]) {
        #[cfg_attr(inlines, inline(always))]
        fn flag<S: Simd, const SIZE: usize>(
            [mask, value]: [[u32; 4]; 2],
            bytes: &[u8],
            flags: &mut [u8],
        ) {
            for (stored, flags) in
                zip(bytes.chunks_exact(S::LANES * SIZE), flags.chunks_exact_mut(S::LANES))
            {
                let words = wide::read::<S, SIZE>(S::TOKEN, stored);
                let mut differences = Words::splat(S::TOKEN, 0);
                for i in 0..SIZE.div_ceil(4) {
                    differences = differences | (words[i] ^ value[i]) & mask[i];
                }
                store_flags(differences.equals(0), flags);
            }
        }
        with_size!(bits.size, flag(bytemuck::cast([bits.mask, value]), bytes, flags));
    }
);

stage!(
    /// Copies the `bits` of the flagged pixels.
    #[reach(Sse41UpLarge, reference::copy_flagged)]
    fn copy_flagged(bits: Bits, flags: &[u8], from: &[u8], to: &mut [u8]) {
        #[cfg_attr(inlines, inline(always))]
        fn copy<S: Simd, const SIZE: usize>(
            mask: [u32; 4],
            flags: &[u8],
            from: &[u8],
            to: &mut [u8],
        ) {
            let pairs =
                zip(from.chunks_exact(S::LANES * SIZE), to.chunks_exact_mut(S::LANES * SIZE));
            for ((from, to), flags) in zip(pairs, flags.chunks_exact(S::LANES)) {
                let is_unflagged = wide::read::<S, 1>(S::TOKEN, flags)[0].equals(0);
                if SIZE > 4 && is_unflagged.all() {
                    continue;
                }
                let (from, mut words) =
                    (wide::read::<S, SIZE>(S::TOKEN, from), wide::read::<S, SIZE>(S::TOKEN, to));
                for i in 0..SIZE.div_ceil(4) {
                    words[i] = words[i] ^ ((words[i] ^ from[i]) & mask[i]).zero_where(is_unflagged);
                }
                wide::write::<S, SIZE>(words, to);
            }
        }
        with_size!(bits.size, copy(bytemuck::cast(bits.mask), flags, from, to));
    }
);
