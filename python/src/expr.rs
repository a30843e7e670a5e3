//! An expression from its steps in postfix order, so that no depth of it needs recursion.

use crate::{
    layer::Layer,
    memory::{Input, Refusal, Result},
};
use overblend::Expr;
use pyo3::prelude::*;

/// The name of a method of [`Expr`], and those of its arguments that are no expressions.
#[derive(FromPyObject)]
pub(crate) struct Step {
    method: String,
    layer: Option<Layer>,
    op: String,
    numbers: Vec<f64>,
}

pub(crate) fn build<'a>(steps: &[Step], inputs: &[Input<'a>]) -> Result<Expr<'a>> {
    let malformed = || Refusal::new("the steps are not those of an expression");
    let mut stack: Vec<Expr<'a>> = Vec::new();
    for Step { method, layer, op, numbers } in steps {
        // The first operand lies on top.
        let mut pop = || stack.pop().ok_or_else(malformed);
        let result = match (method.as_str(), layer, &numbers[..]) {
            (_, Some(layer), _) => layer.build(inputs)?.into(),
            ("destination", ..) => Expr::destination(),
            ("apply", ..) => pop()?.apply(op.parse()?, pop()?),
            ("arithmetic", _, &[a, b, c, d]) => {
                pop()?.arithmetic(pop()?, [a, b, c, d].map(|k| k as f32))
            }
            ("cross_dissolve", _, &[t]) => pop()?.cross_dissolve(pop()?, t as f32),
            ("darken", _, &[factor]) => pop()?.darken(factor as f32),
            ("dissolve", _, &[factor]) => pop()?.dissolve(factor as f32),
            ("opaque", _, &[factor]) => pop()?.opaque(factor as f32),
            _ => return Err(malformed()),
        };
        stack.push(result);
    }
    stack.pop().ok_or_else(malformed)
}
