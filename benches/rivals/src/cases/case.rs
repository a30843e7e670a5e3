//! What a workload is made of.

use crate::support::pixels::{linear, srgb};
use overblend::{Alpha, Format, Layout, MaskLayout, Op, Overlap};

pub const BYTES: Format = linear(Layout::Bgra8, Alpha::Premultiplied);
pub const STRAIGHT: Format = linear(Layout::Bgra8, Alpha::Straight);
pub const SRGB: Format = srgb(Layout::Bgra8, Alpha::Premultiplied);
pub const PNG: Format = srgb(Layout::Rgba8, Alpha::Straight);
pub const SHORTS: Format = linear(Layout::Rgba16, Alpha::Premultiplied);
pub const HALVES: Format = linear(Layout::RgbaF16, Alpha::Premultiplied);
pub const FLOATS: Format = linear(Layout::RgbaF32, Alpha::Premultiplied);

/// The cases that are summed up together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    List,
    Small,
    Sweep,
    /// The same with the layouts and operators that, of the rivals, only pixman has.
    RareSweep,
    Over,
    Operators,
    HardModes,
    Large,
    Shares,
    /// Over on any layout, beside a plain loop.
    Plain,
    /// Porter–Duff and plus on any `Linear` format, the same for the modes, and the first in sRGB.
    Formats,
    FormatModes,
    CurvedFormats,
    Straight,
    Others,
}

#[derive(Clone)]
pub enum Content {
    Solid([u8; 4]),
    Random,
    Sprites,
    /// Straight RGBA pixels.
    File(Vec<u8>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Weights {
    None,
    Random(MaskLayout),
    Glyphs,
}

/// Work with no operator. The cross-dissolve starts from a copy of the backdrop.
#[derive(Clone, Copy, PartialEq)]
pub enum Unary {
    CrossDissolve,
    Dissolve,
    Darken,
    Opaque,
}

/// The factor of each.
pub const FACTOR: f32 = 0.3;

/// How the image is cut into calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    Whole,
    /// Rectangles of this width and height.
    Cells(u32, u32),
    /// Spans of so many pixels, which start at odd pixels.
    Spans(u32),
}

/// The width and height of a glyph.
pub const CELL: (u32, u32) = (12, 16);

#[derive(Clone, Copy)]
pub struct Rect {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
}

/// What a case is measured by.
#[derive(Clone, Copy)]
pub struct Yardstick {
    pub name: &'static str,
    /// Over in this format, or else the limit loop.
    pub over: Option<Format>,
    /// The share to reach, on AVX-512 and on AVX2.
    pub goals: [f64; 2],
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub group: Group,
    pub op: Op,
    pub overlap: Overlap,
    pub dst: Format,
    pub src: Format,
    pub width: u32,
    pub height: u32,
    /// Pixels at the end of each row that are not drawn, so that rows are not packed.
    pub margin: u32,
    pub content: Content,
    pub weights: Weights,
    pub opacity: f32,
    pub calls: Calls,
    /// Bytes between the start of a cache line and of each buffer.
    pub misalignment: usize,
    pub has_opaque_backdrop: bool,
    pub unary: Option<Unary>,
    pub yardstick: Option<Yardstick>,
}

impl Case {
    pub(super) fn new(name: impl ToString, group: Group) -> Self {
        Self {
            name: name.to_string(),
            group,
            op: Op::SrcOver,
            overlap: Overlap::Uncorrelated,
            dst: BYTES,
            src: BYTES,
            width: 272,
            height: 256,
            margin: 16,
            content: Content::Random,
            weights: Weights::None,
            opacity: 1.0,
            calls: Calls::Whole,
            misalignment: 0,
            has_opaque_backdrop: false,
            unary: None,
            yardstick: None,
        }
    }

    pub(super) fn formats(self, dst: Format, src: Format) -> Self {
        Self { dst, src, ..self }
    }

    pub(super) fn sized(self, (width, height): (u32, u32)) -> Self {
        Self { name: format!("{}, {width}×{height}", self.name), width, height, margin: 0, ..self }
    }

    pub(super) fn in_cells(self, (width, height): (u32, u32)) -> Self {
        let name = format!("{}, {width}×{height}", self.name);
        Self { name, calls: Calls::Cells(width, height), height: height.max(128), ..self }
    }

    /// Of each buffer, margin included.
    pub fn pixels(&self) -> usize {
        self.width as usize * self.height as usize
    }

    pub fn color(&self) -> Option<[u8; 4]> {
        if let Content::Solid(color) = self.content { Some(color) } else { None }
    }

    pub fn mask(&self) -> Option<MaskLayout> {
        match self.weights {
            Weights::None => None,
            Weights::Random(layout) => Some(layout),
            Weights::Glyphs => Some(MaskLayout::A8),
        }
    }

    /// Whether an image is drawn with no mask or opacity.
    pub fn is_bare(&self) -> bool {
        self.color().is_none() && self.mask().is_none() && self.opacity == 1.0
    }

    pub fn both_are(&self, format: Format) -> bool {
        self.dst == format && self.src == format
    }

    /// Whether it is one of the jobs that only pixman and Blend2D race in.
    pub fn is_job(&self) -> bool {
        matches!(self.group, Group::List | Group::Small | Group::Sweep | Group::RareSweep)
    }

    /// Whether it is of the jobs on every layout, in which no renderer races.
    pub fn is_of_formats(&self) -> bool {
        matches!(
            self.group,
            Group::Plain
                | Group::Formats
                | Group::FormatModes
                | Group::CurvedFormats
                | Group::Straight
        )
    }

    pub fn drawn_width(&self) -> u32 {
        self.width - self.margin
    }

    pub fn rects(&self) -> Vec<Rect> {
        let grid = |first: u32, step: u32, (width, height): (u32, u32)| {
            let columns = move || (first..=self.drawn_width() - width).step_by(step as usize);
            let row = move |y| columns().map(move |x| Rect { x, y, width, height });
            (0..=self.height - height).step_by(height as usize).flat_map(row).collect()
        };
        match self.calls {
            Calls::Whole => grid(0, self.width, (self.drawn_width(), self.height)),
            Calls::Cells(width, height) => grid(0, width, (width, height)),
            Calls::Spans(len) => grid(1, len.next_multiple_of(2) + 18, (len, 1)),
        }
    }
}
