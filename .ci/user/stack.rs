//! Every way to draw, on a small stack. `.ci/package` builds it without optimisation.

use overblend::*;

fn draw() -> Result<(), Error> {
    let (art, mut pixels) = (vec![0x3cu8; 16 * 130 * 40], vec![0u8; 16 * 130 * 40]);
    let mask = Mask::rgb8(&art, 130, 40)?;
    for name in ["bgra8/premultiplied/linear", "rgba8/straight/srgb", "rgba-f16/straight/gamma-2"] {
        let format = name.parse()?;
        let image = Image::new(&art, 130, 40, format)?;
        for backend in Backend::available() {
            let mut frame = ImageMut::new(&mut pixels, 130, 40, format)?.with_backend(backend);
            frame.convert_from(image)?;
            for op in [Op::SrcOver, Op::Xor, Op::Hue] {
                frame.composite(op, image.into())?;
                frame.composite(op, Layer::image(image).mask(mask).coverage(mask).opacity(0.5))?;
            }
            frame.dissolve(0.5)?;
            frame.convert_in_place(format)?;
            frame.render(&Expr::from(image).xor(image).over(Expr::destination()))?;
        }
    }
    Ok(())
}

fn main() {
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(draw);
    thread.expect("a thread starts").join().expect("it ends").expect("the drawing is valid");
}
