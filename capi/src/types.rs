//! The structs of the header, and their Rust forms.

use crate::{
    enums::{Transfer, look_up},
    memory::{Memory, referent},
    status::Failure,
};
use overblend::MaskLayout;
use std::{ffi::c_void, ptr::null};

/// What the bytes of a pixel mean.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// An `OverblendLayout`.
    pub layout: u32,
    /// An `OverblendAlpha`.
    pub alpha: u32,
    /// An `OverblendTransfer`.
    pub transfer: u32,
    /// For `OVERBLEND_TRANSFER_GAMMA`: the exponent, from 0.2 to 5.
    pub gamma: f32,
}

/// A view of pixels. A source's are only read, and `overblend_source` takes them as `const`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Image {
    /// The first pixel, at any alignment. It may be null if `size` is 0.
    pub pixels: *mut c_void,
    /// The bytes that there are from `pixels` on. The last row needs no padding.
    pub size: usize,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The bytes from the start of one row to the start of the next.
    pub stride: usize,
    /// What the bytes mean.
    pub format: Format,
}

/// A view of weights, with the size of the source that it belongs to.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Mask {
    /// The first weight. It may be null if `size` is 0.
    pub weights: *const u8,
    /// The bytes that there are from `weights` on.
    pub size: usize,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The bytes from the start of one row to the start of the next.
    pub stride: usize,
    /// An `OverblendMaskLayout`.
    pub layout: u32,
}

/// A straight colour from 0 to 1, in the transfer of the image that it is used with. Channels
/// that are all of the form `n / 255.0f` are the fastest to draw.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "red, green, blue and alpha")]
pub struct Color {
    pub r: f32,
    pub g: f32,
    pub b: f32,
    pub a: f32,
}

/// Where and how a source is drawn. Start from `overblend_default_options`.
///
/// This struct is frozen. New options come to `OverblendLayer`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Where the source's left edge lands.
    pub x: i32,
    /// Where the source's top edge lands.
    pub y: i32,
    /// Scales the source, from 0 to 1.
    pub opacity: f32,
    /// Scales the source before the operator. May be null.
    pub mask: *const Mask,
    /// Interpolates between the destination and the result. May be null.
    pub coverage: *const Mask,
    /// The stored colour that is transparent in a source image. May be null.
    pub color_key: *const Color,
    /// Turns alpha into an ordered pattern of opaque and transparent pixels.
    pub screen_door: bool,
    /// Applies the operator outside the source too, as if it were transparent there.
    pub unbounded: bool,
}

/// A view of pixels that are only read, for a caller who holds them as `const`.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_source(
    pixels: *const c_void,
    size: usize,
    width: u32,
    height: u32,
    stride: usize,
    format: Format,
) -> Image {
    Image { pixels: pixels.cast_mut(), size, width, height, stride, format }
}

/// At (0, 0), with opacity 1 and nothing else.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_default_options() -> Options {
    Options {
        x: 0,
        y: 0,
        opacity: 1.0,
        mask: null(),
        coverage: null(),
        color_key: null(),
        screen_door: false,
        unbounded: false,
    }
}

impl Format {
    pub(crate) fn check(self) -> Result<overblend::Format, Failure> {
        let transfer = match look_up(
            "transfer",
            self.transfer,
            &[Transfer::Linear, Transfer::Srgb, Transfer::Gamma],
        )? {
            Transfer::Linear => overblend::Transfer::Linear,
            Transfer::Srgb => overblend::Transfer::Srgb,
            Transfer::Gamma => overblend::Transfer::gamma(self.gamma)?,
        };
        let layout = look_up("layout", self.layout, overblend::Layout::ALL)?;
        Ok(overblend::Format::new(
            layout,
            look_up("alpha kind", self.alpha, overblend::Alpha::ALL)?,
            transfer,
        ))
    }
}

/// The bytes of a buffer from the first pixel to the end of the last.
fn reach(size: usize, stride: usize, [width, height]: [u32; 2], bits_per_pixel: usize) -> usize {
    if width == 0 || height == 0 {
        return 0;
    }
    let row = (width as usize).saturating_mul(bits_per_pixel).div_ceil(8);
    size.min(stride.saturating_mul(height as usize - 1).saturating_add(row))
}

impl Image {
    /// The view to draw on, and its memory for the sources to keep clear of.
    ///
    /// # Safety
    ///
    /// The header's rules for pointers hold, and nothing else refers to the pixels.
    pub(crate) unsafe fn destination<'a>(
        image: *const Self,
    ) -> Result<(overblend::ImageMut<'a>, Memory), Failure> {
        // SAFETY: the caller vouches for the struct.
        let Self { pixels, size, width, height, stride, format } =
            *unsafe { referent("destination", image) }?;
        let format = format.check()?;
        let len = reach(size, stride, [width, height], 8 * format.bytes_per_pixel());
        let memory = Memory::new("destination's buffer", pixels, len)?;
        // SAFETY: and for the pixels.
        let bytes = unsafe { memory.write() };
        Ok((overblend::ImageMut::with_stride(bytes, width, height, stride, format)?, memory))
    }

    /// # Safety
    ///
    /// The header's rules for pointers hold, and `dst` is the only memory that is written.
    pub(crate) unsafe fn source<'a>(
        image: *const Self,
        dst: Memory,
    ) -> Result<overblend::Image<'a>, Failure> {
        // SAFETY: the caller vouches for the struct.
        let Self { pixels, size, width, height, stride, format } =
            *unsafe { referent("source", image) }?;
        let format = format.check()?;
        let len = reach(size, stride, [width, height], 8 * format.bytes_per_pixel());
        // SAFETY: and for the pixels.
        let bytes = unsafe { Memory::new("source's buffer", pixels, len)?.read(dst) }?;
        Ok(overblend::Image::with_stride(bytes, width, height, stride, format)?)
    }
}

impl Mask {
    /// # Safety
    ///
    /// As for [`Image::source`].
    unsafe fn view<'a>(self, dst: Memory) -> Result<overblend::Mask<'a>, Failure> {
        use MaskLayout::*;
        let layouts = [(A8, 8), (A1, 1), (Rgb8, 24), (Rgba8, 32)];
        let (layout, bits) = look_up("mask layout", self.layout, &layouts)?;
        let len = reach(self.size, self.stride, [self.width, self.height], bits);
        let memory = Memory::new("mask's buffer", self.weights.cast(), len)?;
        // SAFETY: the caller vouches for the weights.
        let weights = unsafe { memory.read(dst) }?;
        Ok(overblend::Mask::with_stride(weights, self.width, self.height, self.stride, layout)?)
    }
}

impl From<Color> for overblend::Color {
    fn from(Color { r, g, b, a }: Color) -> Self {
        let codes = [r, g, b, a].map(|channel| (channel * 255.0 + 0.5) as u8);
        if codes.map(|code| f32::from(code) / 255.0) == [r, g, b, a] {
            codes.into()
        } else {
            [r, g, b, a].into()
        }
    }
}

impl Options {
    /// Applies the options, if there are any, to `layer`.
    ///
    /// # Safety
    ///
    /// As for [`Image::source`].
    pub(crate) unsafe fn apply(
        options: *const Self,
        layer: overblend::Layer<'_>,
        dst: Memory,
    ) -> Result<overblend::Layer<'_>, Failure> {
        // SAFETY: the caller vouches for the struct, and for what it points to.
        unsafe {
            let Some(options) = options.as_ref() else { return Ok(layer) };
            let mut layer = layer.at(options.x, options.y).opacity(options.opacity);
            if let Some(mask) = options.mask.as_ref() {
                layer = layer.mask(mask.view(dst)?);
            }
            if let Some(coverage) = options.coverage.as_ref() {
                layer = layer.coverage(coverage.view(dst)?);
            }
            if let Some(&key) = options.color_key.as_ref() {
                layer = layer.color_key(key);
            }
            if options.screen_door {
                layer = layer.screen_door();
            }
            Ok(if options.unbounded { layer.unbounded() } else { layer })
        }
    }
}
