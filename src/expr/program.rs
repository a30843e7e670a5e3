//! An expression that has been checked, in the form that is evaluated.

use super::{Expr, Leaf, Operator, Step, input::Input};
use crate::{
    Error, ImageMut, Op, Overlap,
    error::Cause,
    job::{CLIP, Job, Rule},
    kernel::floats::Mix,
    op::Alone,
    plan,
    view::Rect,
};
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) struct Program<'a> {
    pub(super) inputs: Vec<Input<'a>>,
    /// The steps of every chain, each chain's side by side.
    pub(super) actions: Vec<Action>,
    pub(super) root: Chain,
    /// How deeply chains nest in the root.
    pub(super) depth: usize,
    pub(super) reads_destination: bool,
    pub(super) dithers: bool,
}

/// A starting value, and the actions that are applied to it.
#[derive(Clone)]
pub(super) struct Chain {
    pub(super) start: Start,
    pub(super) actions: Range<usize>,
    /// The value is transparent outside this.
    pub(super) bounds: Rect,
    /// Whether the chain had no actions even before it was pruned.
    pub(super) is_leaf: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Start {
    Transparent,
    Destination,
    Input(usize),
}

#[derive(Clone)]
pub(super) enum Action {
    Scale([f32; 4]),
    Combine(Combine),
    /// With the operand as `a`.
    Arithmetic([f32; 4], Chain),
}

/// An operator between the value so far and another chain.
#[derive(Clone)]
pub(super) struct Combine {
    pub(super) op: Op,
    pub(super) operand: Chain,
    pub(super) operand_is_source: bool,
    pub(super) rule: Rule,
    pub(super) mix: Mix,
    /// Whether the operand is a layer whose clip counts even where the layer is absent.
    pub(super) is_clipped: bool,
    /// Whether the operand brings no overlap, blend mode or alpha lock.
    pub(super) is_plain: bool,
}

/// Something that says where a value may be other than transparent.
pub(super) trait Area: Copy {
    fn everywhere(self) -> Self;
    fn union(self, other: Self) -> Self;
    fn intersection(self, other: Self) -> Self;
}

impl Area for Rect {
    fn everywhere(self) -> Self {
        Self::EVERYWHERE
    }

    fn union(self, other: Self) -> Self {
        self.hull(other)
    }

    fn intersection(self, other: Self) -> Self {
        self.overlap(other).unwrap_or(Self::NOWHERE)
    }
}

impl Action {
    /// The area of the result, given that of the `value` so far and a way to find the operand's.
    #[inline]
    pub(super) fn spread<A: Area>(&self, value: A, area: impl FnOnce(&Chain) -> A) -> A {
        let (operand, value_stays, operand_shows) = match self {
            Self::Scale(_) => return value,
            Self::Arithmetic([.., k4], _) if *k4 > 0.0 => return value.everywhere(),
            Self::Arithmetic([_, k2, k3, _], operand) => (operand, *k3 != 0.0, *k2 != 0.0),
            Self::Combine(combine) => {
                let stays = combine.without_operand() != Alone::Cleared;

                (&combine.operand, stays, combine.without_value() != Alone::Cleared)
            }
        };
        match (value_stays, operand_shows) {
            (true, true) => value.union(area(operand)),
            (true, false) => value,
            (false, true) => area(operand),
            (false, false) => value.intersection(area(operand)),
        }
    }
    pub(super) fn operand(&self) -> Option<&Chain> {
        match self {
            Self::Scale(_) => None,
            Self::Combine(Combine { operand, .. }) | Self::Arithmetic(_, operand) => Some(operand),
        }
    }

    /// What this does to the value so far in `rect`, if its operand is absent from there.
    #[inline]
    pub(super) fn in_absence(&self, rect: Rect) -> Option<Alone> {
        let Self::Combine(combine) = self else { return None };
        combine.operand.bounds.overlap(rect).is_none().then(|| combine.without_operand())
    }

    /// The input that this puts over the value so far, if that is all that it does.
    pub(super) fn input_in_front(&self) -> Option<usize> {
        match self {
            Self::Combine(combine @ Combine { op: Op::SrcOver, is_plain: true, .. }) => {
                combine.layer()
            }
            _ => None,
        }
    }
}

impl Combine {
    /// The input that is the source, if that is a lone layer. It brings its weights and options.
    pub(super) fn layer(&self) -> Option<usize> {
        match self.operand {
            Chain { start: Start::Input(input), is_leaf: true, .. } if self.operand_is_source => {
                Some(input)
            }
            _ => None,
        }
    }

    /// What becomes of the operand where the value so far is transparent.
    pub(super) fn without_value(&self) -> Alone {
        if self.operand_is_source { self.op.source_alone() } else { self.op.destination_alone() }
    }
    /// What becomes of the value so far where the operand is transparent.
    pub(super) fn without_operand(&self) -> Alone {
        match self.operand_is_source {
            _ if self.is_clipped => Alone::Changed,
            true => self.op.destination_alone(),
            false => self.op.source_alone(),
        }
    }

    /// For the two over operators, whether the operand is the one in front.
    pub(super) fn operand_is_in_front(&self) -> Option<bool> {
        match self.op {
            _ if !self.is_plain => None,
            Op::SrcOver => Some(self.operand_is_source),
            Op::DstOver => Some(!self.operand_is_source),
            _ => None,
        }
    }
}

impl<'a> Program<'a> {
    pub(crate) fn new(expr: &'a Expr<'a>, dst: &ImageMut<'_>) -> Result<Self, Error> {
        if expr.nodes > Expr::MAX_NODES {
            return Err(
                Cause::ExpressionTooLarge { nodes: expr.nodes, limit: Expr::MAX_NODES }.into()
            );
        }
        let root = Chain {
            start: Start::Transparent,
            actions: 0..0,
            bounds: Rect::EVERYWHERE,
            is_leaf: true,
        };
        let mut program = Self {
            inputs: Vec::with_capacity(expr.nodes.div_ceil(2)),
            actions: Vec::with_capacity(expr.nodes / 2),
            root,
            depth: 0,
            reads_destination: false,
            dithers: false,
        };
        program.root = program.add(expr, dst, 0)?;
        Ok(program)
    }

    fn add(
        &mut self,
        expr: &'a Expr<'a>,
        dst: &ImageMut<'_>,
        depth: usize,
    ) -> Result<Chain, Error> {
        self.depth = self.depth.max(depth);
        let (start, mut bounds) = match &expr.leaf {
            Leaf::Invalid(error) => return Err(error.clone()),
            Leaf::Destination => {
                self.reads_destination = true;
                (Start::Destination, Rect::EVERYWHERE)
            }
            Leaf::Layer(layer) => {
                layer.check()?;
                layer.source.check_operator(Op::SrcOver)?;
                let mut layer = **layer;
                self.dithers |= layer.source.job.dithers && !dst.format.layout().is_float();
                layer.source.prepare(dst.format);
                let input = Input::new(layer, dst);
                let placed = (Start::Input(self.inputs.len()), input.rect);
                self.inputs.push(input);
                placed
            }
        };
        // Nested chains go after this one's actions, so these slots are reserved first.
        let actions = self.actions.len()..self.actions.len() + expr.steps.len();
        self.actions.resize(actions.end, Action::Scale([1.0; 4]));
        for (slot, step) in actions.clone().zip(&expr.steps) {
            self.actions[slot] = match *step {
                Step::Unary(unary) => Action::Scale(unary.factors()?),
                Step::Binary {
                    op: Operator::Arithmetic([k1, k2, k3, k4]),
                    ref operand,
                    operand_is_source,
                } => {
                    let k = if operand_is_source { [k1, k2, k3, k4] } else { [k1, k3, k2, k4] };
                    Action::Arithmetic(k, self.add(operand, dst, depth + 1)?)
                }
                Step::Binary { op: Operator::Named(op), ref operand, operand_is_source } => {
                    let is_alone =
                        depth == 0 && expr.steps.len() == 1 && matches!(start, Start::Destination);
                    let operand = self.add(operand, dst, depth + 1)?;
                    Action::Combine(self.combine(op, operand, operand_is_source, is_alone, dst)?)
                }
            };
            bounds = self.actions[slot].spread(bounds, |operand| operand.bounds);
        }
        Ok(Chain { start, actions, bounds, is_leaf: expr.steps.is_empty() })
    }

    /// An operator that `is_alone` is all that is done to the destination.
    fn combine(
        &self,
        op: Op,
        operand: Chain,
        operand_is_source: bool,
        is_alone: bool,
        dst: &ImageMut<'_>,
    ) -> Result<Combine, Error> {
        let input = match operand {
            Chain { start: Start::Input(input), is_leaf: true, .. } => Some(&self.inputs[input]),
            _ => None,
        };
        // As the source, such an image can be stacked with others.
        let turns =
            op == Op::DstOver && !operand_is_source && input.is_some_and(|input| input.stacks);
        let (op, operand_is_source) =
            if turns { (Op::SrcOver, true) } else { (op, operand_is_source) };
        let Some(input) = input.filter(|_| operand_is_source) else {
            let rule = Rule::new(op, Overlap::Uncorrelated, Op::SrcOver);
            let mix = plan::mix(&rule, &Job::new(dst.backend, op, dst.format, dst.format));
            return Ok(Combine {
                op,
                operand,
                operand_is_source,
                rule,
                mix,
                is_clipped: false,
                is_plain: true,
            });
        };
        input.layer.source.check_operator(op)?;
        let job = Job { op, ..input.job };
        let mut rule = Rule::on_premultiplied(&job);
        if is_alone {
            // Its result is stored next, so it saturates where that of `composite` does.
            let mut reduced = job;
            plan::reduce(&mut reduced);
            rule.clamp = Rule::of(&reduced).clamp;
        }
        let is_clipped = job.masks[CLIP].is_some() && op.destination_alone() != Alone::Kept;
        Ok(Combine {
            op,
            operand,
            operand_is_source,
            rule,
            mix: plan::mix(&rule, &job),
            is_clipped,
            is_plain: !job.changes_operator() && !job.keeps_alpha,
        })
    }
}
