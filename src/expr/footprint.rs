//! How much of a rectangle the layers of an expression reach, however they are nested.

use super::{
    program::{Action, Area, Chain, Start},
    prune::Pruner,
};
use crate::view::Rect;

#[derive(Clone, Copy)]
pub(super) struct Footprint {
    /// The rectangle that is looked at.
    within: Rect,
    /// The part of it around all that is reached. It may be empty.
    pub(super) hull: Rect,
    /// The layers' areas, added up.
    pixels: u64,
    layers: usize,
}

impl Footprint {
    fn of_rect(rect: Rect, within: Rect) -> Self {
        let hull = rect.intersection(within);
        Self { within, hull, pixels: pixels(hull), layers: usize::from(!hull.is_empty()) }
    }

    /// Of the operands of the actions of `chain`, which leave all else as it is.
    pub(super) fn of_actions(pruner: &Pruner<'_>, chain: &Chain, within: Rect) -> Self {
        let operands = pruner.actions[chain.actions.clone()].iter().filter_map(Action::operand);
        operands.fold(Self::of_rect(Rect::NOWHERE, within), |all, operand| {
            all.union(Self::of(pruner, operand, within))
        })
    }

    fn of(pruner: &Pruner<'_>, chain: &Chain, within: Rect) -> Self {
        let start = match chain.start {
            _ if chain.bounds.overlap(within).is_none() => {
                return Self::of_rect(Rect::NOWHERE, within);
            }
            Start::Transparent => Rect::NOWHERE,
            Start::Destination => Rect::EVERYWHERE,
            Start::Input(input) => pruner.inputs[input].rect,
        };
        pruner.actions[chain.actions.clone()]
            .iter()
            .fold(Self::of_rect(start, within), |value, action| {
                action.spread(value, |operand| Self::of(pruner, operand, within))
            })
    }

    /// Whether cutting the hull would set apart pixels that one layer reaches, or none.
    pub(super) fn is_sparse(&self) -> bool {
        let hull = pixels(self.hull);
        self.pixels < if self.layers > 1 { hull + hull / 2 } else { hull }
    }
}

impl Area for Footprint {
    fn everywhere(self) -> Self {
        Self::of_rect(self.within, self.within)
    }

    fn union(self, other: Self) -> Self {
        let (pixels, layers) =
            (self.pixels.saturating_add(other.pixels), self.layers + other.layers);
        Self { hull: self.hull.hull(other.hull), pixels, layers, ..self }
    }

    fn intersection(self, other: Self) -> Self {
        let both = Self::of_rect(self.hull.intersection(other.hull), self.within);
        [self, other].into_iter().fold(both, |least, one| {
            if one.pixels < least.pixels { Self { hull: both.hull, ..one } } else { least }
        })
    }
}

pub(super) fn pixels(rect: Rect) -> u64 {
    rect.width() as u64 * rect.height() as u64
}
