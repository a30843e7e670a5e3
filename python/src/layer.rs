//! `_layer.Placed`, whose images are indices into the inputs of a draw.

use crate::{
    memory::{Input, Refusal, Result},
    unknown,
};
use overblend::{Mask, Overlap};
use pyo3::prelude::*;

#[derive(Clone, Copy, FromPyObject)]
enum Channels {
    Codes((u8, u8, u8, u8)),
    Floats([f32; 4]),
}

#[derive(Clone, Copy, FromPyObject)]
struct Color {
    channels: Channels,
    premultiplied: bool,
}

impl From<Color> for overblend::Color {
    fn from(Color { channels, premultiplied }: Color) -> Self {
        let color = match channels {
            Channels::Codes((r, g, b, a)) => Self::rgba8(r, g, b, a),
            Channels::Floats(values) => values.into(),
        };
        if premultiplied { color.premultiplied() } else { color }
    }
}

/// An input, and what of it weighs.
type Weights = Option<(usize, String)>;

#[derive(FromPyObject)]
pub(crate) struct Layer {
    image: Option<usize>,
    color: Option<Color>,
    size: Option<(u32, u32)>,
    at: (i32, i32),
    opacity: f32,
    mask: Weights,
    coverage: Weights,
    clip: Weights,
    tint: Option<Color>,
    color_key: Option<Color>,
    overlap: String,
    blend: String,
    keep_alpha: bool,
    dither: bool,
    screen_door: bool,
    unbounded: bool,
}

impl Layer {
    pub(crate) fn build<'a>(&self, inputs: &[Input<'a>]) -> Result<overblend::Layer<'a>> {
        use overblend::Layer as Built;
        let input = |index: usize| inputs.get(index).ok_or_else(|| Refusal::new("no such input"));
        let mut layer = match (self.image, self.color, self.size) {
            (Some(index), ..) => Built::image(input(index)?.image()),
            (_, Some(color), Some((width, height))) => Built::rectangle(color, width, height),
            (_, Some(color), None) => Built::solid(color),
            _ => return Err(Refusal::new("a layer needs an image or a colour")),
        };
        let masks: [(_, fn(_, _) -> _); 3] = [
            (&self.mask, Built::mask),
            (&self.coverage, Built::coverage),
            (&self.clip, Built::clip),
        ];
        for (weights, set) in masks {
            let Some((index, kind)) = weights else { continue };
            let mask = match (input(*index)?, kind.as_str()) {
                (input, "alpha") => Mask::alpha(input.image())?,
                (input, "luminance") => Mask::luminance(input.image())?,
                (input, _) => input.as_weights()?,
            };
            layer = set(layer, mask);
        }
        let flags: [(_, fn(_) -> _); 4] = [
            (self.keep_alpha, Built::keep_alpha),
            (self.dither, Built::dither),
            (self.screen_door, Built::screen_door),
            (self.unbounded, Built::unbounded),
        ];
        layer = flags
            .into_iter()
            .fold(layer, |layer, (is_set, set)| if is_set { set(layer) } else { layer });
        layer = self.tint.map_or(layer, |tint| layer.tint(tint));
        layer = self.color_key.map_or(layer, |key| layer.color_key(key));
        let overlap = match self.overlap.as_str() {
            "uncorrelated" => Overlap::Uncorrelated,
            "disjoint" => Overlap::Disjoint,
            "conjoint" => Overlap::Conjoint,
            other => {
                return Err(unknown("overlap", other, "uncorrelated, disjoint or conjoint").into());
            }
        };
        Ok(layer
            .at(self.at.0, self.at.1)
            .opacity(self.opacity)
            .overlap(overlap)
            .blend(self.blend.parse()?))
    }
}
