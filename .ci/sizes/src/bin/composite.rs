//! One call, which might be asked to draw anything.

use overblend::{Alpha, Error, Format, Image, ImageMut, Layout, Op, Transfer};
use std::hint::black_box;

const SCREEN: Format = Format::new(Layout::Bgra8, Alpha::Premultiplied, Transfer::Linear);

fn draw(frame: &mut [u32], sprite: &[u32]) -> Result<(), Error> {
    let sprite = Image::new(sprite, 8, 8, black_box(SCREEN))?;
    ImageMut::new(frame, 8, 8, black_box(SCREEN))?
        .composite(black_box(Op::SrcOver), black_box(sprite.into()))
}

fn main() {
    black_box(draw(&mut black_box(vec![0; 64]), &black_box(vec![0; 64])).is_ok());
}
