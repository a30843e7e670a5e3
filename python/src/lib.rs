//! `overblend._native`. The package's Python code turns what users hold into arrays of whole rows,
//! and this draws on those. `_native.pyi` has the types.

mod arrow;
mod claims;
mod expr;
mod layer;
mod memory;
mod plain;
mod range;
mod video;

use layer::Layer;
use memory::{Pixels, Result, lend};
use overblend::{Image, ImageMut};
use pyo3::{exceptions::PyValueError, prelude::*};

/// Runs `draw`, and tells it whether it is in a pool. That lasts for one call, so it survives a fork.
fn on_threads(threads: usize, draw: impl FnOnce(bool) -> Result + Send) -> Result {
    match (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build()) {
        Some(Ok(pool)) => pool.install(|| draw(true)),
        _ => draw(false),
    }
}

fn unknown(what: &str, name: &str, known: &str) -> PyErr {
    PyValueError::new_err(format!("unknown {what} {name:?}; use {known}"))
}

#[pyfunction]
fn composite(
    py: Python<'_>,
    dst: Pixels,
    origin: (u32, u32),
    op: &str,
    layer: Layer,
    inputs: Vec<Pixels>,
    threads: usize,
) -> Result {
    let op = op.parse()?;
    lend(py, [dst], &inputs, |[dst], inputs| {
        let (mut dst, layer) = (dst.with_origin(origin.0, origin.1), layer.build(inputs)?);
        on_threads(threads, |is_parallel| {
            Ok(if is_parallel { dst.par_composite(op, layer) } else { dst.composite(op, layer) }?)
        })
    })
}

#[pyfunction]
fn render(
    py: Python<'_>,
    dst: Pixels,
    steps: Vec<expr::Step>,
    inputs: Vec<Pixels>,
    threads: usize,
) -> Result {
    lend(py, [dst], &inputs, |[mut dst], inputs| {
        let expr = expr::build(&steps, inputs)?;
        on_threads(threads, |is_parallel| {
            Ok(if is_parallel { dst.par_render(&expr) } else { dst.render(&expr) }?)
        })
    })
}

#[pyfunction]
fn convert(py: Python<'_>, dst: Pixels, src: Pixels, threads: usize) -> Result {
    lend(py, [dst], &[src], |[mut dst], inputs| {
        let src: Image<'_> = inputs[0].image();
        on_threads(threads, |is_parallel| {
            Ok(if is_parallel { dst.par_convert_from(src) } else { dst.convert_from(src) }?)
        })
    })
}

#[pyfunction]
fn cross_dissolve(py: Python<'_>, dst: Pixels, start: Pixels, end: Pixels, t: f32) -> Result {
    lend(py, [dst], &[start, end], |[mut dst], inputs| {
        Ok(dst.cross_dissolve(inputs[0].image(), inputs[1].image(), t)?)
    })
}

#[pyfunction]
fn unary(py: Python<'_>, dst: Pixels, name: &str, factor: f32) -> Result {
    let apply: fn(&mut ImageMut<'_>, f32) -> _ = match name {
        "darken" => |image, factor| image.darken(factor),
        "dissolve" => |image, factor| image.dissolve(factor),
        "opaque" => |image, factor| image.opaque(factor),
        _ => return Err(unknown("unary operator", name, "darken, dissolve or opaque").into()),
    };
    lend(py, [dst], &[], |[mut dst], _| Ok(apply(&mut dst, factor)?))
}

/// The name that an operator is displayed by.
#[pyfunction]
fn operator(name: &str) -> Result<String> {
    Ok(name.parse::<overblend::Op>()?.to_string())
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        arrow::arrow_buffer,
        claims::forget_claims,
        composite, convert, cross_dissolve, operator,
        plain::composite_plain,
        range::{color_runs_past_one, runs_only_to_one, runs_past_one},
        render, unary,
        video::{draw_frame, draw_on_frame, plane_shapes},
    };
    use overblend::{Backend, Expr, Op};
    use pyo3::prelude::*;

    #[pymodule_init]
    fn add_constants(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("OPERATORS", Op::ALL.iter().map(Op::to_string).collect::<Vec<_>>())?;
        module.add("BACKEND", Backend::best().name())?;
        module.add("MAX_NODES", Expr::MAX_NODES)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
