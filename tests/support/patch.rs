//! One layer on a rectangle, with gaps between the rows of everything.

use super::{
    dice::Dice,
    job::{Recipe, Source, any_op, assert_same_pixels},
    pixels::{any_format, any_pixels, with_plain_nans},
};
use overblend::{Backend, Format, ImageMut, Op};

#[derive(Clone, Debug)]
pub struct Patch {
    pub op: Op,
    pub format: Format,
    pub width: usize,
    pub height: usize,
    /// In bytes.
    pub stride: usize,
    /// From the first pixel to the last.
    pub dst: Vec<u8>,
    /// It is wider than the destination by `overhang`, and sticks out to the left.
    pub source: Source,
    pub overhang: usize,
}

impl Patch {
    pub fn new(
        dice: &mut Dice,
        op: Op,
        format: Format,
        recipe: Recipe,
        (width, height): (usize, usize),
    ) -> Self {
        let (size, overhang) = (format.bytes_per_pixel(), dice.pick(&[0, 1, 11]));
        let stride = (width + dice.pick(&[0, 1, 5])) * size;
        let dst = any_pixels(dice, format.layout(), stride / size * (height - 1) + width);
        let source = Source::new(dice, recipe, width + overhang, height);
        Self { op, format, width, height, stride, dst, source, overhang }
    }

    pub fn any(dice: &mut Dice) -> Self {
        let (op, format) = (any_op(dice), any_format(dice));
        let mut recipe = Recipe::any(dice, format);
        if dice.one_in(5) {
            recipe = Recipe { dithers: dice.one_in(2), ..recipe.with_options(dice, op) };
        }
        recipe = recipe.perhaps_tinted_or_locked(dice, op);
        // Narrow, glyph-like, and more than a chunk in either direction.
        let (width, height) = dice.pick(&[(4, 20), (20, 6), (20, 6), (70, 4), (40, 60), (1300, 2)]);
        let size = (1 + dice.below(width), 1 + dice.below(height));
        Self::new(dice, op, format, recipe, size)
    }

    /// Draws on `dst` in bands of so many rows.
    pub fn draw(
        &self,
        backend: Backend,
        dst: &mut [u8],
        source: overblend::Layer<'_>,
        rows: usize,
    ) {
        let (width, height) = (self.width as u32, self.height as u32);
        let mut image = ImageMut::with_stride(dst, width, height, self.stride, self.format)
            .unwrap()
            .with_backend(backend);
        for (top, mut band) in image.bands(rows as u32).unwrap() {
            band.composite(self.op, source.at(-(self.overhang as i32), -(top as i32))).unwrap();
        }
    }

    /// What the reference makes of it, a row at a time.
    pub fn expected(&self) -> Vec<u8> {
        let mut dst = self.dst.clone();
        self.draw(Backend::SCALAR, &mut dst, self.source.layer(), 1);
        with_plain_nans(self.format.layout(), dst)
    }

    pub fn assert_is(&self, expected: &[u8], backend: Backend, got: Vec<u8>) {
        let Self { op, format, width, height, source, .. } = self;
        assert_same_pixels(*format, &with_plain_nans(format.layout(), got), expected, || {
            format!("{backend}: {op} on {width}x{height} of {format} with {:?}", source.recipe)
        });
    }

    pub fn assert_back_ends_agree(&self) {
        let expected = self.expected();
        for backend in Backend::available() {
            let mut dst = self.dst.clone();
            self.draw(backend, &mut dst, self.source.layer(), self.height);
            self.assert_is(&expected, backend, dst);
        }
    }
}
