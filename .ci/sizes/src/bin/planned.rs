//! Two planned kernels: text on 565, and a premultiplied sprite.

use overblend::{planned::Kernel, *};
use std::hint::black_box;

const PANEL: Format = Format::new(Layout::Rgb565, Alpha::Opaque, Transfer::Linear);
const SCREEN: Format = Format::new(Layout::Bgra8, Alpha::Premultiplied, Transfer::Linear);
const TEXT: Kernel = Kernel::color(Op::SrcOver, PANEL).mask(MaskLayout::A8);
const SPRITE: Kernel = Kernel::image(Op::SrcOver, SCREEN, SCREEN);

fn draw(frame: &mut [u32], art: &[u8]) -> Result<(), Error> {
    let text = Layer::solid(Color::WHITE).mask(Mask::a8(art, 8, 8)?);
    TEXT.draw(&mut ImageMut::new(frame, 8, 8, PANEL)?, black_box(text))?;
    let sprite = Layer::image(Image::new(art, 8, 8, SCREEN)?);
    SPRITE.draw(&mut ImageMut::new(frame, 8, 8, SCREEN)?, black_box(sprite))
}

fn main() {
    black_box(draw(&mut black_box(vec![0; 64]), &black_box(vec![0; 256])).is_ok());
}
