//! What the gallery shows. Each tile starts as a green square, and most put a red disc on it.

use crate::support::{Picture, Stencil, edge};
use overblend::{
    Alpha, Color, Error, Expr, Format, Image, ImageMut, Layer, Layout, Mask, MaskLayout, Op,
    Overlap, Transfer,
};

pub(crate) const SIDE: u32 = 72;

type Draw = dyn Fn(&mut ImageMut<'_>, Image<'_>) -> Result<(), Error>;

pub(crate) struct Tile {
    pub(crate) label: String,
    /// Whether the shapes are in many colours, which the blend modes need to tell them apart.
    is_colorful: bool,
    /// Given the square to draw on, and the disc.
    draw: Box<Draw>,
}

impl Tile {
    pub(crate) fn draw(&self, transfer: Transfer) -> Result<Picture, Error> {
        let disc = Picture::paint(SIDE, SIDE, |x, y| {
            let [r, g, b] =
                if self.is_colorful { [250, (y * 3.2) as u8, 60] } else { [255, 24, 24] };
            [r, g, b, edge(23.0 - (x - 43.0).hypot(y - 43.0), 10.0)]
        });
        let mut square = Picture::paint(SIDE, SIDE, |x, y| {
            let [r, g, b] =
                if self.is_colorful { [30, (x * 4.0) as u8, 190] } else { [0, 220, 60] };
            [r, g, b, edge(22.0 - (x - 29.0).abs().max((y - 29.0).abs()), 5.0)]
        });
        (self.draw)(&mut square.view_mut(transfer)?, disc.view(transfer)?)?;
        Ok(square)
    }
}

fn tile(
    label: impl ToString,
    draw: impl Fn(&mut ImageMut<'_>, Image<'_>) -> Result<(), Error> + 'static,
) -> Tile {
    Tile { label: label.to_string(), is_colorful: false, draw: Box::new(draw) }
}

pub(crate) fn sections() -> [(&'static str, Vec<Tile>); 5] {
    let operator = |&op: &Op| tile(op, move |square, disc| square.composite(op, disc.into()));
    let (porter_duff, others) = Op::ALL.split_at(13);
    let algebra = tile("(A xor B) in A", |square, disc| {
        square.render(&Expr::from(disc).xor(Expr::destination()).inside(disc))
    });
    [
        ("Porter-Duff", porter_duff.iter().map(operator).chain([algebra]).collect()),
        (
            "Arithmetic and blend modes",
            others.iter().map(|op| Tile { is_colorful: true, ..operator(op) }).collect(),
        ),
        ("Overlap, modes under operators, and more masks", options()),
        ("Sources, masks and unary operators", effects()),
        ("Formats", formats()),
    ]
}

fn options() -> Vec<Tile> {
    let overlap = |label, overlap| {
        tile(label, move |square, disc| {
            square.composite(Op::Xor, Layer::image(disc).opacity(0.6).overlap(overlap))
        })
    };
    let pattern = |label, layout, bytes: [u8; 4]| {
        tile(label, move |square, disc| {
            let weights = bytes.repeat((SIDE * SIDE) as usize);
            let mask = Mask::with_stride(&weights, SIDE, SIDE, 4 * SIDE as usize, layout)?;
            square.composite(Op::SrcOver, Layer::image(disc).mask(mask))
        })
    };
    let dither = tile("4444, dithered", |square, disc| {
        let mut pixels = vec![0u16; (SIDE * SIDE) as usize];
        let format = Format::new(Layout::Argb4444, Alpha::Straight, square.format().transfer());
        let mut panel = ImageMut::new(&mut pixels, SIDE, SIDE, format)?;
        panel.render(&Expr::from(Layer::image(disc).dither()).over(square.as_image()))?;
        square.convert_from(panel.as_image())
    });
    let colorful = [
        tile("multiply, src-atop", |square, disc| {
            square.composite(Op::SrcAtop, Layer::image(disc).blend(Op::Multiply))
        }),
        tile("SVG arithmetic", |square, disc| {
            square.render(&Expr::from(disc).arithmetic(Expr::destination(), [0.5, 0.5, 0.5, 0.0]))
        }),
        dither,
        tile("alpha as a mask", |square, disc| {
            square.composite(Op::SrcOver, Layer::solid(Color::BLACK).mask(Mask::alpha(disc)?))
        }),
        tile("luminance as a mask", |square, disc| {
            square.composite(Op::SrcOver, Layer::solid(Color::BLACK).mask(Mask::luminance(disc)?))
        }),
        tile("multiply, keep_alpha", |square, disc| {
            square.composite(Op::Multiply, Layer::image(disc).keep_alpha())
        }),
        tile("over, keep_alpha", |square, disc| {
            square.composite(Op::SrcOver, Layer::image(disc).keep_alpha())
        }),
        tile("tint", |square, disc| {
            square.composite(Op::SrcOver, Layer::image(disc).tint([90, 255, 255, 220]))
        }),
        tile("flipped", |square, disc| square.composite(Op::SrcOver, disc.flipped().into())),
    ];
    let others = [
        overlap("xor, uncorrelated", Overlap::Uncorrelated),
        overlap("xor, disjoint", Overlap::Disjoint),
        overlap("xor, conjoint", Overlap::Conjoint),
        tile("clip", |square, disc| {
            square.composite(Op::SrcOver, Layer::image(disc).at(-14, 0).clip(Mask::alpha(disc)?))
        }),
        pattern("4-bit mask", MaskLayout::A4, [0x13, 0x57, 0x9b, 0xdf]),
        pattern("1-bit, lowest first", MaskLayout::A1Lsb, [0x07, 0x1f, 0x07, 0x1f]),
        pattern("BGRA mask", MaskLayout::Bgra8, [0, 0, 255, 255]),
        pattern("RGBX mask", MaskLayout::Rgbx8, [0, 255, 255, 0]),
    ];
    others.into_iter().chain(colorful.map(|tile| Tile { is_colorful: true, ..tile })).collect()
}

fn effects() -> Vec<Tile> {
    let ramp = || Stencil::paint(SIDE, SIDE, |x, _| edge(x - 38.0, 40.0));
    vec![
        tile("opacity 0.5", |square, disc| {
            square.composite(Op::SrcOver, Layer::image(disc).opacity(0.5))
        }),
        tile("solid, 8-bit mask", move |square, _| {
            square.composite(Op::SrcOver, Layer::solid([255, 24, 24, 255]).mask(ramp().mask()?))
        }),
        tile("src, mask", move |square, disc| {
            square.composite(Op::Src, Layer::image(disc).mask(ramp().mask()?))
        }),
        tile("src, coverage", move |square, disc| {
            square.composite(Op::Src, Layer::image(disc).coverage(ramp().mask()?))
        }),
        tile("1-bit mask", |square, disc| {
            let stripes = [0b1111_1000; (SIDE * SIDE / 8) as usize];
            square.composite(Op::SrcOver, Layer::image(disc).mask(Mask::a1(&stripes, SIDE, SIDE)?))
        }),
        tile("per-channel mask", |square, _| {
            let panes = Picture::paint(SIDE, SIDE, |x, y| {
                [edge(x - 36.0, 30.0), edge(y - 36.0, 30.0), edge(36.0 - x, 30.0), 200]
            });
            square.composite(
                Op::SrcOver,
                Layer::solid(Color::BLACK).mask(Mask::rgba8(
                    panes.pixels.as_flattened(),
                    SIDE,
                    SIDE,
                )?),
            )
        }),
        tile("src-in, bounded", |square, disc| {
            square.composite(Op::SrcIn, Layer::image(disc).at(20, 0))
        }),
        tile("src-in, unbounded", |square, disc| {
            square.composite(Op::SrcIn, Layer::image(disc).at(20, 0).unbounded())
        }),
        tile("colour key", |square, _| {
            const KEY: [u8; 4] = [255, 0, 255, 255];
            let sprite = Picture::paint(SIDE, SIDE, |x, y| {
                if (x - 43.0).abs() + (y - 43.0).abs() < 24.0 { [255, 24, 24, 255] } else { KEY }
            });
            square.composite(
                Op::SrcOver,
                Layer::image(sprite.view(square.format().transfer())?).color_key(KEY),
            )
        }),
        tile("screen door", |square, disc| {
            square.composite(Op::SrcOver, Layer::image(disc).opacity(0.7).screen_door())
        }),
        tile("darken 0.4", |square, _| square.darken(0.4)),
        tile("dissolve 0.4", |square, _| square.dissolve(0.4)),
        tile("opaque 0.75", |square, _| square.opaque(0.75)),
        tile("cross-dissolve", |square, disc| {
            square.render(&Expr::destination().cross_dissolve(disc, 0.5))
        }),
    ]
}

fn formats() -> Vec<Tile> {
    // Converts the square to a format, draws the disc on that, and converts it back.
    let by_way_of = |label: String, format: Box<dyn Fn(Transfer) -> Result<Format, Error>>| {
        tile(label, move |square, disc| {
            let mut bytes = vec![0u8; (16 * SIDE * SIDE) as usize];
            let mut other =
                ImageMut::new(&mut bytes, SIDE, SIDE, format(square.format().transfer())?)?;
            other.convert_from(square.as_image())?;
            other.composite(Op::SrcOver, disc.into())?;
            square.convert_from(other.as_image())
        })
    };
    let layout = |&layout: &Layout| {
        by_way_of(
            layout.to_string(),
            Box::new(move |transfer| Ok(Format::new(layout, Alpha::Straight, transfer))),
        )
    };
    let alpha = |label: &str, alpha| {
        by_way_of(
            label.into(),
            Box::new(move |transfer| Ok(Format::new(Layout::Rgba8, alpha, transfer))),
        )
    };
    let gamma = |transfer| {
        let transfer = if transfer == Transfer::Srgb { Transfer::gamma(2.2)? } else { transfer };
        Ok(Format::new(Layout::Rgba8, Alpha::Straight, transfer))
    };
    let others = [
        alpha("premultiplied", Alpha::Premultiplied),
        alpha("premult. encoded", Alpha::PremultipliedEncoded),
        alpha("opaque", Alpha::Opaque),
        by_way_of("gamma 2.2".into(), Box::new(gamma)),
    ];
    Layout::ALL.iter().map(layout).chain(others).collect()
}
