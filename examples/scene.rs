//! Builds a small scene as one expression, and renders it in one pass.
//!
//! ```text
//! cargo run --release --example scene [-- OUT.png]
//! ```

mod support;

use overblend::{Expr, Layer, Op, Transfer};
use support::{Picture, Result, Stencil, edge};

const WIDTH: u32 = 480;
const HEIGHT: u32 = 270;

fn disc(radius: u32, softness: f32) -> Stencil {
    let center = radius as f32;
    Stencil::paint(2 * radius, 2 * radius, |x, y| {
        edge(center - softness / 2.0 - (x - center).hypot(y - center), softness)
    })
}

fn main() -> Result {
    let sky = Picture::paint(WIDTH, HEIGHT, |_, y| {
        [(10.0 + y * 0.35) as u8, (14.0 + y * 0.12) as u8, (48.0 + y * 0.2) as u8, 255]
    });
    let ridge = Stencil::paint(WIDTH, HEIGHT, |x, y| {
        edge(y - 205.0 - 22.0 * (x / 53.0).sin() - 9.0 * (x / 17.0).cos(), 1.0)
    });
    let (moon, halo, star) = (disc(40, 1.0), disc(110, 105.0), disc(2, 2.0));
    let (moon, halo, star) = (moon.mask()?, halo.mask()?, star.mask()?);
    let moonlight = Layer::solid([255, 244, 214, 255]);

    // A crescent is one disc outside another.
    let crescent =
        Expr::from(moonlight.mask(moon).at(320, 40)).outside(moonlight.mask(moon).at(300, 30));
    // With no alpha left, the halo adds light and hides nothing.
    let glow = Expr::from(moonlight.mask(halo).at(250, -30)).opaque(0.0).darken(0.06);
    let stars = (1..120).map(|i| {
        (
            Op::Plus,
            moonlight
                .mask(star)
                .at(i * i * 37 % 479, i * i * 91 % 191)
                .opacity(0.1 + (i % 7) as f32 / 8.0),
        )
    });
    let hills = Layer::solid([8, 14, 24, 255]).mask(ridge.mask()?);

    let night = Expr::from(sky.view(Transfer::Srgb)?).stack(stars);
    let scene = Expr::from(hills).over(crescent).over(glow).over(night);

    let mut picture = Picture::paint(WIDTH, HEIGHT, |_, _| [0; 4]);
    picture.view_mut(Transfer::Srgb)?.render(&scene)?;
    picture.save("scene.png")
}
