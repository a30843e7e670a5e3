//! Each group's ratios to the fastest rival, and the goals for them.

use crate::{
    cases::{Group, Yardstick},
    contenders::Kind,
    race::{Outcome, Score},
};

pub struct Goal {
    pub group: Group,
    pub work: &'static str,
    /// The least ratio of any case.
    pub worst: f64,
    /// The geometric mean, on AVX-512 and on AVX2.
    pub mean: [f64; 2],
}

pub const GOALS: [Goal; 8] = [
    Goal { group: Group::List, work: "pixman's benchmark list", worst: 1.0, mean: [2.5, 2.0] },
    Goal { group: Group::Small, work: "small rectangles", worst: 1.0, mean: [1.5, 1.3] },
    Goal { group: Group::Sweep, work: "jobs drawn at random", worst: 0.6, mean: [2.5, 2.0] },
    Goal {
        group: Group::RareSweep,
        work: "the same in rarer layouts and operators",
        worst: 0.6,
        mean: [3.0; 2],
    },
    Goal {
        group: Group::Over,
        work: "over, and a colour through a mask",
        worst: 1.2,
        mean: [1.2; 2],
    },
    Goal {
        group: Group::Operators,
        work: "other division-free operators",
        worst: 1.0,
        mean: [1.2; 2],
    },
    Goal { group: Group::HardModes, work: "modes that divide", worst: 1.0, mean: [3.0, 2.0] },
    Goal {
        group: Group::Large,
        work: "sprites and over beyond the cache",
        worst: 1.0,
        mean: [1.0; 2],
    },
];

/// The back ends that are compared.
pub const BACKENDS: [&str; 2] = ["avx512", "avx2"];

/// What each of them is measured by, in the cases that have a yardstick.
pub const YARDSTICKS: [&str; 2] = ["yardstick/avx512", "yardstick/avx2"];

impl Outcome {
    /// The speed of one of [`BACKENDS`], as a share of the yardstick's.
    pub fn share(&self, backend: usize) -> Option<f64> {
        let name = self.case.yardstick?.over.map_or("limit", |_| YARDSTICKS[backend]);
        Some(self.score(BACKENDS[backend])?.speed / self.score(name)?.speed)
    }

    pub fn score(&self, name: &str) -> Option<&Score> {
        self.scores.iter().find(|score| score.name == name)
    }

    /// Among those that drew the right picture. Against AVX2, Blend2D is held to that too.
    pub fn fastest_rival(&self, backend: &str) -> Option<&Score> {
        let other_blend2d = if backend == "avx2" { "Blend2D" } else { "Blend2D/avx2" };
        let counts = |score: &&Score| {
            score.kind == Kind::Rival && score.name != other_blend2d && score.is_right
        };
        self.scores.iter().filter(counts).max_by(|a, b| a.speed.total_cmp(&b.speed))
    }

    pub fn ratio(&self, backend: &str) -> Option<f64> {
        Some(self.score(backend)?.speed / self.fastest_rival(backend)?.speed)
    }
}

/// A group's cases that have a rival, worst first.
pub struct Ranking<'a>(pub Vec<(f64, &'a str)>);

impl<'a> Ranking<'a> {
    pub fn new(outcomes: &'a [Outcome], group: Group, backend: &str) -> Option<Self> {
        let of_group = outcomes.iter().filter(|outcome| outcome.case.group == group);
        let mut ratios: Vec<_> = of_group
            .filter_map(|outcome| Some((outcome.ratio(backend)?, outcome.case.name.as_str())))
            .collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        (!ratios.is_empty()).then_some(Self(ratios))
    }

    pub fn mean(&self) -> f64 {
        (self.0.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / self.0.len() as f64).exp()
    }
}

pub fn print(outcomes: &[Outcome]) {
    let verdict = |ratio, goal| if ratio >= goal { "met" } else { "MISSED" };
    for outcome in outcomes {
        let Some(Yardstick { name, goals, .. }) = outcome.case.yardstick else { continue };
        let share = |i: usize| {
            outcome.share(i).map_or("skipped".into(), |share| {
                format!("{share:.2} (goal {}, {})", goals[i], verdict(share, goals[i]))
            })
        };
        println!("{}, of {name}: {}, avx2 {}", outcome.case.name, share(0), share(1));
    }
    for Goal { group, work, worst, mean } in GOALS {
        for (backend, mean) in BACKENDS.into_iter().zip(mean) {
            let Some(ranking) = Ranking::new(outcomes, group, backend) else { continue };
            let (got, least) = (ranking.mean(), ranking.0[0].0);
            println!(
                "\n{work}, {backend}: mean {got:.2} (goal {mean}, {}), worst {least:.2} (goal {worst}, {})",
                verdict(got, mean),
                verdict(least, worst),
            );
            let short = ranking.0.iter().filter(|(ratio, _)| *ratio < worst).count();
            for (ratio, name) in ranking.0.iter().take(short.clamp(3, 25)) {
                println!("    {ratio:.2} {name}");
            }
        }
    }
}
