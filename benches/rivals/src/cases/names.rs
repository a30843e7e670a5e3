//! Jobs, named as in pixman's lowlevel-blt-bench: operator, source, weight if any, destination.
//!
//! `n` is a translucent colour, or as a weight, opacity; `N` is an opaque colour; `8` is A8; `x888`
//! is opaque; `0888` is three bytes; `ca` is a per-channel mask.

use crate::support::{dice::Dice, pixels::linear};
use overblend::{Alpha, Format, Layout, MaskLayout, Op, Transfer};

/// Solid sources, as straight RGBA.
pub const INK: [u8; 4] = [0x20, 0x60, 0xc0, 0xff];
pub const TINT: [u8; 4] = [0x20, 0x60, 0xc0, 0x99];

/// Every job of pixman's benchmark whose formats overblend has, and a few that Cairo also asks for.
pub const LIST: &str = "
    add_8_8_8 add_n_8_8 add_n_8_8888 add_n_8_x888 add_n_8_0565 add_n_8_1555 add_n_8 add_n_8888
    add_n_x888 add_n_0565 add_n_1555 add_8_8 add_x888_x888 add_8888_8888 add_8888_0565
    add_8888_1555 add_0565_0565 add_1555_1555 in_n_8_8 in_8_8 src_n_0565 src_n_1555 src_n_x888
    src_n_8888 src_8888_0565 src_0565_8888 src_0888_0565 src_0888_8888 src_0888_x888 src_x888_x888
    src_x888_8888 src_8888_8888 src_0565_0565 src_1555_0565 src_0565_1555 src_8_8 src_n_8
    src_n_8_0565 src_n_8_1555 src_n_8_x888 src_n_8_8888 src_8888_8_0565 src_0888_8_0565
    src_0888_8_8888 src_0888_8_x888 src_x888_8_x888 src_x888_8_8888 src_0565_8_0565
    src_1555_8_0565 src_0565_8_1555 over_n_x888 over_n_8888 over_n_0565 over_n_1555 over_8888_0565
    over_8888_8888 over_8888_x888 over_x888_8_0565 over_x888_8_8888 over_N_8_0565 over_N_8_1555
    over_N_8_x888 over_N_8_8888 over_N_ca_8888 over_N_ca_x888 over_N_ca_0565 over_N_ca_1555
    over_8888_n_8888 over_8888_n_x888 over_8888_n_0565 over_8888_n_1555 over_x888_n_8888
    rout_n_8_0565 rout_n_8_1555 rout_n_8_x888 rout_n_8_8888 rout_n_ca_0565 rout_n_ca_1555
    rout_n_ca_x888 rout_n_ca_8888 rover_n_8888 rin_8888_8888
    over_8888_8_8888 over_N_8_8 over_8888_0888 rin_8_8888";

pub struct Named {
    pub op: Op,
    pub dst: Format,
    pub src: Format,
    pub color: Option<[u8; 4]>,
    pub mask: Option<MaskLayout>,
    pub opacity: f32,
}

fn format(name: &str) -> Format {
    match name {
        "8888" | "n" | "N" => linear(Layout::Bgra8, Alpha::Premultiplied),
        "sRGB" => Format::new(Layout::Bgra8, Alpha::Premultiplied, Transfer::Srgb),
        "x888" => linear(Layout::Bgra8, Alpha::Opaque),
        "0888" => linear(Layout::Rgb8, Alpha::Opaque),
        "0565" => linear(Layout::Rgb565, Alpha::Opaque),
        "1555" => linear(Layout::Argb1555, Alpha::Premultiplied),
        "8" => linear(Layout::A8, Alpha::Premultiplied),
        _ => linear(name.parse().expect("a layout"), Alpha::Premultiplied),
    }
}

pub fn parse(name: &str) -> Named {
    let (op, src, weight, dst) = match name.split('_').collect::<Vec<_>>()[..] {
        [op, src, dst] => (op, src, "", dst),
        [op, src, weight, dst] => (op, src, weight, dst),
        _ => panic!("{name} is no job"),
    };
    Named {
        op: op.parse().expect("an operator"),
        dst: format(dst),
        src: format(src),
        color: match src {
            "n" => Some(TINT),
            "N" => Some(INK),
            _ => None,
        },
        mask: match weight {
            "8" => Some(MaskLayout::A8),
            "ca" => Some(MaskLayout::Rgba8),
            _ => None,
        },
        opacity: if weight == "n" { 0.6 } else { 1.0 },
    }
}

/// The weight may be empty.
pub fn join(parts: [&str; 4]) -> String {
    parts.join("_").replace("__", "_")
}

/// Any job that a rival can draw.
pub fn any(dice: &mut Dice) -> String {
    // No rival has the three arithmetic operators, and `Dst` draws nothing.
    let mut ops = Op::ALL[..=Op::Luminosity as usize].to_vec();
    ops.retain(|op| !matches!(op, Op::Dst | Op::Subtract | Op::Modulate | Op::Divide));
    join([
        &dice.pick(&ops).to_string(),
        dice.pick(&["n", "N", "8888", "8888", "x888", "0888", "0565", "8"]),
        dice.pick(&["", "n", "8", "ca"]),
        dice.pick(&["8888", "x888", "0888", "0565", "8"]),
    ])
}
