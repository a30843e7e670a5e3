//! Every way to draw, on a small stack. `.ci/package` builds it without optimisation.

use overblend::*;

const FORMATS: [&str; 6] = [
    "bgra8/premultiplied/linear",
    "rgb565/opaque/linear",
    "rgba8/straight/srgb",
    "bgra8/premultiplied-encoded/srgb",
    "rgba8/straight/gamma-2",
    "rgba-f16/straight/gamma-2",
];

fn draw() -> Result<(), Error> {
    let (art, mut pixels) = (vec![0x3cu8; 4 * 256 * 128], vec![0u8; 4 * 256 * 128]);
    let mask = Mask::rgb8(&art, 130, 40)?;
    for name in FORMATS {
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
    // Some back ends run a narrower one's loops here, whose vectors hold no whole pixel.
    for backend in Backend::available() {
        let (mut row, format) = ([[0u16; 4]; 9], "rgba16/straight/linear".parse()?);
        let mut frame = ImageMut::new(&mut row, 9, 1, format)?.with_backend(backend);
        frame.composite(Op::Src, Layer::solid([1, 2, 3, 255]))?;
        assert_eq!(row, [[257, 514, 771, 65535]; 9], "{backend}");
    }
    // This one is large enough to fill a table.
    let cairo = Image::new(&art, 256, 128, "bgra8/premultiplied-encoded/srgb".parse()?)?;
    ImageMut::new(&mut pixels, 256, 128, "rgba8/premultiplied/srgb".parse()?)?.convert_from(cairo)
}

fn main() {
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(draw);
    thread.expect("a thread starts").join().expect("it ends").expect("the drawing is valid");
}
