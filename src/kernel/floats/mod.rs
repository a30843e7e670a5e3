//! The floats space: a loop for each stage, and a few jobs that stay in registers.

mod adjust;
pub(super) mod byte_codec;
mod curve;
pub(super) mod deep;
mod flags;
mod hard_modes;
mod memory;
mod modes;
mod operators;
pub(super) mod pixels;
mod regions;
#[cfg(feature = "alloc")]
mod stack;
mod transcode;
mod word_codec;

use crate::{
    MaskLayout, Op,
    plan::{Bits, Block, Codec, FloatStages, Job, Kernel, Regions},
    simd::Simd,
};

pub(super) fn kernel<S: Simd>(job: &Job) -> Option<Kernel> {
    if const { S::IS_COMMON } {
        hard_modes::kernel::<S>(job).or_else(|| deep::kernel::<S>(job))
    } else {
        None
    }
}

/// Implements each stage by the function of its name in a module.
macro_rules! stages {
    ($(
        $(#[$attribute:meta])*
        $module:ident::$name:ident($($arg:ident: $ty:ty),*) $(-> $out:ty)?;
    )*) => {$(
        $(#[$attribute])*
        fn $name(&self, $($arg: $ty),*) $(-> $out)? {
            $module::$name(*self, $($arg),*)
        }
    )*};
}

impl<S: Simd> FloatStages for S {
    stages! {
        transcode::load(codec: &Codec, bytes: &[u8], block: &mut Block);
        transcode::store(codec: &Codec, block: &mut Block, bytes: &mut [u8]);
        #[cfg(feature = "alloc")]
        stack::stack(
            codec: &Codec, sheets: &[crate::plan::Sheet<'_>], block: &mut Block, is_blank: bool
        );
        operators::combine(op: Op, src: &Block, dst: &mut Block);
        operators::blend_alone(mode: Op, src: &Block, dst: &mut Block);
        #[cfg(feature = "alloc")]
        operators::arithmetic(k: [f32; 4], a: &Block, b: &mut Block);
        regions::regions(
            regions: &Regions, src: &Block, blended: &Block, weights: Option<&Block>,
            dst: &mut Block
        );
        adjust::to_weights(by_luminance: bool, block: &mut Block);
        adjust::dither(steps: [f32; 4], ranks: &[u8], block: &mut Block);
        adjust::load_weights(layout: MaskLayout, mask: &[u8], weights: &mut Block);
        adjust::scale(factors: [f32; 4], block: &mut Block);
        adjust::weigh(weights: &Block, block: &mut Block);
        adjust::interpolate(from: &Block, weights: &Block, to: &mut Block);
        adjust::saturate(block: &mut Block);
        adjust::screen_door(ranks: &[u8], block: &mut Block);
        adjust::set_flagged(flags: &[u8], value: f32, block: &mut Block);
        #[cfg(feature = "alloc")]
        adjust::unsign_zeros(block: &mut Block);
        #[cfg(feature = "alloc")]
        flags::is_opaque(block: &Block) -> bool;
        flags::flag_value(value: f32, block: &Block, out: &mut [u8]);
        flags::flag_same(a: &Block, b: &Block, out: &mut [u8]);
        flags::flag_stored(bits: Bits, value: u128, bytes: &[u8], out: &mut [u8]);
        flags::copy_flagged(bits: Bits, flagged: &[u8], from: &[u8], to: &mut [u8]);
    }
}
