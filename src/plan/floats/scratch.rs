//! The working memory of the floats space.

use super::workbench::Workbench;
use crate::plan::{Block, Engine, GROUP, TRANSPARENT};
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
    /// For [`with_tile`](super::with_tile).
    pub(crate) tile: &'a mut [u8],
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
            tile: cast_slice_mut(next()),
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
            96..1024 => lend::<8>(engine, body),
            _ => lend::<16>(engine, body),
        }
    }

    /// The pixels in a block.
    pub(crate) fn capacity(&self) -> usize {
        self.source.len() * GROUP
    }
}
