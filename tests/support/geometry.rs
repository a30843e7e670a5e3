//! Sizes, strides, sub-views and offsets out to the integer limits, against a naive clipper.

use super::{dice::Dice, pixels::linear};
use overblend::{
    Alpha, Color, ErrorKind, Format, Image, ImageMut, Layer, Layout, Mask, MaskLayout, Op,
};

const BUFFER: usize = 4096;

/// A claim about a buffer, and a rectangle within that. Either may be wrong.
#[derive(Clone, Copy, Debug)]
struct Claim {
    width: u32,
    height: u32,
    stride: usize,
    bits_per_pixel: u128,
    part: [u32; 4],
}

fn extent(dice: &mut Dice, usual_limit: u32) -> u32 {
    if dice.one_in(24) {
        dice.pick(&[0, u32::MAX, u32::MAX - 1, 1 << 31, 1 << 30, 1 << 28, 1 << 16])
    } else {
        dice.below(usual_limit.min(40) as usize + 1) as u32
    }
}

fn offset(dice: &mut Dice) -> i32 {
    if dice.one_in(12) {
        dice.pick(&[i32::MIN, i32::MIN + 1, i32::MAX, i32::MAX - 3])
    } else {
        dice.below(24) as i32 - 12
    }
}

impl Claim {
    fn any(dice: &mut Dice, bits_per_pixel: u128) -> Self {
        let (width, height) = (extent(dice, 40), extent(dice, 12));
        let row = (u128::from(width) * bits_per_pixel).div_ceil(8) as usize;
        let stride = match dice.below(24) {
            0 => dice.pick(&[0, usize::MAX, usize::MAX / 2 + 1, row.wrapping_sub(1)]),
            1..12 => row,
            _ => row.wrapping_add(dice.below(9)),
        };
        let (x, y) = (extent(dice, width / 3), extent(dice, height / 3));
        let part = match dice.below(8) {
            0..3 => [0, 0, width, height],
            3 => [x, y, extent(dice, width), extent(dice, height)],
            _ => [x, y, width.saturating_sub(x), height.saturating_sub(y)],
        };
        Self { width, height, stride, bits_per_pixel, part }
    }

    fn expected(&self) -> Result<(), ErrorKind> {
        let [width, height, stride] = [self.width.into(), self.height.into(), self.stride as u128];
        let row = (width * self.bits_per_pixel).div_ceil(8);
        let [x, y, w, h] = self.part.map(u128::from);
        if width > 0 && height > 0 {
            let needed = stride * (height - 1) + row;
            if row <= usize::MAX as u128 && stride < row {
                return Err(ErrorKind::StrideTooShort);
            } else if needed > usize::MAX as u128 {
                return Err(ErrorKind::SizeOverflow);
            } else if needed > BUFFER as u128 {
                return Err(ErrorKind::BufferTooShort);
            }
        }
        if x + w > width || y + h > height { Err(ErrorKind::OutOfBounds) } else { Ok(()) }
    }

    /// The bit at which a pixel of the part starts, if it has that pixel.
    fn bit(&self, x: i64, y: i64) -> Option<usize> {
        let [left, top, width, height] = self.part.map(i64::from);
        ((0..width).contains(&x) && (0..height).contains(&y)).then(|| {
            (top + y) as usize * self.stride * 8
                + (left + x) as usize * self.bits_per_pixel as usize
        })
    }

    /// Checks that a view was made, or refused, as it should be.
    fn check<T>(&self, view: Result<T, overblend::Error>) -> Option<T> {
        assert_eq!(
            view.as_ref().map(|_| ()).map_err(|error| error.kind()),
            self.expected(),
            "{self:?}"
        );
        view.ok()
    }
}

/// Copies an image, or fills a colour through a 1-bit mask. Returns whether a pixel was drawn.
pub fn check_clipping(dice: &mut Dice) -> bool {
    let format: Format = linear(
        dice.pick(&[Layout::Rgba8, Layout::A8, Layout::GrayAlpha8, Layout::Rgba16]),
        Alpha::Premultiplied,
    );
    let size = format.bytes_per_pixel();
    let (uses_mask, is_unbounded, renders) = (dice.one_in(3), dice.one_in(3), dice.one_in(4));
    let to = Claim::any(dice, 8 * size as u128);
    let from = Claim::any(dice, if uses_mask { 1 } else { 8 * size as u128 });
    let (x, y) = (offset(dice), offset(dice));
    let source: Vec<u8> = (0..BUFFER).map(|i| (i * 37 + i / 256) as u8).collect();
    let mut pixels = vec![0xa5; BUFFER];

    let [left, top, width, height] = from.part;
    let layer = if uses_mask {
        let mask = Mask::with_stride(&source, from.width, from.height, from.stride, MaskLayout::A1);
        from.check(mask.and_then(|mask| mask.sub_mask(left, top, width, height)))
            .map(|mask| Layer::solid(Color::WHITE).mask(mask))
    } else {
        let image = Image::with_stride(&source, from.width, from.height, from.stride, format);
        from.check(image.and_then(|image| image.sub_image(left, top, width, height)))
            .map(Layer::image)
    };
    let Some(layer) = layer.map(|layer| layer.at(x, y)) else { return false };

    let [left, top, width, height] = to.part;
    let drawn = ImageMut::with_stride(&mut pixels, to.width, to.height, to.stride, format)
        .and_then(|mut image| {
            let mut part = image.sub_image(left, top, width, height)?;
            if renders {
                part.render(&layer.into())
            } else {
                part.composite(Op::Src, if is_unbounded { layer.unbounded() } else { layer })
            }
        });

    let mut expected = vec![0xa5; BUFFER];
    let mut drew = false;
    if to.check(drawn).is_some() && width > 0 {
        for (row, column) in (0..i64::from(height))
            .flat_map(|row| (0..i64::from(width)).map(move |column| (row, column)))
        {
            let pixel = &mut expected[to.bit(column, row).unwrap() / 8..][..size];
            let bit = from.bit(column - i64::from(x), row - i64::from(y));
            drew |= bit.is_some();
            match bit {
                Some(bit) if uses_mask => pixel.fill(0xff * (source[bit / 8] >> (7 - bit % 8) & 1)),
                Some(bit) => pixel.copy_from_slice(&source[bit / 8..][..size]),
                None if is_unbounded || renders => pixel.fill(0),
                None => {}
            }
        }
    }
    assert!(pixels == expected, "{from:?} at ({x}, {y}) on {to:?}, {format}");
    drew
}
