//! One seeded workload whose output is the same on every CPU.

use super::{
    dice::Dice,
    job::{Job, Paint, Recipe},
    pixels::all_formats,
    tree::Scene,
};
use overblend::{Backend, Op};

/// The digest that every architecture must reach. It changes only when a result is meant to.
pub const EXPECTED: u64 = 0x456a_faaf_94bb_e582;

/// Every operator on every format, plain and with random effects, and some expressions.
pub fn digest(backend: Backend) -> u64 {
    let mut dice = Dice::seeded(2026);
    // FNV-1a
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut absorb = |bytes: Vec<u8>| {
        hash = bytes
            .iter()
            .fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    };
    for format in all_formats() {
        for &op in Op::ALL {
            for recipe in [Recipe::plain(Paint::Pixels(format)), Recipe::any(&mut dice, format)] {
                absorb(Job::new(&mut dice, op, format, recipe, 37).run(backend));
            }
        }
    }
    for _ in 0..30 {
        absorb(Scene::any(&mut dice).render(backend));
    }
    hash
}
