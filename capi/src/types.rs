//! The structs of the header, and their Rust forms.

use crate::{
    enums::{self, Transfer, look_up},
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
    /// The bytes that there are from `pixels` on, or from the last row on if that lies lowest. The
    /// row that lies highest needs no padding.
    pub size: usize,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The bytes from the start of one row to the start of the next. For rows that run bottom-up it
    /// is negative, cast to `size_t`.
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
    /// The bytes that there are from `weights` on, or as in `OverblendImage`.
    pub size: usize,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// The bytes from the start of one row to the start of the next. For rows that run bottom-up it
    /// is negative, cast to `size_t`.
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

/// The alpha of `image` as a mask. It points to the struct, which must outlive it.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_alpha_mask(image: *const Image) -> Mask {
    Mask::of_image(image, enums::MaskLayout::Alpha)
}

/// The same for the Rec. 709 luminance of its decoded, premultiplied colour.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_luminance_mask(image: *const Image) -> Mask {
    Mask::of_image(image, enums::MaskLayout::Luminance)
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

impl Image {
    fn memory(&self, what: &'static str) -> Result<(Memory, overblend::Format), Failure> {
        let Self { pixels, size, width, height, stride, .. } = *self;
        let format = self.format.check()?;
        Ok((
            Memory::of_rows(
                what,
                pixels,
                size,
                stride,
                [width, height],
                8 * format.bytes_per_pixel(),
            )?,
            format,
        ))
    }

    /// The view to draw on, and its memory for the sources to keep clear of.
    ///
    /// # Safety
    ///
    /// The header's rules for pointers hold, and nothing else refers to the pixels.
    pub(crate) unsafe fn destination<'a>(
        image: *const Self,
    ) -> Result<(overblend::ImageMut<'a>, Memory), Failure> {
        // SAFETY: the caller vouches for the struct.
        let image = unsafe { referent("destination", image) }?;
        let (memory, format) = image.memory("destination's buffer")?;
        // SAFETY: and for the pixels.
        Ok((unsafe { memory.image_mut(image.width, image.height, format) }?, memory))
    }

    /// # Safety
    ///
    /// The header's rules for pointers hold, and `dst` is the only memory that is written.
    pub(crate) unsafe fn source<'a>(
        image: *const Self,
        dst: Memory,
    ) -> Result<overblend::Image<'a>, Failure> {
        // SAFETY: the caller vouches for the struct.
        let image = unsafe { referent("source", image) }?;
        let (memory, format) = image.memory("source's buffer")?;
        // SAFETY: and for the pixels, which are apart from those written.
        unsafe { memory.check_apart(dst)?.image(image.width, image.height, format) }
    }
}

impl Mask {
    fn of_image(image: *const Image, layout: enums::MaskLayout) -> Self {
        Self {
            weights: image.cast(),
            size: 0,
            width: 0,
            height: 0,
            stride: 0,
            layout: layout as u32,
        }
    }

    /// # Safety
    ///
    /// As for [`Image::source`].
    pub(crate) unsafe fn view<'a>(self, dst: Memory) -> Result<overblend::Mask<'a>, Failure> {
        use MaskLayout::*;
        let layouts = [
            (A8, 8),
            (A1, 1),
            (Rgb8, 24),
            (Rgba8, 32),
            (Bgra8, 32),
            (Rgbx8, 32),
            (A4, 4),
            (A1Lsb, 1),
            (Alpha, 0),
            (Luminance, 0),
        ];
        let (Self { weights, size, width, height, stride, .. }, (layout, bits)) =
            (self, look_up("mask layout", self.layout, &layouts)?);
        if bits == 0 {
            // SAFETY: these layouts point to an image, for which the caller vouches.
            let image = unsafe { Image::source(weights.cast(), dst) }?;
            return Ok(if layout == Alpha {
                overblend::Mask::alpha(image)
            } else {
                overblend::Mask::luminance(image)
            }?);
        }
        let memory =
            Memory::of_rows("mask's buffer", weights.cast(), size, stride, [width, height], bits)?
                .check_apart(dst)?;
        // SAFETY: the caller vouches for the weights, which are apart from the pixels written.
        let view = unsafe {
            overblend::Mask::from_raw_parts(
                memory.start.as_ptr(),
                memory.len,
                width,
                height,
                memory.stride,
                layout,
            )
        }?;
        Ok(if memory.is_flipped { view.flipped() } else { view })
    }
}

impl Color {
    pub(crate) fn into_color(self, is_premultiplied: bool) -> overblend::Color {
        let color = overblend::Color::from(self);
        if is_premultiplied { color.premultiplied() } else { color }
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
