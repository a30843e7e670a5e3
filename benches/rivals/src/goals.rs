//! Each group's ratios to the fastest rival, and the goals for them.

use crate::{
    backends::{BACKENDS, BLEND2D, RELEASED, YARDSTICKS},
    cases::{Group, Yardstick},
    contenders::Kind,
    race::{Outcome, Score},
};

pub struct Goal {
    pub group: Group,
    pub work: &'static str,
    /// The least ratio of any case and the geometric mean, on each of [`BACKENDS`].
    pub worst: [f64; 3],
    pub mean: [f64; 3],
}

const fn goal(group: Group, work: &'static str, worst: [f64; 3], mean: [f64; 3]) -> Goal {
    Goal { group, work, worst, mean }
}

pub const GOALS: [Goal; 9] = [
    goal(Group::Plain, "over on any layout, against plain loops", [1.0; 3], [1.0; 3]),
    goal(Group::List, "pixman's benchmark list", [1.0, 1.0, 0.8], [2.5, 2.0, 1.6]),
    goal(Group::Small, "small rectangles", [1.0, 1.0, 0.6], [1.5, 1.5, 1.1]),
    goal(Group::Sweep, "jobs drawn at random", [0.6; 3], [2.5, 2.0, 4.0]),
    goal(Group::RareSweep, "the same in rarer layouts and operators", [0.6; 3], [3.0; 3]),
    goal(Group::Over, "over, and a colour through a mask", [1.2, 1.2, 0.8], [1.2, 1.2, 1.0]),
    goal(Group::Operators, "other division-free operators", [1.0, 1.0, 0.8], [1.2, 1.2, 1.0]),
    goal(Group::HardModes, "modes that divide", [1.0, 1.0, 0.6], [3.0, 2.0, 1.0]),
    goal(Group::Large, "sprites and over beyond the cache", [1.0, 1.0, 0.8], [1.0; 3]),
];

/// The sweeps over every format, and the shares that their lower quartile and their worst should
/// have.
pub const FORMAT_GOALS: [(Group, &str, [f64; 2]); 3] = [
    (Group::Formats, "Porter–Duff and plus, `Linear`", [0.25, 0.10]),
    (Group::FormatModes, "separable blend modes, `Linear`", [0.12, 0.05]),
    (Group::CurvedFormats, "Porter–Duff and plus, `Srgb`", [0.035, 0.015]),
];

impl Outcome {
    /// The speed of one of [`BACKENDS`], as a share of the yardstick's.
    pub fn share(&self, backend: usize) -> Option<f64> {
        let name = self.case.yardstick?.over.map_or("limit", |_| YARDSTICKS[backend]);
        Some(self.score(BACKENDS[backend])?.speed / self.score(name)?.speed)
    }

    pub fn score(&self, name: &str) -> Option<&Score> {
        self.scores.iter().find(|score| score.name == name)
    }

    /// Among those that drew the right picture. Blend2D is held to the back end's instructions.
    pub fn fastest_rival(&self, backend: &str) -> Option<&Score> {
        let is_unfair =
            |name| BACKENDS.iter().zip(BLEND2D).any(|(&own, held)| held == name && own != backend);
        let counts = |score: &&Score| {
            let is_plain_for_avx2 = score.name == "plain loop" && backend == "sse4.1";
            score.kind == Kind::Rival
                && !is_unfair(score.name)
                && !is_plain_for_avx2
                && score.is_right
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
        Self::by(outcomes, group, |outcome| outcome.ratio(backend))
    }

    /// By any other ratio.
    pub fn by(
        outcomes: &'a [Outcome],
        group: Group,
        ratio: impl Fn(&Outcome) -> Option<f64>,
    ) -> Option<Self> {
        let of_group = outcomes.iter().filter(|outcome| outcome.case.group == group);
        let mut ratios: Vec<_> = of_group
            .filter_map(|outcome| Some((ratio(outcome)?, outcome.case.name.as_str())))
            .collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        (!ratios.is_empty()).then_some(Self(ratios))
    }

    pub fn lower_quartile(&self) -> f64 {
        self.0[self.0.len() / 4].0
    }

    /// Prints those under `least`, and a few in any case.
    fn print_worst(&self, least: f64) {
        let short = self.0.iter().filter(|(ratio, _)| *ratio < least).count();
        for (ratio, name) in self.0.iter().take(short.clamp(3, 25)) {
            println!("    {ratio:.3} {name}");
        }
    }

    pub fn mean(&self) -> f64 {
        (self.0.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / self.0.len() as f64).exp()
    }
}

pub fn print(outcomes: &[Outcome]) {
    let verdict = |ratio, goal| if ratio >= goal { "met" } else { "MISSED" };
    for outcome in outcomes.iter().filter(|outcome| outcome.case.group == Group::Shares) {
        let Some(Yardstick { name, goals, .. }) = outcome.case.yardstick else { continue };
        let share = |i: usize| {
            outcome.share(i).map_or("skipped".into(), |share| {
                format!("{share:.2} (goal {}, {})", goals[i], verdict(share, goals[i]))
            })
        };
        println!("{}, of {name}: {}, avx2 {}", outcome.case.name, share(0), share(1));
    }
    for Goal { group, work, worst, mean } in GOALS {
        for ((backend, mean), worst) in BACKENDS.into_iter().zip(mean).zip(worst) {
            let Some(ranking) = Ranking::new(outcomes, group, backend) else { continue };
            let (got, least) = (ranking.mean(), ranking.0[0].0);
            println!(
                "\n{work}, {backend}: mean {got:.2} (goal {mean}, {}), worst {least:.2} (goal {worst}, {})",
                verdict(got, mean),
                verdict(least, worst),
            );
            ranking.print_worst(worst);
        }
    }
    for ((group, work, [quartile, worst]), backend) in
        FORMAT_GOALS.into_iter().flat_map(|goal| [(goal, 0), (goal, 1), (goal, 2)])
    {
        let Some(ranking) = Ranking::by(outcomes, group, |outcome| outcome.share(backend)) else {
            continue;
        };
        let (got, least) = (ranking.lower_quartile(), ranking.0[0].0);
        println!(
            "\n{work}, {}, as shares of 8-bit over: lower quartile {got:.3} (goal {quartile}, {}), worst {least:.3} (goal {worst}, {})",
            BACKENDS[backend],
            verdict(got, quartile),
            verdict(least, worst),
        );
        ranking.print_worst(worst);
    }
    print_beside_release(outcomes);
}

fn print_beside_release(outcomes: &[Outcome]) {
    let mut groups: Vec<_> = outcomes.iter().map(|outcome| outcome.case.group).collect();
    groups.sort_by_key(|&group| group as u8);
    groups.dedup();
    for (group, (backend, released)) in
        groups.into_iter().flat_map(|group| RELEASED.map(|names| (group, names)))
    {
        let gain = |outcome: &Outcome| {
            Some(outcome.score(backend)?.speed / outcome.score(released)?.speed)
        };
        let Some(ranking) = Ranking::by(outcomes, group, gain) else { continue };
        let slower = ranking.0.iter().filter(|(ratio, _)| *ratio < 0.9).count();
        println!(
            "\n{group:?}, {backend}, beside the latest release: mean {:.2}, {slower} of {} under 0.9",
            ranking.mean(),
            ranking.0.len()
        );
        ranking.print_worst(0.9);
    }
}
