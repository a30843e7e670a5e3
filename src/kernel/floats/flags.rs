//! The stages that find pixels, and copy stored pixels without decoding them.

use crate::{
    kernel::floats::{
        memory::{self, with_size},
        pixels::{Pixels, vectors},
    },
    plan::{Bits, Block},
    simd::{Condition, Floats, Simd, Words},
};
use core::iter::zip;

#[cfg_attr(optimized, inline(always))]
fn store_flags<S: Simd>(simd: S, condition: Condition<S>, flags: &mut [u8]) {
    memory::write::<S, 1>(
        [Words::splat(simd, 0).unless(condition, Words::splat(simd, 0xff)); 4],
        flags,
    );
}

#[cfg(feature = "alloc")]
pub(super) fn is_opaque<S: Simd>(simd: S, block: &Block) -> bool {
    vectorize!(simd, {
        for planes in vectors::<S>(block) {
            let alpha = Pixels::read(simd, planes).a;
            if !alpha.equals(alpha.constant(1.0)).all() {
                return false;
            }
        }
        true
    })
}

pub(super) fn flag_same<S: Simd>(simd: S, a: &Block, b: &Block, flags: &mut [u8]) {
    vectorize!(simd, {
        let pairs = zip(vectors::<S>(a), vectors::<S>(b));
        for ((a, b), flags) in zip(pairs, flags.chunks_exact_mut(S::LANES)) {
            let (a, b) = (Pixels::read(simd, a), Pixels::read(simd, b));
            store_flags(simd, a.equals(b) & a.a.constant(0.0).below(a.a), flags);
        }
    });
}

pub(super) fn flag_value<S: Simd>(simd: S, value: f32, block: &Block, flags: &mut [u8]) {
    vectorize!(simd, {
        let value = Pixels::uniform(Floats::splat(simd, value));
        for (planes, flags) in zip(vectors::<S>(block), flags.chunks_exact_mut(S::LANES)) {
            store_flags(simd, Pixels::read(simd, planes).equals(value), flags);
        }
    });
}

pub(super) fn flag_stored<S: Simd>(
    simd: S,
    bits: Bits,
    value: u128,
    bytes: &[u8],
    flags: &mut [u8],
) {
    fn flag<S: Simd, const SIZE: usize>(
        simd: S,
        mask: u128,
        value: u128,
        bytes: &[u8],
        flags: &mut [u8],
    ) {
        let [mask, value]: [[u32; 4]; 2] = bytemuck::cast([mask, value]);
        vectorize!(simd, {
            let pairs = zip(bytes.chunks_exact(S::LANES * SIZE), flags.chunks_exact_mut(S::LANES));
            for (stored, flags) in pairs {
                let words = memory::read::<S, SIZE>(simd, stored);
                let mut differences = Words::splat(simd, 0);
                for i in 0..SIZE.div_ceil(4) {
                    differences = differences | (words[i] ^ value[i]) & mask[i];
                }
                store_flags(simd, differences.equals(0), flags);
            }
        });
    }
    with_size!(bits.size, flag(simd, bits.mask, value, bytes, flags));
}

pub(super) fn copy_flagged<S: Simd>(simd: S, bits: Bits, flags: &[u8], from: &[u8], to: &mut [u8]) {
    fn copy<S: Simd, const SIZE: usize>(
        simd: S,
        mask: u128,
        flags: &[u8],
        from: &[u8],
        to: &mut [u8],
    ) {
        let mask: [u32; 4] = bytemuck::cast(mask);
        vectorize!(simd, {
            let pairs =
                zip(from.chunks_exact(S::LANES * SIZE), to.chunks_exact_mut(S::LANES * SIZE));
            for ((from, to), flags) in zip(pairs, flags.chunks_exact(S::LANES)) {
                let is_unflagged = memory::read::<S, 1>(simd, flags)[0].equals(0);
                let (from, mut words) =
                    (memory::read::<S, SIZE>(simd, from), memory::read::<S, SIZE>(simd, to));
                for i in 0..SIZE.div_ceil(4) {
                    words[i] = words[i] ^ ((words[i] ^ from[i]) & mask[i]).zero_where(is_unflagged);
                }
                memory::write::<S, SIZE>(words, to);
            }
        });
    }
    with_size!(bits.size, copy(simd, bits.mask, flags, from, to));
}
