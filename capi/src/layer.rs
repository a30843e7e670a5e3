//! A source with its options, in a struct that can grow.

use crate::{
    enums::look_up,
    memory::{Memory, referent},
    status::{Failure, Status, guard},
    types::{Color, Image, Mask, Options},
};
use overblend::{Op, Overlap};
use std::{ptr, slice};

/// The bits of `OverblendLayer::flags`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum LayerFlag {
    /// Turns alpha into an ordered pattern of opaque and transparent pixels.
    ScreenDoor = 1,
    /// Applies the operator outside the source too, as if it were transparent there.
    Unbounded = 2,
    /// Dithers the result where an integer destination cannot hold it.
    Dither = 4,
    /// Says that the colour is already multiplied by its alpha.
    PremultipliedColor = 8,
    /// Draws on the destination's straight colour as if that were opaque, and leaves its alpha. It is
    /// for over, plus and the blend modes.
    KeepAlpha = 16,
    /// Says that the tint is already multiplied by its alpha.
    PremultipliedTint = 32,
}

/// What to draw, where and how. Start from `OVERBLEND_LAYER_INIT`.
///
/// Later versions add fields at the end, for which 0 changes nothing.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// `sizeof(OverblendLayer)`, which tells the library what fields the caller knows.
    pub struct_size: usize,
    /// Scales the source, from 0 to 1.
    pub opacity: f32,
    /// Any `OverblendLayerFlag`s.
    pub flags: u32,
    /// The source, or null to draw `color`.
    pub image: *const Image,
    /// A colour has the size of its mask or coverage, and without one it fills everything.
    pub color: Color,
    /// Where the source's left edge lands.
    pub x: i32,
    /// Where the source's top edge lands.
    pub y: i32,
    /// Scales the source before the operator. May be null.
    pub mask: *const Mask,
    /// Interpolates between the destination and the result. May be null.
    pub coverage: *const Mask,
    /// The stored colour that is transparent in a source image. May be null.
    pub color_key: *const Color,
    /// More coverage, of any size, that lies on the destination and is 0 outside. May be null.
    pub clip: *const Mask,
    /// An `OverblendOverlap`.
    pub overlap: u32,
    /// A blend mode to mix into the source before a Porter-Duff operator, or 0 for none.
    pub blend: u32,
    /// Where the destination's left edge lies in the picture that it is a tile of. The patterns of
    /// dithering and of the screen door then run on through all tiles.
    pub tile_x: u32,
    /// The same for its top edge.
    pub tile_y: u32,
    /// Multiplies the source, in linear light. It is in the destination's transfer. May be null.
    pub tint: *const Color,
}

impl Layer {
    /// The size of the struct's first version.
    const SMALLEST: usize = std::mem::offset_of!(Self, blend) + size_of::<u32>();

    /// Reads a struct of any version. Fields that this one lacks must be 0.
    ///
    /// # Safety
    ///
    /// `layer` is null, or has as many bytes as its first field says.
    pub(crate) unsafe fn read(layer: *const Self) -> Result<Self, Failure> {
        // SAFETY: every version starts with its size.
        let size = *unsafe { referent("layer", layer.cast::<usize>()) }?;
        let refuse = |why: &str| {
            Err(Failure::new(Status::InvalidArgument, format!("a layer of {size} bytes {why}")))
        };
        if !(Self::SMALLEST..=4096).contains(&size) {
            return refuse("is of no version; start from OVERBLEND_LAYER_INIT");
        }
        // SAFETY: the caller promises those bytes, and no version has padding.
        let bytes = unsafe { slice::from_raw_parts(layer.cast::<u8>(), size) };
        let (known, unknown) = bytes.split_at(size.min(size_of::<Self>()));
        if unknown.iter().any(|&byte| byte != 0) {
            return refuse("sets fields that this version does not know");
        }
        // SAFETY: the fields are numbers and pointers, valid with any bits, and `known` fits.
        unsafe {
            let mut copy: Self = std::mem::zeroed();
            ptr::copy_nonoverlapping(known.as_ptr(), (&raw mut copy).cast(), known.len());
            Ok(copy)
        }
    }

    fn has(&self, flag: LayerFlag) -> bool {
        self.flags & flag as u32 != 0
    }

    /// # Safety
    ///
    /// As for [`Image::source`].
    pub(crate) unsafe fn build<'a>(&self, dst: Memory) -> Result<overblend::Layer<'a>, Failure> {
        let Self { x, y, opacity, mask, coverage, color_key, flags, .. } = *self;
        if flags >= 2 * LayerFlag::PremultipliedTint as u32 {
            return Err(Failure::new(Status::UnknownEnum, format!("{flags} has unknown flags")));
        }
        let screen_door = self.has(LayerFlag::ScreenDoor);
        let unbounded = self.has(LayerFlag::Unbounded);
        let options = Options { x, y, opacity, mask, coverage, color_key, screen_door, unbounded };
        let overlap = look_up(
            "overlap",
            self.overlap,
            &[Overlap::Uncorrelated, Overlap::Disjoint, Overlap::Conjoint],
        )?;
        let mode =
            if self.blend == 0 { Op::SrcOver } else { look_up("blend mode", self.blend, Op::ALL)? };
        // SAFETY: the caller vouches for what the struct points to.
        let layer = unsafe {
            let source = match self.image.is_null() {
                true => overblend::Layer::solid(
                    self.color.into_color(self.has(LayerFlag::PremultipliedColor)),
                ),
                false => overblend::Layer::image(Image::source(self.image, dst)?),
            };
            let layer = Options::apply(&options, source, dst)?;
            let layer = match self.tint.as_ref() {
                Some(tint) => layer.tint(tint.into_color(self.has(LayerFlag::PremultipliedTint))),
                None => layer,
            };
            if let Some(clip) = self.clip.as_ref() { layer.clip(clip.view(dst)?) } else { layer }
        };
        let layer = if self.has(LayerFlag::KeepAlpha) { layer.keep_alpha() } else { layer };
        Ok(if self.has(LayerFlag::Dither) { layer.dither() } else { layer }
            .overlap(overlap)
            .blend(mode))
    }
}

/// Draws `layer` on `dst` with an `OverblendOp`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_draw(dst: *const Image, op: u32, layer: *const Layer) -> Status {
    // SAFETY: the caller keeps the header's rules, and only the destination is written.
    guard(|| unsafe {
        let ((dst, memory), layer) = (Image::destination(dst)?, Layer::read(layer)?);
        let (mut dst, layer) = (dst.with_origin(layer.tile_x, layer.tile_y), layer.build(memory)?);
        Ok(dst.composite(look_up("operator", op, Op::ALL)?, layer)?)
    })
}
