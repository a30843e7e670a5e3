//! A checked source, a row at a time.

use crate::{
    Format, MaskLayout,
    engine::{Codec, GROUP, Weight},
    view::MaskRow,
};

/// What all rows of a source have in common.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) format: Format,
    pub(crate) is_solid: bool,
    pub(crate) opacity: f32,
    pub(crate) mask: Option<MaskLayout>,
    pub(crate) coverage: Option<MaskLayout>,
    /// The stored colour that is transparent.
    pub(crate) key: Option<u128>,
    pub(crate) screen_door: bool,
}

impl Style {
    pub(crate) fn image(format: Format) -> Self {
        Self {
            format: format.canonical(),
            is_solid: false,
            opacity: 1.0,
            mask: None,
            coverage: None,
            key: None,
            screen_door: false,
        }
    }

    pub(crate) fn solid(format: Format) -> Self {
        Self { is_solid: true, ..Self::image(format) }
    }

    /// The opacity, and the mask or coverage, as a fused kernel sees them.
    pub(super) fn weight(&self) -> Weight {
        Weight::new(self.opacity != 1.0, self.mask.or(self.coverage).is_some())
    }

    /// Whether a key or a screen door cuts pixels out.
    pub(super) fn cuts(&self) -> bool {
        self.key.is_some() || self.screen_door
    }

    /// Whether the source has no effect but, perhaps, opacity.
    pub(crate) fn has_opacity_alone(&self) -> bool {
        !self.cuts() && self.mask.is_none() && self.coverage.is_none()
    }

    /// Whether the source is drawn as it is.
    pub(crate) fn is_bare(&self) -> bool {
        self.opacity == 1.0 && self.has_opacity_alone()
    }
}

/// A source from some pixel on. The slices may be longer than the row.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// One pixel, for a solid source.
    pub(crate) pixels: &'a [u8],
    pub(crate) mask: Option<MaskRow<'a>>,
    pub(crate) coverage: Option<MaskRow<'a>>,
    /// Where the first pixel lands, for the screen door.
    pub(crate) position: (u32, u32),
}

impl<'a> Row<'a> {
    pub(crate) fn bare(pixels: &'a [u8]) -> Self {
        Self { pixels, mask: None, coverage: None, position: (0, 0) }
    }

    /// The source from `count` pixels further on.
    pub(crate) fn skip(self, style: &Style, count: usize) -> Self {
        let bytes = if style.is_solid { 0 } else { count * style.format.bytes_per_pixel() };
        Self {
            pixels: &self.pixels[bytes..],
            mask: self.mask.map(|mask| mask.skip(count)),
            coverage: self.coverage.map(|mask| mask.skip(count)),
            position: (self.position.0.wrapping_add(count as u32), self.position.1),
        }
    }
}

/// The part of a row that falls in one block.
///
/// Stages take whole groups, so a piece that starts or ends inside one is copied and padded. The
/// padding is all ones: unspecified pixels, with full masks.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) style: &'a Style,
    pub(crate) codec: &'a Codec,
    pub(crate) row: Row<'a>,
    /// The pixels of padding before the first of the row.
    pub(crate) lead: usize,
    pub(crate) len: usize,
}

impl<'a> Piece<'a> {
    pub(crate) fn padded_len(&self) -> usize {
        (self.lead + self.len).next_multiple_of(GROUP)
    }

    /// The padded pixels. A solid one is repeated.
    pub(crate) fn pixels<'b>(&self, buffer: &'b mut [u8]) -> &'b [u8]
    where
        'a: 'b,
    {
        let (size, pixels) = (self.codec.size(), self.row.pixels);
        if self.style.is_solid {
            let padded = &mut buffer[..self.padded_len() * size];
            padded[..size].copy_from_slice(pixels);
            repeat_first(padded, size);
            padded
        } else if self.padded_len() == self.len {
            &pixels[..self.len * size]
        } else {
            self.pad(size, buffer, |out| out.copy_from_slice(&pixels[..out.len()]))
        }
    }

    /// The padded weights of one of the row's masks, in bytes.
    pub(super) fn weights<'b>(&self, mask: MaskRow<'b>, buffer: &'b mut [u8]) -> &'b [u8] {
        if self.padded_len() == self.len && mask.layout != MaskLayout::A1 {
            &mask.bytes[..self.len * mask.layout.size()]
        } else {
            self.pad(mask.layout.size(), buffer, |out| mask.copy_to(out))
        }
    }

    fn pad<'b>(&self, size: usize, buffer: &'b mut [u8], copy: impl FnOnce(&mut [u8])) -> &'b [u8] {
        let padded = &mut buffer[..self.padded_len() * size];
        padded.fill(u8::MAX);
        copy(&mut padded[self.lead * size..][..self.len * size]);
        padded
    }
}

/// Fills `bytes` with copies of its first `size`, doubling the filled part each time.
pub(super) fn repeat_first(bytes: &mut [u8], size: usize) {
    // Copying from a short run keeps the reads in the cache.
    let longest = 256 * size;
    let mut filled = size;
    while filled < bytes.len() {
        let count = filled.min(longest).min(bytes.len() - filled);
        bytes.copy_within(..count, filled);
        filled += count;
    }
}
