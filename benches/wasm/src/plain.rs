//! Jobs, with the loops that a user would write for them: a channel at a time, and for some, two
//! channels in a `u32`.

use core::{array::from_fn, hint::black_box, iter::zip};
use overblend::{Alpha, Error, Format, Image, Layer, Layout, Mask, Op, Transfer};

/// Takes a row of the destination, the source and the mask.
pub type Row = fn(&mut [u32], &[u32], &[u8]);

pub struct Job {
    pub name: &'static str,
    pub op: Op,
    pub dst: Format,
    pub src: Format,
    pub color: Option<[u8; 4]>,
    pub has_mask: bool,
    pub opacity: f32,
    pub loops: &'static [Row],
}

impl Job {
    pub fn layer<'a>(
        &self,
        (width, height): (u32, u32),
        src: &'a [u32],
        mask: &'a [u8],
    ) -> Result<Layer<'a>, Error> {
        let layer = match self.color {
            Some(color) => Layer::rectangle(color, width, height),
            None => Layer::image(Image::new(src, width, height, self.src)?),
        };
        let layer = if self.has_mask { layer.mask(Mask::a8(mask, width, height)?) } else { layer };
        Ok(layer.opacity(self.opacity))
    }
}

pub fn draw(row: Row, (width, height): (u32, u32), dst: &mut [u32], src: &[u32], mask: &[u8]) {
    let (width, words) = (width as usize, dst.len() / height as usize);
    for (dst, (src, mask)) in zip(dst.chunks_mut(words), zip(src.chunks(width), mask.chunks(width)))
    {
        black_box(row)(dst, src, mask);
    }
}

/// The greatest difference in a channel's codes.
pub fn distance(format: Format, a: &[u32], b: &[u32]) -> u32 {
    let fields: &[(u32, u32)] = match format.layout() {
        Layout::Rgb565 => &[(0, 31), (5, 63), (11, 31), (16, 31), (21, 63), (27, 31)],
        _ => &[(0, 255), (8, 255), (16, 255), (24, 255)],
    };
    let each = |(a, b): (&u32, &u32)| {
        fields.iter().map(|(shift, max)| (a >> shift & max).abs_diff(b >> shift & max)).max()
    };
    zip(a, b).filter_map(each).max().unwrap_or_default()
}

const PREMULTIPLIED: Format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
const STRAIGHT: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
const PANEL: Format = Format::new(Layout::Rgb565, Alpha::Opaque, Transfer::Linear);
const INK: [u8; 4] = [0x20, 0x60, 0xc0, 0xff];
const TINT: [u8; 4] = [0x20, 0x60, 0xc0, 0x99];
/// The same, premultiplied.
const TINT_PIXEL: u32 = 0x9973_3a13;
const FADE: u32 = 153;

const fn job(name: &'static str, op: Op, loops: &'static [Row]) -> Job {
    Job {
        name,
        op,
        dst: PREMULTIPLIED,
        src: PREMULTIPLIED,
        color: None,
        has_mask: false,
        opacity: 1.0,
        loops,
    }
}

/// A [`Row`] that makes each pixel of the source's, the mask's weight and its own.
macro_rules! row {
    (|$s:pat_param, $m:pat_param, $d:pat_param| $pixel:expr) => {
        |dst, src, mask| {
            for (pixel, (&$s, &weight)) in zip(dst, zip(src, mask)) {
                let ($m, $d) = (u32::from(weight), *pixel);
                *pixel = $pixel;
            }
        }
    };
}

/// Both ways to draw a premultiplied pixel over.
macro_rules! over {
    (|$s:pat_param, $m:pat_param| $by_channel:expr, $by_pair:expr) => {
        &[
            row!(|$s, $m, d| channels([$by_channel, d], |s, sa, d, _| s + div255(d * (255 - sa)))),
            row!(|$s, $m, d| {
                let s = $by_pair;
                s.wrapping_add(scale(d, 255 - (s >> 24)))
            }),
        ]
    };
}

pub const JOBS: [Job; 14] = [
    job("over", Op::SrcOver, over!(|s, _| s, s)),
    Job {
        color: Some(INK),
        has_mask: true,
        ..job(
            "text",
            Op::SrcOver,
            &[
                row!(|_, m, d| channels([u32::from_le_bytes(INK), d], |s, _, d, _| div255(
                    s * m as u16 + d * (255 - m as u16)
                ))),
                row!(|_, m, d| pairs(|shift| (u32::from_le_bytes(INK) >> shift & EVEN) * m
                    + (d >> shift & EVEN) * (255 - m))),
            ],
        )
    },
    job(
        "multiply",
        Op::Multiply,
        &[row!(|s, _, d| channels([s, d], |s, sa, d, da| div255(
            s * (255 - da + d) + d * (255 - sa)
        )))],
    ),
    Job {
        dst: STRAIGHT,
        src: STRAIGHT,
        ..job("straight over", Op::SrcOver, &[row!(|s, _, d| straight_over(s, d))])
    },
    Job {
        src: STRAIGHT,
        ..job(
            "straight on premultiplied",
            Op::SrcOver,
            &[
                row!(|s, _, d| channels([s | 255 << 24, d], |c, _, d, _| div255(
                    c * (s >> 24) as u16 + d * (255 - (s >> 24) as u16)
                ))),
                row!(|s, _, d| pairs(|shift| ((s | 255 << 24) >> shift & EVEN) * (s >> 24)
                    + (d >> shift & EVEN) * (255 - (s >> 24)))),
            ],
        )
    },
    Job {
        color: Some(TINT),
        ..job("a translucent colour", Op::SrcOver, over!(|_, _| TINT_PIXEL, TINT_PIXEL))
    },
    Job {
        color: Some(TINT),
        has_mask: true,
        ..job(
            "translucent text",
            Op::SrcOver,
            over!(|_, m| weigh(TINT_PIXEL, m), scale(TINT_PIXEL, m)),
        )
    },
    Job {
        opacity: 0.6,
        ..job("over with opacity", Op::SrcOver, over!(|s, _| weigh(s, FADE), scale(s, FADE)))
    },
    Job {
        has_mask: true,
        ..job("over through a mask", Op::SrcOver, over!(|s, m| weigh(s, m), scale(s, m)))
    },
    job("plus", Op::Plus, &[row!(|s, _, d| channels([s, d], |s, _, d, _| (s + d).min(255)))]),
    job(
        "dst-in",
        Op::DstIn,
        &[row!(|s, _, d| weigh(d, s >> 24)), row!(|s, _, d| scale(d, s >> 24))],
    ),
    job(
        "screen",
        Op::Screen,
        &[row!(|s, _, d| channels([s, d], |s, _, d, _| s + div255(d * (255 - s))))],
    ),
    Job { dst: PANEL, ..job("over on 565", Op::SrcOver, &[over_565]) },
    Job {
        dst: PANEL,
        color: Some(INK),
        has_mask: true,
        ..job("text on 565", Op::SrcOver, &[text_565])
    },
];

const EVEN: u32 = 0x00ff_00ff;

#[inline(always)]
fn div255(x: u16) -> u16 {
    (x + 128 + ((x + 128) >> 8)) >> 8
}

/// `f` takes a channel of the source and its alpha, and the same of the destination.
#[inline(always)]
fn channels(pixels: [u32; 2], f: impl Fn(u16, u16, u16, u16) -> u16) -> u32 {
    let (s, d) = (pixels[0].to_le_bytes(), pixels[1].to_le_bytes());
    let channel = |i: usize| f(s[i].into(), s[3].into(), d[i].into(), d[3].into()) as u8;
    u32::from_le_bytes([channel(0), channel(1), channel(2), channel(3)])
}

#[inline(always)]
fn weigh(pixel: u32, weight: u32) -> u32 {
    channels([pixel, 0], |c, _, _, _| div255(c * weight as u16))
}

/// `products` gives those of the two channels that lie so many bits up.
#[inline(always)]
fn pairs(products: impl Fn(u32) -> u32) -> u32 {
    let (even, odd) = (products(0) + 0x0080_0080, products(8) + 0x0080_0080);
    (even + (even >> 8 & EVEN)) >> 8 & EVEN | (odd + (odd >> 8 & EVEN)) & !EVEN
}

#[inline(always)]
fn scale(pixel: u32, weight: u32) -> u32 {
    pairs(|shift| (pixel >> shift & EVEN) * weight)
}

#[inline(always)]
fn straight_over(s: u32, d: u32) -> u32 {
    let (s, d) = (s.to_le_bytes(), d.to_le_bytes());
    let (above, below) = (u32::from(s[3]) * 255, u32::from(d[3]) * u32::from(!s[3]));
    let alpha = above + below;
    u32::from_le_bytes(from_fn(|i| match i {
        3 => div255(alpha as u16) as u8,
        _ => ((u32::from(s[i]) * above + u32::from(d[i]) * below + alpha / 2) / alpha.max(1)) as u8,
    }))
}

fn over_565(dst: &mut [u32], src: &[u32], _: &[u8]) {
    for (d, s) in zip(bytemuck::cast_slice_mut::<_, u16>(dst), src) {
        let rest = 255 - (s >> 24) as u16;
        let field = |byte: u32, shift: u16, max: u16| {
            div255((s >> byte & 255) as u16 * max + (*d >> shift & max) * rest) << shift
        };
        *d = field(0, 11, 31) | field(8, 5, 63) | field(16, 0, 31);
    }
}

fn text_565(dst: &mut [u32], _: &[u32], mask: &[u8]) {
    for (d, &m) in zip(bytemuck::cast_slice_mut::<_, u16>(dst), mask) {
        let m = u16::from(m);
        let field = |ink: u16, shift: u16, max: u16| {
            div255((*d >> shift & max) * (255 - m) + ink * m) << shift
        };
        *d = field(4, 11, 31) | field(24, 5, 63) | field(23, 0, 31);
    }
}
