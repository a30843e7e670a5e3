//! Drawing on frames of Y′CbCr video.

use crate::{
    enums::look_up,
    layer::Layer,
    memory::{Memory, referent},
    status::{Failure, Status, guard},
};
use overblend::video::{self, FrameFormat, FrameLayout, FrameMut, Matrix, Range, Siting};
use std::ffi::c_void;

/// One plane of a frame.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// The first sample, at any alignment. It may be null if `size` is 0.
    pub samples: *mut c_void,
    /// As in `OverblendImage`.
    pub size: usize,
    /// In bytes, as in `OverblendImage`.
    pub stride: usize,
}

/// A view of a frame of video. Halved sizes of chroma round up.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// Luma, and then chroma. A frame that is drawn on another may end with straight alpha, stored
    /// like its luma.
    pub planes: [Plane; 4],
    /// How many of `planes` are set.
    pub plane_count: u32,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// An `OverblendFrameLayout`.
    pub layout: u32,
    /// An `OverblendMatrix`.
    pub matrix: u32,
    /// An `OverblendRange`.
    pub range: u32,
    /// An `OverblendSiting`.
    pub siting: u32,
}

/// A plane's memory, with the width, height and format of a view of it.
type Placed = (Memory, (u32, u32, overblend::Format));

impl Frame {
    fn format(&self) -> Result<FrameFormat, Failure> {
        Ok(FrameFormat::new(look_up("frame layout", self.layout, FrameLayout::ALL)?)
            .with_matrix(look_up("matrix", self.matrix, Matrix::ALL)?)
            .with_range(look_up("range", self.range, Range::ALL)?)
            .with_siting(look_up("siting", self.siting, Siting::ALL)?))
    }

    /// The planes that are set, which are those of the layout and at most so many `more`.
    fn placed(&self, what: &'static str, more: usize) -> Result<[Option<Placed>; 4], Failure> {
        let (layout, count) = (self.format()?.layout, self.plane_count as usize);
        if !(layout.planes()..=layout.planes() + more).contains(&count) {
            let detail = format!("{layout} has {} planes, but {count} were given", layout.planes());
            return Err(Failure::new(Status::SizeMismatch, detail));
        }
        let mut all = [None; 4];
        for (index, &Plane { samples, size, stride }) in self.planes[..count].iter().enumerate() {
            let view @ (width, height, like) = layout.plane(index, self.width, self.height);
            let bits = 8 * like.bytes_per_pixel();
            all[index] =
                Some((Memory::of_rows(what, samples, size, stride, [width, height], bits)?, view));
        }
        Ok(all)
    }

    /// The view to draw on, and its memory for the sources to keep clear of.
    ///
    /// # Safety
    ///
    /// The header's rules for pointers hold, and nothing else refers to the samples.
    unsafe fn destination<'a>(
        frame: *const Self,
    ) -> Result<(FrameMut<'a>, impl Iterator<Item = Memory> + Clone), Failure> {
        // SAFETY: the caller vouches for the struct.
        let frame = unsafe { referent("frame", frame) }?;
        let placed = frame.placed("frame's plane", 0)?.into_iter().flatten();
        let (written, mut views) = (placed.clone().map(|(memory, _)| memory), [const { None }; 3]);
        for (index, (memory, (width, height, like))) in placed.enumerate() {
            let memory = written.clone().take(index).try_fold(memory, Memory::check_apart)?;
            // SAFETY: and for the samples, which are apart from those of the other planes.
            views[index] = Some(unsafe { memory.image_mut(width, height, like) }?);
        }
        Ok((FrameMut::from_planes(views.into_iter().flatten(), frame.format()?)?, written))
    }

    /// # Safety
    ///
    /// The header's rules for pointers hold, and no memory but that given is `written`.
    unsafe fn source<'a>(
        frame: *const Self,
        written: impl Iterator<Item = Memory> + Clone,
    ) -> Result<video::Frame<'a>, Failure> {
        // SAFETY: the caller vouches for the struct.
        let frame = unsafe { referent("top frame", frame) }?;
        let (format, mut views) = (frame.format()?, [None; 4]);
        for (index, (memory, (width, height, like))) in
            frame.placed("top frame's plane", 1)?.into_iter().flatten().enumerate()
        {
            let memory = written.clone().try_fold(memory, Memory::check_apart)?;
            // SAFETY: and for the samples, which are apart from those written.
            views[index] = Some(unsafe { memory.image(width, height, like) }?);
        }
        let mut views = views.into_iter().flatten();
        let top = video::Frame::from_planes(views.by_ref().take(format.layout.planes()), format)?;
        Ok(views.try_fold(top, video::Frame::with_alpha_plane)?)
    }
}

/// Draws `layer` over `frame`. Its stored colour is taken as R'G'B', and no curve or gamut is
/// converted. Per-channel masks, dithering, an overlap, a blend mode, an alpha lock and an unbounded
/// layer have no meaning here, and are refused. `tile_x` and `tile_y` must be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_draw_on_frame(
    frame: *const Frame,
    layer: *const Layer,
) -> Status {
    // SAFETY: the caller keeps the header's rules, and the layer is checked against every plane
    // that is written.
    guard(|| unsafe {
        let ((mut frame, written), layer) = (Frame::destination(frame)?, Layer::read(layer)?);
        if layer.tile_x != 0 || layer.tile_y != 0 {
            return Err(Failure::new(Status::InvalidArgument, "a tile has no meaning on video"));
        }
        let mut built = None;
        for plane in written {
            built = Some(layer.build(plane)?);
        }
        Ok(built.map_or(Ok(()), |layer| frame.draw(layer))?)
    })
}

/// Draws `top`, a frame of the same format, over `frame` with its corner at (`x`, `y`). Those are
/// even where chroma is halved. With an `opacity` from 0 to 1, this is the cross-dissolve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_draw_frame(
    frame: *const Frame,
    top: *const Frame,
    x: i32,
    y: i32,
    opacity: f32,
) -> Status {
    // SAFETY: the caller keeps the header's rules, and only `frame` is written.
    guard(|| unsafe {
        let (mut frame, written) = Frame::destination(frame)?;
        Ok(frame.draw_frame(&Frame::source(top, written)?, x, y, opacity)?)
    })
}
