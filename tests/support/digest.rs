//! One seeded workload whose output is the same on every CPU.

use super::{
    dice::Dice,
    job::{Content, Job, Recipe},
    pixels::all_formats,
    tree::Scene,
    video::Shot,
};
use overblend::{Backend, Op};

/// The digest that every architecture must reach. It changes only when a result is meant to.
pub const EXPECTED: u64 = 0x7dfc_b4e1_b2ac_a8fd;

/// Every operator on every format, plain or with random effects, and some expressions and video.
pub fn digest(backend: Backend) -> u64 {
    let mut dice = Dice::seeded(2026);
    let mut digest = Digest::new();
    for format in all_formats() {
        for &op in Op::ALL {
            let recipe = match dice.below(3) {
                0 => Recipe::plain(Content::Pixels(format)),
                1 => Recipe::any(&mut dice, format),
                _ => Recipe {
                    dithers: dice.one_in(4),
                    ..Recipe::weighted(&mut dice, format).with_options(&mut dice, op)
                },
            };
            let recipe = recipe.perhaps_tinted_or_locked(&mut dice, op);
            digest.absorb(&Job::new(&mut dice, op, format, recipe, 37).run(backend));
        }
    }
    for _ in 0..30 {
        digest.absorb(&Scene::any(&mut dice).render(backend));
    }
    for _ in 0..200 {
        Shot::any(&mut dice).run(backend).all.iter().for_each(|(bytes, _)| digest.absorb(bytes));
    }
    digest.value()
}

/// FNV-1a.
pub struct Digest(u64);

impl Digest {
    pub fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub fn absorb(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    pub fn value(&self) -> u64 {
        self.0
    }
}
