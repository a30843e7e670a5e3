//! The speed goals, and how near each back end comes.

use crate::{
    cases::Goal,
    contenders::Kind,
    race::{Outcome, Score},
};

/// Whom a goal is measured against.
#[derive(Clone, Copy)]
enum Against {
    FastestRival,
    Named(&'static str),
    /// The same back end's plain over.
    OwnOver,
}

pub struct Target {
    pub work: &'static str,
    pub ratio: f64,
    goal: Goal,
    against: Against,
    /// Whether the geometric mean counts, and not the worst case.
    is_mean: bool,
}

const fn worst(work: &'static str, ratio: f64, goal: Goal, against: Against) -> Target {
    Target { work, ratio, goal, against, is_mean: false }
}

use Against::{FastestRival, Named, OwnOver};

pub const TARGETS: [Target; 12] = [
    worst("8-bit over, in cache", 1.2, Goal::Over, Named("Blend2D")),
    worst(
        "other operators, division-free modes, masks, opacity: worst",
        1.0,
        Goal::OtherBytes,
        FastestRival,
    ),
    Target {
        is_mean: true,
        ..worst("the same: geometric mean", 1.2, Goal::OtherBytes, FastestRival)
    },
    worst(
        "dodge, burn, soft-light and the four colour modes: worst",
        3.0,
        Goal::HardModes,
        FastestRival,
    ),
    worst("straight 8-bit over", 8.0, Goal::Straight, Named("Pillow")),
    worst("sRGB over, premultiplied (50× for AVX2)", 100.0, Goal::Srgb, Named("pixman")),
    worst("the same, as a share of plain over", 0.33, Goal::Srgb, OwnOver),
    worst("sRGB over, straight: worst", 3.0, Goal::StraightSrgb, Named("Pillow")),
    worst("8-bit and f32 over, beyond the cache: worst", 0.9, Goal::BeyondCache, Named("limit")),
    worst("sprites: worst", 1.3, Goal::Sprites, FastestRival),
    worst("a span of 16 pixels", 3.0, Goal::Span, FastestRival),
    worst("premultiply and unpremultiply: worst", 1.0, Goal::Conversion, Named("libyuv")),
];

impl Outcome {
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Score> {
        self.scores.iter().filter(move |score| score.kind == kind)
    }

    pub fn fastest_rival(&self) -> Option<&Score> {
        self.of_kind(Kind::Rival).max_by(|a, b| a.speed.total_cmp(&b.speed))
    }

    fn speed(&self, name: &str) -> f64 {
        self.scores.iter().find(|score| score.name == name).map_or(f64::NAN, |score| score.speed)
    }
}

impl Target {
    pub fn against(&self) -> &'static str {
        match self.against {
            FastestRival => "fastest rival",
            Named(name) => name,
            OwnOver => "plain over",
        }
    }

    pub fn measure(&self, outcomes: &[Outcome], backend: &str) -> f64 {
        let of_goal = |goal| outcomes.iter().filter(move |outcome| outcome.case.goal == goal);
        let other = |outcome: &Outcome| match self.against {
            FastestRival => outcome.fastest_rival().map_or(f64::NAN, |score| score.speed),
            Named(name) => outcome.speed(name),
            OwnOver => of_goal(Goal::Over).map(|over| over.speed(backend)).sum(),
        };
        let ratios: Vec<f64> =
            of_goal(self.goal).map(|outcome| outcome.speed(backend) / other(outcome)).collect();
        if self.is_mean {
            ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
        } else {
            ratios.into_iter().fold(f64::INFINITY, f64::min)
        }
    }
}
