//! Images of one format that wait to be drawn over a block together.

use crate::plan::{Block, Codec, Engine, Sheet};

/// The most rows that are read side by side. Large images tend to start at the same place in a
/// page, and more of them than this evict each other from the first-level cache.
const CAPACITY: usize = 5;

#[derive(Default)]
pub(super) struct Pile<'a> {
    codec: Option<&'a Codec>,
    sheets: [Sheet<'a>; CAPACITY],
    count: usize,
}

impl<'a> Pile<'a> {
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Puts `sheet` on top, unless the pile is full or of another format.
    pub(super) fn add(&mut self, codec: &'a Codec, sheet: Sheet<'a>) -> bool {
        let fits = self.count < CAPACITY && self.codec.get_or_insert(codec).has_format_of(codec);
        if fits {
            self.sheets[self.count] = sheet;
            self.count += 1;
        }
        fits
    }

    /// Draws the sheets, on nothing if the block `is_blank`, and leaves the pile empty.
    pub(super) fn draw(&mut self, engine: &dyn Engine, block: &mut Block, is_blank: bool) {
        if let Some(codec) = self.codec.take() {
            engine.stack(codec, &self.sheets[..self.count], block, is_blank);
        }
        self.count = 0;
    }
}
