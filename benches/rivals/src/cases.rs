//! The workloads.

use crate::support::pixels::{linear, srgb};
use overblend::{Alpha, Format, Layout, Op};

pub const BYTES: Format = linear(Layout::Bgra8, Alpha::Premultiplied);
pub const STRAIGHT: Format = linear(Layout::Bgra8, Alpha::Straight);
pub const SRGB: Format = srgb(Layout::Bgra8, Alpha::Premultiplied);
pub const PNG: Format = srgb(Layout::Rgba8, Alpha::Straight);
pub const FLOATS: Format = linear(Layout::RgbaF32, Alpha::Premultiplied);

/// The colour of solid sources, as 0xAARRGGBB.
pub const INK: u32 = 0xff20_60c0;

/// What a case counts towards.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Over,
    OtherBytes,
    HardModes,
    Straight,
    Srgb,
    StraightSrgb,
    BeyondCache,
    Sprites,
    Span,
    Conversion,
    None,
}

#[derive(Clone)]
pub enum Content {
    Solid,
    Random,
    Sprites,
    /// Straight RGBA pixels.
    File(Vec<u8>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Weights {
    None,
    Random,
    Glyphs,
}

/// How the image is cut into calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    Whole,
    /// Rectangles of the size of a glyph.
    Cells,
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

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub goal: Goal,
    pub op: Op,
    pub dst: Format,
    pub src: Format,
    pub width: u32,
    pub height: u32,
    pub content: Content,
    pub weights: Weights,
    pub opacity: f32,
    pub calls: Calls,
    /// Bytes between the start of a cache line and of each buffer.
    pub misalignment: usize,
}

impl Case {
    fn new(name: impl ToString, goal: Goal) -> Self {
        Self {
            name: name.to_string(),
            goal,
            op: Op::SrcOver,
            dst: BYTES,
            src: BYTES,
            width: 256,
            height: 256,
            content: Content::Random,
            weights: Weights::None,
            opacity: 1.0,
            calls: Calls::Whole,
            misalignment: 0,
        }
    }

    fn formats(self, dst: Format, src: Format) -> Self {
        Self { dst, src, ..self }
    }

    fn sized(self, (width, height): (u32, u32)) -> Self {
        Self { name: format!("{}, {width}×{height}", self.name), width, height, ..self }
    }

    pub fn pixels(&self) -> usize {
        self.width as usize * self.height as usize
    }

    pub fn is_solid(&self) -> bool {
        matches!(self.content, Content::Solid)
    }

    pub fn has_mask(&self) -> bool {
        self.weights != Weights::None
    }

    /// Whether an image is drawn with no mask or opacity.
    pub fn is_bare(&self) -> bool {
        !self.is_solid() && !self.has_mask() && self.opacity == 1.0
    }

    pub fn both_are(&self, format: Format) -> bool {
        self.dst == format && self.src == format
    }

    pub fn rects(&self) -> Vec<Rect> {
        let grid = |first: u32, step: u32, (width, height): (u32, u32)| {
            let row = move |y| {
                (first..=self.width - width).step_by(step as usize).map(move |x| Rect {
                    x,
                    y,
                    width,
                    height,
                })
            };
            (0..=self.height - height).step_by(height as usize).flat_map(row).collect()
        };
        match self.calls {
            Calls::Whole => grid(0, self.width, (self.width, self.height)),
            Calls::Cells => grid(0, CELL.0, CELL),
            Calls::Spans(len) => grid(1, len.next_multiple_of(2) + 18, (len, 1)),
        }
    }
}

pub fn all() -> Vec<Case> {
    use Op::*;
    const LARGE: [(u32, u32); 2] = [(1920, 1080), (7680, 4320)];
    let solid = |name, weights| Case {
        content: Content::Solid,
        weights,
        ..Case::new(name, Goal::OtherBytes)
    };
    let sprites = Case { content: Content::Sprites, ..Case::new("sprites", Goal::Sprites) };
    let screen = srgb(Layout::Bgra8, Alpha::Opaque);

    let mut cases = vec![
        Case::new("over", Goal::Over),
        Case { misalignment: 16, ..Case::new("over, 16 bytes off a cache line", Goal::None) },
    ];
    let others = [DstOver, SrcIn, DstIn, SrcOut, DstOut, SrcAtop, DstAtop, Xor, Plus];
    let division_free =
        [Multiply, Screen, Overlay, Darken, Lighten, HardLight, Difference, Exclusion];
    cases.extend(
        others
            .into_iter()
            .chain(division_free)
            .map(|op| Case { op, ..Case::new(op, Goal::OtherBytes) }),
    );
    cases.extend([
        solid("solid through a random mask", Weights::Random),
        solid("solid through a mask of glyphs", Weights::Glyphs),
        Case {
            calls: Calls::Cells,
            ..solid("solid through a mask, glyph by glyph", Weights::Glyphs)
        },
        Case {
            weights: Weights::Random,
            ..Case::new("image through a random mask", Goal::OtherBytes)
        },
        Case { opacity: 0.6, ..Case::new("image at opacity 0.6", Goal::OtherBytes) },
    ]);
    let hard = [ColorDodge, ColorBurn, SoftLight, Hue, Saturation, Color, Luminosity];
    cases.extend(hard.map(|op| Case { op, ..Case::new(op, Goal::HardModes) }));
    cases.extend([
        Case::new("straight over", Goal::Straight).formats(STRAIGHT, STRAIGHT),
        Case::new("sRGB over, premultiplied", Goal::Srgb).formats(SRGB, SRGB),
        Case::new("sRGB over, PNG on PNG", Goal::StraightSrgb).formats(PNG, PNG),
        Case::new("sRGB over, PNG on framebuffer", Goal::StraightSrgb).formats(screen, PNG),
        Case { goal: Goal::None, ..solid("sRGB solid through a mask of glyphs", Weights::Glyphs) }
            .formats(screen, screen),
        Case::new("f32 over", Goal::None).formats(FLOATS, FLOATS),
        Case { op: Src, ..Case::new("premultiply", Goal::Conversion) }.formats(BYTES, STRAIGHT),
        Case { op: Src, ..Case::new("unpremultiply", Goal::Conversion) }.formats(STRAIGHT, BYTES),
        sprites.clone(),
    ]);
    for size in LARGE {
        cases.push(sprites.clone().sized(size));
        cases.push(Case::new("over", Goal::BeyondCache).sized(size));
        cases.push(Case::new("f32 over", Goal::BeyondCache).formats(FLOATS, FLOATS).sized(size));
    }
    cases.extend([1, 4, 7, 16, 33, 64].map(|len| Case {
        calls: Calls::Spans(len),
        height: 12,
        ..Case::new(format!("span of {len}"), if len == 16 { Goal::Span } else { Goal::None })
    }));
    cases
}

pub fn from_file(path: &str) -> anyhow::Result<Case> {
    let image = image::open(path)?.into_rgba8();
    let case = Case::new(path, Goal::Sprites).sized(image.dimensions());
    Ok(Case { content: Content::File(image.into_raw()), ..case })
}
