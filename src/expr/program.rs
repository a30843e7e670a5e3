//! An expression that has been checked, in the form that is evaluated.

use super::{Expr, Leaf, Operator, Step};
use crate::{
    Color, Error, ImageMut, Layer, Op,
    error::Cause,
    op::Alone,
    plan::floats::MAX_BLOCK,
    plan::{Bits, CLIP, Codec, Engine, GROUP, Job},
    view::{Rect, Rows},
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

pub(super) struct Input<'a> {
    pub(super) layer: Layer<'a>,
    pub(super) job: Job,
    /// Where it shows.
    pub(super) rect: Rect,
    pub(super) codec: Codec,
    /// Whether it is a plain image that [`stack`](crate::plan::FloatStages::stack) takes.
    pub(super) stacks: bool,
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
    /// An input of weights that apply even where the operand is absent.
    pub(super) clip: Option<usize>,
    /// Whether the operand brings no overlap and no blend mode.
    pub(super) is_plain: bool,
}

impl Action {
    /// What this does to the value so far in `rect`, if its operand is absent from there.
    #[inline]
    pub(super) fn in_absence(&self, rect: Rect) -> Option<Alone> {
        let Self::Combine(combine) = self else { return None };
        combine.operand.bounds.overlap(rect).is_none().then(|| combine.without_operand())
    }

    /// The input that this puts over the value so far, if that is all that it does.
    pub(super) fn input_in_front(&self) -> Option<usize> {
        match self {
            Self::Combine(
                combine @ Combine {
                    operand: Chain { start: Start::Input(input), is_leaf: true, .. },
                    ..
                },
            ) => (combine.operand_is_in_front() == Some(true)).then_some(*input),
            _ => None,
        }
    }
}

impl Combine {
    /// What becomes of the value so far where the operand is transparent.
    pub(super) fn without_operand(&self) -> Alone {
        match self.operand_is_source {
            _ if self.clip.is_some() => Alone::Changed,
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
                layer.source.store_key();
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
                    bounds = Rect::EVERYWHERE;
                    let k = if operand_is_source { [k1, k2, k3, k4] } else { [k1, k3, k2, k4] };
                    Action::Arithmetic(k, self.add(operand, dst, depth + 1)?)
                }
                Step::Binary { op: Operator::Named(op), ref operand, operand_is_source } => {
                    let mut is_plain = true;
                    if let (Leaf::Layer(layer), [], true) =
                        (&operand.leaf, &operand.steps[..], operand_is_source)
                    {
                        layer.source.check_operator(op)?;
                        is_plain = !layer.source.job.changes_operator();
                    }
                    let mut operand = self.add(operand, dst, depth + 1)?;
                    let needs_clip = operand_is_source && op.destination_alone() != Alone::Kept;
                    let clip =
                        if needs_clip { self.take_clip(&mut operand, dst, depth) } else { None };
                    bounds = bounds.hull(operand.bounds);
                    Action::Combine(Combine { op, operand, operand_is_source, clip, is_plain })
                }
            };
        }
        Ok(Chain { start, actions, bounds, is_leaf: expr.steps.is_empty() })
    }

    /// Makes the clip of a lone layer an input of its own: white, through that clip.
    fn take_clip(
        &mut self,
        operand: &mut Chain,
        dst: &ImageMut<'_>,
        depth: usize,
    ) -> Option<usize> {
        let Chain { start: Start::Input(input), is_leaf: true, .. } = *operand else { return None };
        let (mut layer, mut white) = (self.inputs[input].layer, Layer::solid(Color::WHITE));
        layer.source.job.masks[CLIP]?;
        white.source.share_clip(&layer.source);
        layer.source.job.masks[CLIP] = None;
        self.inputs[input] = Input::new(layer, dst);
        self.inputs.push(Input::new(white, dst));
        (operand.bounds, self.depth) = (self.inputs[input].rect, self.depth.max(depth + 2));
        Some(self.inputs.len() - 1)
    }
}

impl<'a> Input<'a> {
    /// For a layer that has been checked.
    fn new(layer: Layer<'a>, dst: &ImageMut<'_>) -> Self {
        let job = layer.source.job.on(dst.format, Op::SrcOver, dst.backend);
        let (codec, rect) = (Codec::new(job.src), layer.rect().overlap(layer.clip_rect()));
        let stacks = codec.stacks() && !(job.is_solid || job.has_masks() || job.needs_floats());
        Self { layer, job, rect: rect.unwrap_or(Rect::new(0, 0, (0, 0))), codec, stacks }
    }

    /// Whether drawing it alone over the destination is correctly rounded, as it is in floats.
    pub(super) fn rounds_correctly(&self) -> bool {
        self.job.is_bare() && self.job.is_between_plain_bytes()
    }

    /// The part of an image in `rect`, which is inside it.
    #[inline]
    pub(super) fn pixels(&self, rect: Rect) -> Rows<'a> {
        rect.of(self.layer.source.operands.src, self.layer.x, self.layer.y)
    }

    /// Whether the input is opaque all over `rect`. Most that are not show it in their first pixel.
    #[inline]
    pub(super) fn hides(&self, engine: &dyn Engine, rect: Rect) -> bool {
        if !self.job.is_bare() || !self.rect.contains(rect) {
            return false;
        }
        if self.job.is_solid {
            return self.is_opaque(&self.layer.source.operands.color.to_le_bytes());
        }
        let rows = self.pixels(rect);
        self.job.src.is_opaque()
            || self.is_opaque(rows.row(0))
                && (0..rows.height()).all(|y| self.are_opaque(engine, rows.row(y), rows.width()))
    }

    /// Of the first pixel.
    fn is_opaque(&self, pixels: &[u8]) -> bool {
        let layout = self.codec.layout;
        let pixel = match pixels.first_chunk() {
            Some(bytes) => u128::from_le_bytes(*bytes),
            None => pixels.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte)),
        };
        pixel & layout.alpha_bits() == layout.opaque_bits()
    }

    fn are_opaque(&self, engine: &dyn Engine, pixels: &[u8], len: usize) -> bool {
        let (layout, size) = (self.codec.layout, self.codec.size());
        let (groups, rest) = pixels[..len * size].split_at((len - len % GROUP) * size);
        let mut flags = [0; MAX_BLOCK];
        let are_opaque = |block: &[u8]| {
            let flags = &mut flags[..block.len() / size];
            engine.flag_stored(
                Bits { size, mask: layout.alpha_bits() },
                layout.opaque_bits(),
                block,
                flags,
            );
            flags.iter().fold(u8::MAX, |all, flag| all & flag) != 0
        };
        groups.chunks(MAX_BLOCK * size).all(are_opaque)
            && rest.chunks(size).all(|pixel| self.is_opaque(pixel))
    }
}
