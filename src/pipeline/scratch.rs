//! The working memory of the pipeline, and cutting rows into blocks that fit it.

use super::{Plan, workbench::Workbench};
use crate::{
    engine::{Block, Engine, GROUP, TRANSPARENT},
    pixel::layout::MAX_PIXEL_SIZE,
};
use bytemuck::cast_slice_mut;

/// The most pixels in a block.
pub(crate) const MAX_BLOCK: usize = 512;

/// Buffers that each hold one block, as floats or as stored pixels.
pub(crate) struct Scratch<'a> {
    pub(crate) bench: Workbench<'a>,
    pub(crate) source: &'a mut Block,
    pub(crate) result: &'a mut Block,
    /// The destination's bytes from before a store.
    pub(crate) saved: &'a mut [u8],
    pub(super) spare: &'a mut [u8],
}

impl<'a> Scratch<'a> {
    /// The blocks of memory that a scratch is cut from.
    pub(crate) const BLOCKS: usize = 8;

    pub(crate) fn new(engine: &'static dyn Engine, memory: &'a mut Block) -> Self {
        let (groups, mut rest) = (memory.len() / Self::BLOCKS, memory);
        let mut next = || rest.split_off_mut(..groups).unwrap_or_default();
        Self {
            source: next(),
            result: next(),
            bench: Workbench {
                engine,
                backdrop: next(),
                weights: next(),
                staged_pixels: cast_slice_mut(next()),
                staged_mask: cast_slice_mut(next()),
            },
            saved: cast_slice_mut(next()),
            spare: cast_slice_mut(next()),
        }
    }

    /// Lends `body` the stack memory that `plan` needs for `pixels` in all.
    #[inline]
    pub(crate) fn with(plan: &Plan, pixels: usize, mut body: impl FnMut(&mut Scratch<'_>)) {
        if plan.direct().is_none() {
            Self::on_stack(plan.engine, pixels, &mut body);
        } else {
            body(&mut Scratch::new(plan.engine, &mut []));
        }
    }

    /// The memory must be cleared first, so little work gets little of it.
    pub(crate) fn on_stack(
        engine: &'static dyn Engine,
        pixels: usize,
        body: &mut dyn FnMut(&mut Scratch<'_>),
    ) {
        #[inline(never)]
        fn lend<const GROUPS: usize>(
            engine: &'static dyn Engine,
            body: &mut dyn FnMut(&mut Scratch<'_>),
        ) {
            body(&mut Scratch::new(
                engine,
                [[TRANSPARENT; GROUPS]; Scratch::BLOCKS].as_flattened_mut(),
            ));
        }

        match pixels {
            0..96 => lend::<2>(engine, body),
            96..4096 => lend::<8>(engine, body),
            _ => lend::<16>(engine, body),
        }
    }

    /// The pixels in a block.
    pub(crate) fn capacity(&self) -> usize {
        self.source.len() * GROUP
    }
}

/// Cuts a row of `size`-byte pixels into blocks of at most `capacity`, and calls `body` with the
/// first pixel and the length of each, and with its bytes padded to whole groups.
pub(crate) fn for_each_block(
    dst: &mut [u8],
    size: usize,
    capacity: usize,
    mut body: impl FnMut(usize, usize, &mut [u8]),
) {
    let pixels = dst.len() / size;
    let in_groups = pixels - pixels % GROUP;
    let mut padded = [0; GROUP * MAX_PIXEL_SIZE];
    let mut start = 0;
    while start < pixels {
        let len = if start < in_groups { capacity.min(in_groups - start) } else { pixels - start };
        let bytes = &mut dst[start * size..][..len * size];
        if len < GROUP {
            padded[..bytes.len()].copy_from_slice(bytes);
            body(start, len, &mut padded[..GROUP * size]);
            bytes.copy_from_slice(&padded[..bytes.len()]);
        } else {
            body(start, len, bytes);
        }
        start += len;
    }
}
