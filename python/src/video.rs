//! Drawing on the planes of a frame.

use crate::{
    layer::Layer,
    memory::{Input, Pixels, Refusal, Result, lend},
};
use overblend::video::{Frame, FrameFormat, FrameLayout, FrameMut};
use pyo3::prelude::*;

/// A layout, a matrix, a range and a siting.
type Names = [String; 4];

fn parse([layout, matrix, range, siting]: &Names) -> Result<FrameFormat> {
    let format = FrameFormat::new(layout.parse()?).with_matrix(matrix.parse()?);
    Ok(format.with_range(range.parse()?).with_siting(siting.parse()?))
}

/// The height, the width and the format of each plane.
#[pyfunction]
pub(crate) fn plane_shapes(
    names: Names,
    width: u32,
    height: u32,
) -> Result<Vec<(u32, u32, String)>> {
    let layout: FrameLayout = parse(&names)?.layout;
    let planes = (0..layout.planes()).map(|index| layout.plane(index, width, height));
    Ok(planes.map(|(width, height, like)| (height, width, like.to_string())).collect())
}

fn lend_frame(
    py: Python<'_>,
    (planes, names): (Vec<Pixels>, Names),
    inputs: &[Pixels],
    draw: impl for<'a> FnOnce(FrameMut<'a>, &[Input<'a>]) -> Result + Send,
) -> Result {
    let format = parse(&names)?;
    match <[_; 2]>::try_from(planes).map_err(<[_; 3]>::try_from) {
        Ok(two) => lend(py, two, inputs, |planes, inputs| {
            draw(FrameMut::from_planes(planes, format)?, inputs)
        }),
        Err(Ok(three)) => lend(py, three, inputs, |planes, inputs| {
            draw(FrameMut::from_planes(planes, format)?, inputs)
        }),
        Err(Err(_)) => Err(Refusal::new("a frame has two or three planes")),
    }
}

#[pyfunction]
pub(crate) fn draw_on_frame(
    py: Python<'_>,
    frame: (Vec<Pixels>, Names),
    layer: Layer,
    inputs: Vec<Pixels>,
) -> Result {
    lend_frame(py, frame, &inputs, |mut frame, inputs| Ok(frame.draw(layer.build(inputs)?)?))
}

/// The planes of `top` may end with one of alpha.
#[pyfunction]
pub(crate) fn draw_frame(
    py: Python<'_>,
    frame: (Vec<Pixels>, Names),
    top: (Vec<Pixels>, Names),
    at: (i32, i32),
    opacity: f32,
) -> Result {
    let format = parse(&top.1)?;
    lend_frame(py, frame, &top.0, |mut frame, inputs| {
        let mut planes = inputs.iter().map(|input| input.image());
        let top = Frame::from_planes(planes.by_ref().take(format.layout.planes()), format)?;
        Ok(frame.draw_frame(
            &planes.try_fold(top, Frame::with_alpha_plane)?,
            at.0,
            at.1,
            opacity,
        )?)
    })
}
