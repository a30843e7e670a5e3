//! The mathematics in `f64`, straight from the definitions. It shares no code with the library.

pub mod operators;
pub mod storage;
pub mod video;

use crate::support::{
    job::{Content, Source},
    pixels::{MASK_IMAGE, mask_row_size},
    tree::Tree,
};
use overblend::{Format, MaskLayout, Op, Overlap};
use std::array::from_fn;

/// Premultiplied red, green, blue and alpha in linear light.
pub type Light = [f64; 4];

/// The weight of each channel at pixel `x` of a mask's row.
pub fn weights(layout: MaskLayout, row: &[u8], x: usize) -> [f64; 4] {
    let at = |bytes: [usize; 4], size: usize| bytes.map(|byte| row[size * x + byte]);
    let with_greatest = |[r, g, b, _]: [u8; 4]| [r, g, b, r.max(g).max(b)];
    let codes = match layout {
        MaskLayout::A1 => [255 * (row[x / 8] >> (7 - x % 8) & 1); 4],
        MaskLayout::A1Lsb => [255 * (row[x / 8] >> (x % 8) & 1); 4],
        MaskLayout::A4 => [17 * (row[x / 2] >> (4 - x % 2 * 4) & 15); 4],
        MaskLayout::A8 => [row[x]; 4],
        MaskLayout::Rgb8 => with_greatest(at([0, 1, 2, 2], 3)),
        MaskLayout::Rgbx8 => with_greatest(at([0, 1, 2, 2], 4)),
        MaskLayout::Rgba8 => at([0, 1, 2, 3], 4),
        MaskLayout::Bgra8 => at([2, 1, 0, 3], 4),
        _ => return [image_weight(layout, storage::decode(MASK_IMAGE, &row[4 * x..])); 4],
    };
    codes.map(|code| f64::from(code) / 255.0)
}

pub fn image_weight(layout: MaskLayout, [r, g, b, a]: Light) -> f64 {
    if layout == MaskLayout::Alpha {
        a
    } else {
        (0.2126 * r + 0.7152 * g + 0.0722 * b).clamp(0.0, 1.0)
    }
}

/// One pixel of a source, before its weights.
pub struct Sample {
    pub light: Light,
    mask: [f64; 4],
    coverage: [f64; 4],
    options: (Overlap, Op),
    keeps_alpha: bool,
}

impl Sample {
    /// Outside the source it is transparent.
    pub fn of(source: &Source, dst: Format, x: i64, y: i64) -> Self {
        let (width, recipe) = (source.width as usize, source.recipe);
        let (options, keeps_alpha) = ((recipe.overlap, recipe.blend), recipe.keeps_alpha);
        if !(0..source.width.into()).contains(&x) || !(0..source.height.into()).contains(&y) {
            return Self {
                light: [0.0; 4],
                mask: [1.0; 4],
                coverage: [1.0; 4],
                options,
                keeps_alpha,
            };
        }
        let (x, y) = (x as usize, y as usize);
        let weights = |layout: Option<MaskLayout>, bytes: &[u8]| {
            let Some(layout) = layout else { return [1.0; 4] };
            weights(layout, &bytes[y * mask_row_size(layout, width)..], x)
        };
        let light = match recipe.content {
            Content::Pixels(format) => storage::decode(
                format,
                &source.pixels[(y * width + x) * format.bytes_per_pixel()..],
            ),
            Content::Solid(color) => storage::decode_color(color, dst.transfer()),
        };
        let tint = recipe.tint.map_or([1.0; 4], |tint| storage::decode_color(tint, dst.transfer()));
        Self {
            light: from_fn(|i| light[i] * tint[i] * f64::from(recipe.opacity)),
            keeps_alpha,
            mask: weights(recipe.mask, &source.mask),
            coverage: weights(recipe.coverage, &source.coverage),
            options,
        }
    }

    /// Each channel sees the source scaled by its own weight.
    pub fn draw(&self, op: Op, d: Light, saturates: bool) -> Light {
        if !self.keeps_alpha {
            return self.draw_unlocked(op, d, saturates);
        }
        let [r, g, b] = operators::straight(d);
        let [r, g, b, _] = self.draw_unlocked(op, [r, g, b, 1.0], saturates || op == Op::Plus);
        [r, g, b, 1.0].map(|c| c * d[3])
    }

    fn draw_unlocked(&self, op: Op, d: Light, saturates: bool) -> Light {
        from_fn(|i| {
            let result =
                operators::with_options(op, self.options, self.light.map(|c| c * self.mask[i]), d)
                    [i];
            let result = if saturates { result.clamp(0.0, 1.0) } else { result };
            d[i] * (1.0 - self.coverage[i]) + result * self.coverage[i]
        })
    }
}

/// The value of `tree` at a pixel where the destination holds `d`.
pub fn evaluate(tree: &Tree, format: Format, d: Light, (x, y): (i64, i64)) -> Light {
    let value = |tree| evaluate(tree, format, d, (x, y));
    let sample = |source, left: i32, top: i32| {
        Sample::of(source, format, x - i64::from(left), y - i64::from(top))
    };
    match tree {
        Tree::Destination => d,
        Tree::Layer { source, x, y } => {
            sample(source, *x, *y).draw_unlocked(Op::Src, [0.0; 4], false)
        }
        Tree::Arithmetic { k, a, b } => operators::arithmetic(k.map(f64::from), value(a), value(b)),
        Tree::Unary { kind, factor, of } => operators::unary(*kind, f64::from(*factor), value(of)),
        Tree::Binary { op, src, dst } => match &**src {
            Tree::Layer { source, x, y } => sample(source, *x, *y).draw(*op, value(dst), false),
            src => operators::apply(*op, value(src), value(dst)),
        },
    }
}
