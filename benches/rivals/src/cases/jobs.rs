//! The broad measures: pixman's benchmark list, small rectangles, and jobs drawn at random.
//!
//! A job is named as in pixman's lowlevel-blt-bench: operator, source, weight if any, destination.
//! `n` is a translucent colour, or as a weight, opacity; `N` is an opaque colour; `8` is A8; `x888`
//! is opaque; `0888` is three bytes; `ca` is a per-channel mask.

use super::*;
use crate::support::dice::Dice;

/// Every job of that benchmark whose formats overblend has, and a few that Cairo also asks for.
const LIST: &str = "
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

const SMALL: &str = "
    src_n_8888 src_8888_8888 over_n_8888 over_8888_8888 over_8888_n_x888 over_N_8_8888
    over_n_8_x888 over_N_ca_x888 over_8888_0565 over_N_8_0565 add_8_8 rout_n_8_8888
    multiply_n_8_8888";

const SWEEP_JOBS: usize = 300;

fn format(name: &str) -> Format {
    match name {
        "8888" => BYTES,
        "x888" => linear(Layout::Bgra8, Alpha::Opaque),
        "0888" => linear(Layout::Rgb8, Alpha::Opaque),
        "0565" => linear(Layout::Rgb565, Alpha::Opaque),
        "1555" => linear(Layout::Argb1555, Alpha::Premultiplied),
        "8" => linear(Layout::A8, Alpha::Premultiplied),
        _ => linear(name.parse().expect("a layout"), Alpha::Premultiplied),
    }
}

fn job(name: &str, group: Group) -> Case {
    let (op, src, weight, dst) = match name.split('_').collect::<Vec<_>>()[..] {
        [op, src, dst] => (op, src, "", dst),
        [op, src, weight, dst] => (op, src, weight, dst),
        _ => panic!("{name} is no job"),
    };
    let (content, src) = match src {
        "n" => (Content::Solid(TINT), BYTES),
        "N" => (Content::Solid(INK), BYTES),
        image => (Content::Random, format(image)),
    };
    let weights = match weight {
        "8" => Weights::Random(MaskLayout::A8),
        "ca" => Weights::Random(MaskLayout::Rgba8),
        _ => Weights::None,
    };
    let (op, opacity) = (op.parse().expect("an operator"), if weight == "n" { 0.6 } else { 1.0 });
    Case { op, content, weights, opacity, ..Case::new(name, group) }.formats(format(dst), src)
}

pub fn list() -> Vec<Case> {
    LIST.split_whitespace().map(|name| job(name, Group::List)).collect()
}

pub fn small() -> Vec<Case> {
    let sizes = |name| {
        [(1, 16), (4, 4), (10, 14), (32, 32)].map(|size| job(name, Group::Small).in_cells(size))
    };
    SMALL.split_whitespace().flat_map(sizes).collect()
}

pub fn sweep(seed: u64) -> Vec<Case> {
    let mut dice = Dice::seeded(seed);
    // No rival has the three arithmetic operators, and `Dst` draws nothing.
    let mut ops = Op::ALL[..=Op::Luminosity as usize].to_vec();
    ops.retain(|op| !matches!(op, Op::Dst | Op::Subtract | Op::Modulate | Op::Divide));
    let any = |_| {
        let op = dice.pick(&ops).to_string();
        let name = [
            op.as_str(),
            dice.pick(&["n", "N", "8888", "8888", "x888", "0888", "0565", "8"]),
            dice.pick(&["", "n", "8", "ca"]),
            dice.pick(&["8888", "x888", "0888", "0565", "8"]),
        ];
        of_any_size(&mut dice, name, Group::Sweep)
    };
    (0..SWEEP_JOBS).map(any).collect()
}

/// Each job has one of these layouts, or else saturate or an overlap.
pub fn rare_sweep(seed: u64) -> Vec<Case> {
    let mut dice = Dice::seeded(seed + 1);
    let any = |_| {
        let common = ["8888", "x888", "0565", "8"];
        let (mut src, mut dst) = (dice.pick(&["n", "N", "8888", "x888"]), dice.pick(&common));
        let mut op = dice.pick(&Op::ALL[Op::SrcOver as usize..=Op::Xor as usize]);
        let mut overlap = Overlap::Uncorrelated;
        let layout = dice.pick(&["bgr8", "bgr565", "argb4444", "argb2101010", "abgr2101010"]);
        match dice.below(8) {
            0 => op = Op::Saturate,
            1 | 2 => overlap = dice.pick(&[Overlap::Disjoint, Overlap::Conjoint]),
            choice => {
                op = dice.pick(&[
                    op,
                    op,
                    Op::Src,
                    Op::SrcOver,
                    Op::Plus,
                    Op::Multiply,
                    Op::SoftLight,
                ]);
                *(if choice < 5 { &mut src } else { &mut dst }) = layout;
            }
        }
        let weight = dice.pick(&["", "n", "8", "ca"]);
        let case = of_any_size(&mut dice, [&op.to_string(), src, weight, dst], Group::RareSweep);
        let name = if overlap == Overlap::Uncorrelated {
            case.name
        } else {
            format!("{overlap:?} {}", case.name).to_lowercase()
        };
        Case { name, overlap, ..case }
    };
    (0..SWEEP_JOBS / 2).map(any).collect()
}

fn of_any_size(dice: &mut Dice, name: [&str; 4], group: Group) -> Case {
    // As many sides from 3 to 27 as from 27 to 250.
    let mut side = || (3.0 * (250f64 / 3.0).powf(f64::from(dice.byte()) / 255.0)) as u32;
    job(&name.join("_").replace("__", "_"), group).in_cells((side(), side()))
}
