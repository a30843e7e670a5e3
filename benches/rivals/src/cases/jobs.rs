//! The broad measures: pixman's benchmark list, small rectangles, and jobs drawn at random.

use super::{case::*, names};
use crate::support::dice::Dice;
use overblend::{Op, Overlap};

const SMALL: &str = "
    src_n_8888 src_8888_8888 over_n_8888 over_8888_8888 over_8888_n_x888 over_N_8_8888
    over_n_8_x888 over_N_ca_x888 over_8888_0565 over_N_8_0565 add_8_8 rout_n_8_8888
    multiply_n_8_8888";

const SWEEP_JOBS: usize = 300;

fn job(name: &str, group: Group) -> Case {
    let names::Named { op, dst, src, color, mask, opacity } = names::parse(name);
    let (content, weights) = (
        color.map_or(Content::Random, Content::Solid),
        mask.map_or(Weights::None, Weights::Random),
    );
    Case { op, content, weights, opacity, ..Case::new(name, group) }.formats(dst, src)
}

pub fn list() -> Vec<Case> {
    names::LIST.split_whitespace().map(|name| job(name, Group::List)).collect()
}

pub fn small() -> Vec<Case> {
    let sizes = |name| {
        [(1, 16), (4, 4), (10, 14), (32, 32)].map(|size| job(name, Group::Small).in_cells(size))
    };
    SMALL.split_whitespace().flat_map(sizes).collect()
}

pub fn sweep(seed: u64) -> Vec<Case> {
    let mut dice = Dice::seeded(seed);
    let any = |_| {
        let name = names::any(&mut dice);
        of_any_size(&mut dice, &name, Group::Sweep)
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
        let case = of_any_size(
            &mut dice,
            &names::join([&op.to_string(), src, weight, dst]),
            Group::RareSweep,
        );
        let name = if overlap == Overlap::Uncorrelated {
            case.name
        } else {
            format!("{overlap:?} {}", case.name).to_lowercase()
        };
        Case { name, overlap, ..case }
    };
    (0..SWEEP_JOBS / 2).map(any).collect()
}

fn of_any_size(dice: &mut Dice, name: &str, group: Group) -> Case {
    // As many sides from 3 to 27 as from 27 to 250.
    let mut side = || (3.0 * (250f64 / 3.0).powf(f64::from(dice.byte()) / 255.0)) as u32;
    job(name, group).in_cells((side(), side()))
}
