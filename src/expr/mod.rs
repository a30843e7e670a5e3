//! Whole expressions of the compositing algebra, in one pass.

mod evaluate;
mod footprint;
mod input;
mod program;
mod prune;
mod render;

pub(crate) use program::Program;

use crate::{
    Color, Error, Image, ImageMut, Layer, Op,
    draw::unary::Unary,
    error::{check_finite, check_fraction},
};
use alloc::{boxed::Box, vec::Vec};
use core::mem;

/// A picture made of layers and operators, which [`ImageMut::render`] evaluates in one pass and
/// rounds once.
///
/// A layer is transparent outside its rectangle. Values between operators behave like linear
/// `f32` pixels: alpha is clamped, and colour is not. A layer's coverage and per-channel mask act
/// as in [`ImageMut::composite`] where the layer is the source of an operator, and scale it
/// anywhere else.
///
/// Building never fails; rendering checks everything first.
///
/// ```
/// # use overblend::*;
/// # let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
/// # let mut pixel = [0u8, 0, 0, 255];
/// # let mut frame = ImageMut::new(&mut pixel, 1, 1, format)?;
/// let veil = Layer::solid(Color::WHITE).opacity(0.005);
/// let veils = Expr::destination().stack([(Op::SrcOver, veil); 50]);
/// frame.render(&veils)?;
/// assert_eq!(pixel, [57, 57, 57, 255]); // Fifty calls of `composite` end at 50.
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "an expression does nothing until it is rendered"]
pub struct Expr<'a> {
    // An expression is a leaf and the steps applied to it. Each operator joins the larger of its
    // operands as a step that holds the smaller, so nesting is about log₂(nodes) deep, and
    // recursion is safe in every shape of tree. One that starts from the destination counts as the
    // larger, so that the steps are what is drawn on that.
    leaf: Leaf<'a>,
    steps: Vec<Step<'a>>,
    nodes: usize,
}

#[derive(Clone, Debug)]
enum Leaf<'a> {
    Layer(Box<Layer<'a>>),
    Destination,
    /// An argument that was wrong, to be reported by `render`.
    Invalid(Error),
}

#[derive(Clone, Debug)]
enum Step<'a> {
    Unary(Unary),
    Binary { op: Operator, operand: Expr<'a>, operand_is_source: bool },
}

#[derive(Clone, Copy, Debug)]
enum Operator {
    Named(Op),
    Arithmetic([f32; 4]),
}

impl<'a> Expr<'a> {
    /// The most layers and operators that an expression may have in all. That is a stack of
    /// 131,072 layers. Rendering refuses more.
    pub const MAX_NODES: usize = 1 << 18;

    /// What the image that is rendered to holds before the call.
    pub fn destination() -> Self {
        Self::leaf(Leaf::Destination)
    }

    fn leaf(leaf: Leaf<'a>) -> Self {
        Self { leaf, steps: Vec::new(), nodes: 1 }
    }

    /// `self op dst`: this expression is the source.
    pub fn apply(self, op: Op, dst: impl Into<Self>) -> Self {
        self.join(Operator::Named(op), dst.into())
    }

    /// SVG's `feComposite` arithmetic: `k1·a·b + k2·a + k3·b + k4` on all four premultiplied
    /// channels, with this as `a`. Alpha is then clamped to 0..=1, and colour to 0..=alpha.
    ///
    /// Rendering refuses a `k` that is not finite.
    pub fn arithmetic(self, b: impl Into<Self>, k: [f32; 4]) -> Self {
        match check_finite("a constant of the arithmetic", k) {
            Ok(()) => self.join(Operator::Arithmetic(k), b.into()),
            Err(error) => Self::leaf(Leaf::Invalid(error)),
        }
    }

    fn join(self, op: Operator, dst: Self) -> Self {
        let (mut larger, mut operand) = (dst, self);
        let weight = |expr: &Self| (matches!(expr.leaf, Leaf::Destination), expr.nodes);
        let operand_is_source = weight(&operand) <= weight(&larger);
        if !operand_is_source {
            mem::swap(&mut larger, &mut operand);
        }
        larger.push(operand.nodes, Step::Binary { op, operand, operand_is_source })
    }

    /// Draws each layer in turn on this expression, with its own operator, bottom first.
    pub fn stack<L: Into<Self>>(self, layers: impl IntoIterator<Item = (Op, L)>) -> Self {
        layers.into_iter().fold(self, |below, (op, layer)| layer.into().apply(op, below))
    }

    /// This in front of `dst`: [`Op::SrcOver`].
    pub fn over(self, dst: impl Into<Self>) -> Self {
        self.apply(Op::SrcOver, dst)
    }

    /// The part of this that is inside `dst`: [`Op::SrcIn`].
    pub fn inside(self, dst: impl Into<Self>) -> Self {
        self.apply(Op::SrcIn, dst)
    }

    /// The part of this that is outside `dst`: [`Op::SrcOut`].
    pub fn outside(self, dst: impl Into<Self>) -> Self {
        self.apply(Op::SrcOut, dst)
    }

    /// The part of this that is inside `dst`, in front of it: [`Op::SrcAtop`].
    pub fn atop(self, dst: impl Into<Self>) -> Self {
        self.apply(Op::SrcAtop, dst)
    }

    /// Each where the other is not: [`Op::Xor`].
    pub fn xor(self, dst: impl Into<Self>) -> Self {
        self.apply(Op::Xor, dst)
    }

    /// The sum: [`Op::Plus`].
    pub fn plus(self, dst: impl Into<Self>) -> Self {
        self.apply(Op::Plus, dst)
    }

    /// See [`ImageMut::darken`].
    pub fn darken(self, factor: f32) -> Self {
        self.push(0, Step::Unary(Unary::Darken(factor)))
    }

    /// See [`ImageMut::dissolve`].
    #[doc(alias = "fade")]
    pub fn dissolve(self, factor: f32) -> Self {
        self.push(0, Step::Unary(Unary::Dissolve(factor)))
    }

    /// See [`ImageMut::opaque`].
    pub fn opaque(self, factor: f32) -> Self {
        self.push(0, Step::Unary(Unary::Opaque(factor)))
    }

    /// This at `t` = 0, turning into `to` at `t` = 1.
    pub fn cross_dissolve(self, to: impl Into<Self>, t: f32) -> Self {
        match check_fraction("the cross-dissolve's t", t) {
            Ok(t) => self.dissolve(1.0 - t).plus(to.into().dissolve(t)),
            Err(error) => Self::leaf(Leaf::Invalid(error)),
        }
    }

    /// Moves every layer by (`dx`, `dy`), for instance to render one of [`ImageMut::bands`].
    pub fn translate(mut self, dx: i32, dy: i32) -> Self {
        self.move_layers(dx.into(), dy.into());
        self
    }

    fn move_layers(&mut self, dx: i64, dy: i64) {
        if let Leaf::Layer(layer) = &mut self.leaf {
            **layer = layer.moved(dx, dy);
        }
        for step in &mut self.steps {
            if let Step::Binary { operand, .. } = step {
                operand.move_layers(dx, dy);
            }
        }
    }

    /// Adds a step that holds `held` nodes. Past the limit only the count is kept, so that a
    /// runaway expression ends in an error and not in exhausted memory.
    fn push(mut self, held: usize, step: Step<'a>) -> Self {
        self.nodes = self.nodes.saturating_add(held).saturating_add(1);
        if self.nodes <= Self::MAX_NODES {
            self.steps.push(step);
        } else {
            self.steps = Vec::new();
        }
        self
    }
}

impl<'a> From<Layer<'a>> for Expr<'a> {
    fn from(layer: Layer<'a>) -> Self {
        Self::leaf(Leaf::Layer(Box::new(layer)))
    }
}

impl<'a> From<Image<'a>> for Expr<'a> {
    fn from(image: Image<'a>) -> Self {
        Layer::image(image).into()
    }
}

impl From<Color> for Expr<'_> {
    fn from(color: Color) -> Self {
        Layer::solid(color).into()
    }
}

impl ImageMut<'_> {
    /// Overwrites every pixel of this image with `expr`. To draw on what is there, use
    /// [`Expr::destination`] in it.
    ///
    /// The memory that this allocates depends on the expression, and not on the image's size.
    ///
    /// # Errors
    ///
    /// Refuses, before writing anything, a layer or factor that [`composite`](Self::composite) or
    /// the unary operators would refuse, and more than [`Expr::MAX_NODES`] nodes.
    pub fn render(&mut self, expr: &Expr<'_>) -> Result<(), Error> {
        Program::new(expr, self)?.render(self, 0);
        Ok(())
    }
}
