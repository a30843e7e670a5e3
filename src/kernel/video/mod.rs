//! The stages of video. A layer is weighed into rows, those are filtered down to the chroma's size,
//! and each plane is mixed; these take whole vectors. A frame needs only its alpha halved.

mod frames;
mod mix;
mod samples;
mod weigh;

pub(crate) use {frames::*, mix::*, weigh::*};

use crate::{
    job::video::Values,
    simd::{Simd, Words},
};

/// A value in both halves of a lane.
#[cfg_attr(inlines, inline(always))]
fn both<S: Simd>(value: u16) -> Words<S> {
    Words::splat(S::TOKEN, u32::from(value) * 0x1_0001)
}

/// The vector at the start of `bytes`.
#[cfg_attr(inlines, inline(always))]
fn vector<S: Simd>(bytes: &[u8]) -> Words<S> {
    Words::from_raw(S::TOKEN, bytemuck::pod_read_unaligned(&bytes[..S::BYTES]))
}

#[cfg_attr(inlines, inline(always))]
fn set_vector<S: Simd>(bytes: &mut [u8], words: Words<S>) {
    bytes[..S::BYTES].copy_from_slice(bytemuck::bytes_of(&words.raw()));
}

impl Values {
    /// The bytes from a value on.
    #[cfg_attr(inlines, inline(always))]
    fn bytes(&self, index: usize) -> &[u8] {
        bytemuck::cast_slice(&self.0[Self::FIRST + index..])
    }

    #[cfg_attr(inlines, inline(always))]
    fn bytes_mut(&mut self, index: usize) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.0[Self::FIRST + index..])
    }
}
