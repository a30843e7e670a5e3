//! Shapes, text and a canvas for the examples that draw pictures.

#![allow(dead_code, unreachable_pub, reason = "each example uses a different part")]

pub mod decode;

use font8x8::legacy::BASIC_LEGACY;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use overblend::{Alpha, Error, Format, Image, ImageMut, Layout, Mask, Transfer};
use std::{env, path::PathBuf};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const PNG: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Srgb);

/// Owned pixels of straight RGBA bytes.
#[derive(Clone)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// Calls `paint` with the centre of each pixel.
    pub fn paint(width: u32, height: u32, paint: impl Fn(f32, f32) -> [u8; 4]) -> Self {
        Self { width, height, pixels: sample(width, height, paint) }
    }

    pub fn checkerboard(width: u32, height: u32) -> Self {
        Self::paint(width, height, |x, y| {
            if (x as u32 / 8 + y as u32 / 8).is_multiple_of(2) {
                [255; 4]
            } else {
                [208, 208, 208, 255]
            }
        })
    }

    pub fn view(&self, transfer: Transfer) -> std::result::Result<Image<'_>, Error> {
        Image::new(
            &self.pixels,
            self.width,
            self.height,
            Format::new(Layout::Rgba8, Alpha::Straight, transfer),
        )
    }

    pub fn view_mut(&mut self, transfer: Transfer) -> std::result::Result<ImageMut<'_>, Error> {
        ImageMut::new(
            &mut self.pixels,
            self.width,
            self.height,
            Format::new(Layout::Rgba8, Alpha::Straight, transfer),
        )
    }

    /// Saves a PNG under the name on the command line, or else under `default`.
    pub fn save(&self, default: &str) -> Result {
        let path = env::args_os().nth(1).map_or_else(|| default.into(), PathBuf::from);
        let image = image::RgbaImage::from_raw(self.width, self.height, self.pixels.concat())
            .ok_or("wrong size")?;
        let mut png = std::io::Cursor::new(Vec::new());
        image.write_with_encoder(PngEncoder::new_with_quality(
            &mut png,
            CompressionType::Best,
            FilterType::Adaptive,
        ))?;
        std::fs::write(&path, png.into_inner())?;
        println!("wrote {}", path.display());
        Ok(())
    }
}

/// Owned 8-bit weights.
pub struct Stencil {
    pub width: u32,
    pub height: u32,
    pub weights: Vec<u8>,
}

impl Stencil {
    /// Calls `weight` with the centre of each pixel.
    pub fn paint(width: u32, height: u32, weight: impl Fn(f32, f32) -> u8) -> Self {
        Self { width, height, weights: sample(width, height, weight) }
    }

    /// One line of ASCII in a font of 8×8 pixels, each `scale` times as large.
    pub fn text(text: &str, scale: u32) -> Self {
        Self::paint(8 * scale * text.len() as u32, 8 * scale, |x, y| {
            let (x, y) = ((x as u32 / scale) as usize, (y as u32 / scale) as usize);
            let glyph = BASIC_LEGACY[usize::from(text.as_bytes()[x / 8] % 128)];
            255 * (glyph[y] >> (x % 8) & 1)
        })
    }

    pub fn mask(&self) -> std::result::Result<Mask<'_>, Error> {
        Mask::a8(&self.weights, self.width, self.height)
    }
}

fn sample<T>(width: u32, height: u32, at: impl Fn(f32, f32) -> T) -> Vec<T> {
    (0..width * height).map(|i| at((i % width) as f32 + 0.5, (i / width) as f32 + 0.5)).collect()
}

/// The alpha of a point `distance` inside an edge that is blurred over `softness` pixels.
pub fn edge(distance: f32, softness: f32) -> u8 {
    ((distance / softness + 0.5).clamp(0.0, 1.0) * 255.0).round() as u8
}
