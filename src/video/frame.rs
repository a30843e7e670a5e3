//! Views of the planes of a frame.

use super::{format::FrameFormat, misuse::Misuse};
use crate::{
    Backend, Error, Format, Image, ImageMut,
    error::{Cause, Size, check_size},
};
use arrayvec::ArrayVec;
use bytemuck::Pod;
use core::mem::ManuallyDrop;

/// Views need no dropping, and without it a frame's borrow ends at its last use.
type Planes<V> = ManuallyDrop<ArrayVec<V, 3>>;

/// Borrowed planes of Y′CbCr, to [draw on another frame](FrameMut::draw_frame).
///
/// Its constructors are those of [`FrameMut`], and refuse the same.
#[derive(Clone, Debug)]
pub struct Frame<'a> {
    pub(super) planes: Planes<Image<'a>>,
    pub(super) alpha: Option<Image<'a>>,
    format: FrameFormat,
}

/// Mutably borrowed planes of Y′CbCr, of any size, to draw on.
///
/// Bytes between rows, and samples that a draw does not reach, are never written.
#[derive(Debug)]
pub struct FrameMut<'a> {
    pub(super) planes: Planes<ImageMut<'a>>,
    pub(super) backend: Backend,
    format: FrameFormat,
}

/// Makes a view of each plane's memory, given its place among them.
fn collect<P, V>(
    planes: impl IntoIterator<Item = P>,
    FrameFormat { layout, .. }: FrameFormat,
    mut view: impl FnMut(usize, P) -> Result<V, Error>,
) -> Result<ArrayVec<V, 3>, Error> {
    let mut planes = planes.into_iter();
    let given: ArrayVec<P, 3> = planes.by_ref().take(3).collect();
    match given.len() + planes.take(64).count() {
        count if count != layout.planes() => Err(Misuse::PlaneCount { layout, count }.into()),
        _ => given.into_iter().enumerate().map(|(index, plane)| view(index, plane)).collect(),
    }
}

/// Checks a plane against the size of its frame.
fn check_plane(
    index: usize,
    plane: Image<'_>,
    (width, height): Size,
    format: FrameFormat,
) -> Result<(), Error> {
    let (width, height, like) = format.layout.plane(index, width, height);
    let name = match index {
        0 => "plane of luma",
        _ if index < format.layout.planes() => "plane of chroma",
        _ => "plane of alpha",
    };
    let (size, expected) = (plane.format().bytes_per_pixel(), like.bytes_per_pixel());
    if size != expected {
        return Err(Misuse::SampleSize { plane: name, size, expected }.into());
    }
    check_size(name, plane.size(), (width, height))
}

/// The length and the stride of each plane of a buffer of `len` bytes with no padding.
fn packing(
    len: usize,
    size @ (width, height): Size,
    format: FrameFormat,
) -> Result<ArrayVec<[usize; 2], 3>, Error> {
    let plane = |index| {
        let (width, height, like): (_, _, Format) = format.layout.plane(index, width, height);
        let stride = (width as usize).checked_mul(like.bytes_per_pixel())?;
        Some([stride.checked_mul(height as usize)?, stride])
    };
    let planes: Option<ArrayVec<_, 3>> = (0..format.layout.planes()).map(plane).collect();
    let total = planes.iter().flatten().try_fold(0usize, |total, &[len, _]| total.checked_add(len));
    match planes.zip(total) {
        None => Err(Cause::SizeOverflow { size }.into()),
        Some((_, needed)) if needed > len => {
            Err(Cause::BufferTooShort { size, needed, actual: len }.into())
        }
        Some((planes, _)) => Ok(planes),
    }
}

impl<'a> FrameMut<'a> {
    /// A view of `planes`, each with its stride in bytes. They may be slices of any plain type.
    ///
    /// # Errors
    ///
    /// Refuses a wrong number of planes, and what [`ImageMut::with_stride`] refuses in one.
    pub fn new<T: Pod>(
        planes: impl IntoIterator<Item = (&'a mut [T], usize)>,
        width: u32,
        height: u32,
        format: FrameFormat,
    ) -> Result<Self, Error> {
        let views = collect(planes, format, |index, (samples, stride)| {
            let (width, height, like) = format.layout.plane(index, width, height);
            ImageMut::with_stride(samples, width, height, stride, like)
        });
        Self::from_planes(views?, format)
    }

    /// A view of planes that follow each other with no padding, as in a Y4M or raw file.
    ///
    /// # Errors
    ///
    /// Refuses a buffer that is too short, or a size that overflows `usize`.
    pub fn packed<T: Pod>(
        samples: &'a mut [T],
        width: u32,
        height: u32,
        format: FrameFormat,
    ) -> Result<Self, Error> {
        let mut bytes: &mut [u8] = bytemuck::cast_slice_mut(samples);
        let planes = packing(bytes.len(), (width, height), format)?.into_iter();
        let planes =
            planes.map(|[len, stride]| (bytes.split_off_mut(..len).unwrap_or_default(), stride));
        Self::new(planes, width, height, format)
    }

    /// A frame of views, which may be flipped, cropped or made from pointers. It has the size of
    /// the first. Of their formats only the size of a pixel counts.
    ///
    /// # Errors
    ///
    /// Refuses a wrong number of planes, and one that is not as
    /// [`FrameLayout::plane`](super::FrameLayout::plane) says.
    pub fn from_planes(
        planes: impl IntoIterator<Item = ImageMut<'a>>,
        format: FrameFormat,
    ) -> Result<Self, Error> {
        let planes = collect(planes, format, |_, plane| Ok(plane))?;
        for (index, plane) in planes.iter().enumerate() {
            check_plane(index, plane.as_image(), planes[0].size(), format)?;
        }
        Ok(Self { planes: Planes::new(planes), backend: Backend::best(), format })
    }

    /// Draws with `backend` instead of the fastest.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The same planes, to read.
    #[must_use]
    pub fn as_frame(&self) -> Frame<'_> {
        Frame {
            planes: Planes::new(self.planes.iter().map(ImageMut::as_image).collect()),
            alpha: None,
            format: self.format,
        }
    }

    /// The width in pixels.
    #[must_use]
    pub fn width(&self) -> u32 {
        self.planes[0].width()
    }

    /// The height in pixels.
    #[must_use]
    pub fn height(&self) -> u32 {
        self.planes[0].height()
    }

    /// What the planes mean.
    #[must_use]
    pub fn format(&self) -> FrameFormat {
        self.format
    }
}

impl<'a> Frame<'a> {
    /// See [`FrameMut::new`].
    pub fn new<T: Pod>(
        planes: impl IntoIterator<Item = (&'a [T], usize)>,
        width: u32,
        height: u32,
        format: FrameFormat,
    ) -> Result<Self, Error> {
        let views = collect(planes, format, |index, (samples, stride)| {
            let (width, height, like) = format.layout.plane(index, width, height);
            Image::with_stride(samples, width, height, stride, like)
        });
        Self::from_planes(views?, format)
    }

    /// See [`FrameMut::packed`].
    pub fn packed<T: Pod>(
        samples: &'a [T],
        width: u32,
        height: u32,
        format: FrameFormat,
    ) -> Result<Self, Error> {
        let mut bytes: &[u8] = bytemuck::cast_slice(samples);
        let planes = packing(bytes.len(), (width, height), format)?.into_iter();
        let planes =
            planes.map(|[len, stride]| (bytes.split_off(..len).unwrap_or_default(), stride));
        Self::new(planes, width, height, format)
    }

    /// See [`FrameMut::from_planes`].
    pub fn from_planes(
        planes: impl IntoIterator<Item = Image<'a>>,
        format: FrameFormat,
    ) -> Result<Self, Error> {
        let planes = collect(planes, format, |_, plane| Ok(plane))?;
        for (index, &plane) in planes.iter().enumerate() {
            check_plane(index, plane, planes[0].size(), format)?;
        }
        Ok(Self { planes: Planes::new(planes), alpha: None, format })
    }

    /// Adds a plane of straight alpha, as `yuva420p` has. It is stored like luma, over all codes.
    ///
    /// # Errors
    ///
    /// Refuses what [`Image::with_stride`] refuses.
    pub fn with_alpha<T: Pod>(self, alpha: &'a [T], stride: usize) -> Result<Self, Error> {
        let (width, height, like) = self.format.layout.plane(0, self.width(), self.height());
        self.with_alpha_plane(Image::with_stride(alpha, width, height, stride, like)?)
    }

    /// [`with_alpha`](Self::with_alpha), from a view.
    ///
    /// # Errors
    ///
    /// Refuses one of another size than luma, or with another size of pixel.
    pub fn with_alpha_plane(self, alpha: Image<'a>) -> Result<Self, Error> {
        check_plane(self.planes.len(), alpha, self.planes[0].size(), self.format)?;
        Ok(Self { alpha: Some(alpha), ..self })
    }

    /// The width in pixels.
    #[must_use]
    pub fn width(&self) -> u32 {
        self.planes[0].width()
    }

    /// The height in pixels.
    #[must_use]
    pub fn height(&self) -> u32 {
        self.planes[0].height()
    }

    /// What the planes mean.
    #[must_use]
    pub fn format(&self) -> FrameFormat {
        self.format
    }
}
