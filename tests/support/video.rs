//! A layer or a frame over a frame, with all their inputs.

use super::{
    dice::Dice,
    job::{Content, Recipe, Source},
    pixels::*,
};
use overblend::{video::*, *};

/// Planes with gaps between their rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Planes {
    pub format: FrameFormat,
    pub width: u32,
    pub height: u32,
    /// From the first sample of each to its last, and its stride. One of alpha may follow the rest.
    pub all: Vec<(Vec<u8>, usize)>,
}

impl Planes {
    /// Samples have any bits, so ten-bit ones may be beyond their range.
    pub fn new(
        dice: &mut Dice,
        format: FrameFormat,
        (width, height): (u32, u32),
        has_alpha: bool,
    ) -> Self {
        let is_clean = !dice.one_in(4);
        let plane = |index| {
            let (width, height, like) = format.layout.plane(index, width, height);
            let row = width as usize * like.bytes_per_pixel();
            let stride = row + dice.pick(&[0, 2, 6]);
            let len = stride * (height as usize - 1) + row;
            let mut bytes = match index == format.layout.planes() {
                true => any_weights(dice, len),
                false => (0..len).map(|_| dice.byte()).collect(),
            };
            for sample in bytes.chunks_mut(2).filter(|_| is_clean) {
                match format.layout {
                    FrameLayout::P010le => sample[0] &= 0xc0,
                    layout if layout.to_string().ends_with("10le") => sample[1] &= 3,
                    _ => {}
                }
            }
            (bytes, stride)
        };
        let all = (0..format.layout.planes() + usize::from(has_alpha)).map(plane).collect();
        Self { format, width, height, all }
    }

    pub fn frame(&self) -> Frame<'_> {
        let (planes, alpha) = self.all.split_at(self.format.layout.planes());
        let planes = planes.iter().map(|(bytes, stride)| (&bytes[..], *stride));
        let frame = Frame::new(planes, self.width, self.height, self.format).unwrap();
        alpha.iter().fold(frame, |frame, (bytes, stride)| frame.with_alpha(bytes, *stride).unwrap())
    }

    pub fn frame_mut(&mut self) -> FrameMut<'_> {
        let planes = self.all.iter_mut().map(|(bytes, stride)| (&mut bytes[..], *stride));
        FrameMut::new(planes, self.width, self.height, self.format).unwrap()
    }
}

pub fn any_frame_format(dice: &mut Dice) -> FrameFormat {
    let format = FrameFormat::new(dice.pick(FrameLayout::ALL)).with_matrix(dice.pick(Matrix::ALL));
    format.with_range(dice.pick(Range::ALL)).with_siting(dice.pick(Siting::ALL))
}

#[derive(Clone, Debug)]
pub enum Top {
    Layer(Source),
    Frame(Planes, f32),
}

#[derive(Clone, Debug)]
pub struct Shot {
    pub below: Planes,
    pub top: Top,
    pub at: (i32, i32),
}

impl Shot {
    pub fn any(dice: &mut Dice) -> Self {
        let (width, height) = dice.pick(&[(6, 6), (40, 7), (40, 7), (200, 5), (1300, 3)]);
        let mut size = || (1 + dice.below(width) as u32, 1 + dice.below(height) as u32);
        let (own, other, format) = (size(), size(), any_frame_format(dice));
        let below = Planes::new(dice, format, own, false);
        let mut offset =
            |len: u32| if dice.one_in(3) { 0 } else { dice.below(len as usize + 4) as i32 / 2 - 3 };
        let (x, y) = (offset(own.0), offset(own.1));
        let opacity = if dice.one_in(2) { dice.fraction() as f32 } else { 1.0 };
        if dice.one_in(4) {
            let (has_alpha, (across, down, _)) = (!dice.one_in(3), format.layout.plane(1, 2, 2));
            let at = (x & !(2 - across as i32), y & !(2 - down as i32));
            return Self {
                below,
                top: Top::Frame(Planes::new(dice, format, other, has_alpha), opacity),
                at,
            };
        }
        let quads = linear(dice.pick(&[Layout::Rgba8, Layout::Bgra8]), dice.pick(Alpha::ALL));
        let contents = [
            Content::Pixels(quads),
            Content::Solid(any_color(dice)),
            Content::Pixels(any_format(dice)),
        ];
        let masks =
            [MaskLayout::A8, MaskLayout::A8, MaskLayout::A1, MaskLayout::A4, MaskLayout::Luminance];
        let recipe = Recipe {
            opacity,
            mask: dice.one_in(2).then(|| dice.pick(&masks)),
            coverage: dice.one_in(5).then(|| dice.pick(&masks)),
            tint: dice.one_in(4).then(|| any_color(dice)),
            ..Recipe::plain(dice.pick(&contents))
        };
        let mut source = Source::new(dice, recipe, other.0 as usize, other.1 as usize);
        if dice.one_in(3) {
            // Long clear stretches are skipped.
            for bytes in [&mut source.pixels, &mut source.mask] {
                let (len, unit) =
                    (bytes.len(), (bytes.len() / (other.0 * other.1) as usize).max(1));
                bytes[dice.below(len + 1) / unit * unit..].fill(0);
            }
        }
        Self { below, top: Top::Layer(source), at: (x, y) }
    }

    pub fn draw(&self, frame: &mut FrameMut<'_>) {
        let (x, y) = self.at;
        match &self.top {
            Top::Layer(source) => frame.draw(source.layer().at(x, y)),
            Top::Frame(planes, opacity) => frame.draw_frame(&planes.frame(), x, y, *opacity),
        }
        .unwrap();
    }

    pub fn run(&self, backend: Backend) -> Planes {
        let mut planes = self.below.clone();
        self.draw(&mut planes.frame_mut().with_backend(backend));
        planes
    }

    pub fn describe(&self) -> String {
        let Planes { format, width, height, .. } = &self.below;
        let top = match &self.top {
            Top::Layer(source) => {
                format!("{}x{} of {:?}", source.width, source.height, source.recipe)
            }
            Top::Frame(top, opacity) => {
                format!("a frame of {}x{} by {opacity}", top.width, top.height)
            }
        };
        format!("{top} at {:?} on {width}x{height} of {format}", self.at)
    }

    pub fn assert_back_ends_agree(&self) {
        let expected = self.run(Backend::SCALAR);
        for backend in Backend::available() {
            assert!(self.run(backend) == expected, "{backend}: {}", self.describe());
        }
    }
}
