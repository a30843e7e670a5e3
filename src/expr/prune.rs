//! Finding the part of an expression that shows in a rectangle.

use super::{
    input::Input,
    program::{Action, Chain, Combine, Program, Start},
};
use crate::{op::Alone, view::Rect};
use alloc::vec::Vec;

/// A program's actions, followed by pruned copies for ever smaller rectangles.
pub(super) struct Pruner<'a> {
    pub(super) inputs: &'a [Input<'a>],
    pub(super) actions: Vec<Action>,
}

impl<'a> Pruner<'a> {
    pub(super) fn new(program: &'a Program<'a>) -> Self {
        // A copy is kept only if it is at most half its original, so this never grows: the
        // program, its kept copies, and one more being tried.
        let mut actions = Vec::with_capacity(3 * program.actions.len());
        actions.extend_from_slice(&program.actions);
        Self { inputs: &program.inputs, actions }
    }

    /// A chain with the same value in `rect` as `chain`, which has `size` actions in all, and its
    /// own size. It lasts until `actions` is truncated.
    pub(super) fn narrow(&mut self, chain: &Chain, size: usize, rect: Rect) -> (Chain, usize) {
        let mark = self.actions.len();
        let pruned = self.prune(chain, rect);
        let pruned_size = self.actions.len() - mark;
        if pruned_size <= size / 2 {
            return (pruned, pruned_size);
        }
        self.actions.truncate(mark);
        (chain.clone(), size)
    }

    fn prune(&mut self, chain: &Chain, rect: Rect) -> Chain {
        let visible = self.visible(chain, rect);
        let first = self.actions.len();
        for i in visible.actions.clone() {
            if self.actions[i].in_absence(rect) != Some(Alone::Kept) {
                self.actions.push(self.actions[i].clone());
            }
        }
        let actions = first..self.actions.len();
        for i in actions.clone() {
            if let Action::Combine(combine) = &self.actions[i]
                && !combine.operand.actions.is_empty()
            {
                let combine = combine.clone();
                let operand = self.prune(&combine.operand, rect);
                self.actions[i] = Action::Combine(Combine { operand, ..combine });
            }
        }
        Chain { actions, ..visible }
    }

    /// `chain` from the last action that hides or clears, in `rect`, all that came before it.
    #[inline]
    pub(super) fn visible(&self, chain: &Chain, rect: Rect) -> Chain {
        let discards = |&i: &usize| match (&self.actions[i], self.actions[i].in_absence(rect)) {
            (Action::Scale(_) | Action::Arithmetic(..), _) => false,
            (_, Some(alone)) => alone == Alone::Cleared,
            (Action::Combine(combine), None) => {
                combine.operand_is_in_front() == Some(true)
                    && self.is_opaque(&combine.operand, rect)
            }
        };
        match chain.actions.clone().rfind(discards) {
            Some(i) => Chain { start: Start::Transparent, actions: i..chain.actions.end, ..*chain },
            None => chain.clone(),
        }
    }

    /// Whether `chain` is opaque all over `rect`, as far as one opaque input makes it so.
    fn is_opaque(&self, chain: &Chain, rect: Rect) -> bool {
        for action in self.actions[chain.actions.clone()].iter().rev() {
            match action {
                Action::Combine(combine) if combine.operand_is_in_front().is_some() => {
                    if self.is_opaque(&combine.operand, rect) {
                        return true;
                    }
                }
                _ => return false,
            }
        }
        matches!(chain.start, Start::Input(input) if self.inputs[input].is_opaque_source( rect))
    }
}
