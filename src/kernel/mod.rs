//! The SIMD kernels, each written once for every back end.
//!
//! They repeat the operations of [`crate::scalar`] in the same order, and so give the same bits.
//! Anything that touches a vector is `#[cfg_attr(optimized, inline(always))]` or an [`inline!`] closure, so that it is
//! compiled inside an entry point that has the back end's CPU features.

mod byte_codec;
mod curve;
mod fused;
mod memory;
mod modes;
mod operators;
mod pixels;
mod stage;
mod word_codec;

use crate::{
    Op,
    engine::{Bits, Block, Codec, Engine, Fused, GROUP, Kernel},
    simd::Simd,
};
use stage::{adjust, flags, transcode};

impl<S: Simd> Engine for S {
    fn kernel(&self, fused: Fused) -> Option<Kernel> {
        fused::kernel(*self, fused)
    }

    fn load(&self, codec: &Codec, bytes: &[u8], block: &mut Block) {
        transcode::load(*self, codec, bytes, block);
    }

    #[cfg(feature = "alloc")]
    fn stack(&self, codec: &Codec, sheets: &[crate::engine::Sheet<'_>], block: &mut Block) {
        stage::stack::stack(*self, codec, sheets, block);
    }

    fn store(&self, codec: &Codec, block: &mut Block, bytes: &mut [u8]) {
        transcode::store(*self, codec, block, bytes);
    }

    fn load_weights(&self, size: usize, mask: &[u8], weights: &mut Block) {
        adjust::load_weights(*self, size, mask, weights);
    }

    fn scale(&self, factors: [f32; 4], block: &mut Block) {
        adjust::scale(*self, factors, block);
    }

    fn weigh(&self, weights: &Block, block: &mut Block) {
        adjust::weigh(*self, weights, block);
    }

    fn combine(&self, op: Op, src: &Block, dst: &mut Block) {
        operators::combine(*self, op, src, dst);
    }

    fn interpolate(&self, from: &Block, weights: &Block, to: &mut Block) {
        adjust::interpolate(*self, from, weights, to);
    }

    fn saturate(&self, block: &mut Block) {
        adjust::saturate(*self, block);
    }

    fn screen_door(&self, thresholds: &[f32; GROUP], block: &mut Block) {
        adjust::screen_door(*self, thresholds, block);
    }

    #[cfg(feature = "alloc")]
    fn crop(&self, keep: core::ops::Range<usize>, group: &mut crate::engine::Group) {
        adjust::crop(*self, keep, group);
    }

    #[cfg(feature = "alloc")]
    fn unsign_zeros(&self, block: &mut Block) {
        adjust::unsign_zeros(*self, block);
    }

    #[cfg(feature = "alloc")]
    fn is_opaque(&self, block: &Block) -> bool {
        flags::is_opaque(*self, block)
    }

    fn flag_same(&self, a: &Block, b: &Block, out: &mut [u8]) {
        flags::flag_same(*self, a, b, out);
    }

    fn flag_stored(&self, bits: Bits, value: u128, bytes: &[u8], out: &mut [u8]) {
        flags::flag_stored(*self, bits, value, bytes, out);
    }

    fn copy_flagged(&self, bits: Bits, flagged: &[u8], from: &[u8], to: &mut [u8]) {
        flags::copy_flagged(*self, bits, flagged, from, to);
    }
}
