//! What a file says about how its pixels are displayed.

use crate::Result;
use image::{
    codecs::jpeg::{PixelDensity, PixelDensityUnit},
    metadata::Orientation,
};
use img_parts::{
    Bytes, ImageEXIF, ImageICC,
    jpeg::{Jpeg, markers},
    png::{Png, PngChunk},
};

/// The PNG chunks that describe colour, besides the ICC profile.
const COLOR_CHUNKS: [&[u8; 4]; 6] = [b"cICP", b"sRGB", b"gAMA", b"cHRM", b"mDCV", b"cLLI"];

const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

#[derive(Default)]
pub(crate) struct Tags {
    pub(crate) profile: Option<Bytes>,
    pub(crate) color_chunks: Vec<PngChunk>,
    pub(crate) exif: Option<Bytes>,
    pub(crate) frames: u32,
    resolution: Option<Resolution>,
}

#[derive(Clone, Copy)]
struct Resolution {
    pixels: [u32; 2],
    /// Whether that is per metre, and not just an aspect ratio.
    has_unit: bool,
}

/// The big-endian words of a chunk.
pub(crate) fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word))
}

impl Tags {
    pub(crate) fn of_png(png: &Png) -> Self {
        let chunk = |name: &[u8; 4]| png.chunk_by_type(*name);
        let resolution = |contents: &Bytes| {
            let mut pixels = words(contents);
            let pixels = [pixels.next()?, pixels.next()?];
            Some(Resolution { pixels, has_unit: contents.get(8) == Some(&1) })
        };
        Self {
            profile: png.icc_profile(),
            color_chunks: COLOR_CHUNKS.into_iter().filter_map(chunk).cloned().collect(),
            exif: png.exif(),
            frames: chunk(b"acTL").and_then(|chunk| words(chunk.contents()).next()).unwrap_or(1),
            resolution: chunk(b"pHYs").and_then(|chunk| resolution(chunk.contents())),
        }
    }

    pub(crate) fn of_jpeg(jpeg: &Jpeg) -> Self {
        let resolution = |header: &[u8]| {
            let &[_, _, unit, x1, x0, y1, y0] = header.strip_prefix(b"JFIF\0")?.first_chunk()?;
            let per_metre = *[1.0, INCHES_PER_METRE, 100.0].get(usize::from(unit))?;
            let pixels = [[x1, x0], [y1, y0]]
                .map(|count| (f64::from(u16::from_be_bytes(count)) * per_metre).round() as u32);
            (unit > 0 || pixels[0] != pixels[1])
                .then_some(Resolution { pixels, has_unit: unit > 0 })
        };
        let mut headers = jpeg.segments_by_marker(markers::APP0);
        Self {
            profile: jpeg.icc_profile(),
            exif: jpeg.exif(),
            resolution: headers.find_map(|header| resolution(header.contents())),
            ..Self::default()
        }
    }

    pub(crate) fn color_chunk(&self, name: &[u8; 4]) -> Option<&[u8]> {
        let chunk = self.color_chunks.iter().find(|chunk| chunk.kind() == *name)?;
        Some(chunk.contents())
    }

    /// The colour model that the ICC profile is for, such as `RGB ` or `GRAY`.
    pub(crate) fn profile_model(&self) -> Option<&[u8]> {
        self.profile.as_ref()?.get(16..20)
    }

    pub(crate) fn orientation(&self) -> Orientation {
        let exif = self.exif.as_deref();
        exif.and_then(Orientation::from_exif_chunk).unwrap_or(Orientation::NoTransforms)
    }

    /// The Exif data with no link to its thumbnail, which would show the backdrop alone.
    pub(crate) fn exif_without_thumbnail(&self) -> Option<Vec<u8>> {
        let mut exif = self.exif.as_ref()?.to_vec();
        let number = |at: usize, len: usize| {
            let bytes = exif.get(at..)?.get(..len)?.iter();
            let append = |number: usize, &byte| number << 8 | usize::from(byte);
            Some(if exif[0] == b'M' { bytes.fold(0, append) } else { bytes.rfold(0, append) })
        };
        // The link follows the first directory's count, and its entries of twelve bytes.
        let link = number(4, 4).and_then(|first| Some(first + 2 + 12 * number(first, 2)?));
        if let Some(link) = link.and_then(|link| exif.get_mut(link..link + 4)) {
            link.fill(0);
        }
        Some(exif)
    }

    /// Adds what the `image` crate's PNG encoder cannot write.
    pub(crate) fn add_to_png(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let mut png = Png::from_bytes(bytes.into())?;
        let resolution = self.resolution.map(|Resolution { pixels, has_unit }| {
            let contents =
                [pixels.map(u32::to_be_bytes).as_flattened(), &[has_unit.into()]].concat();
            PngChunk::new(*b"pHYs", contents.into())
        });
        png.chunks_mut().splice(1..1, self.color_chunks.iter().cloned().chain(resolution));
        Ok(png.encoder().bytes().into())
    }

    pub(crate) fn jpeg_density(&self) -> PixelDensity {
        let Some(Resolution { pixels, has_unit }) = self.resolution else {
            return PixelDensity::default();
        };
        let (unit, divisor) = match has_unit {
            true => (PixelDensityUnit::Inches, INCHES_PER_METRE),
            false => (
                PixelDensityUnit::PixelAspectRatio,
                1f64.max(f64::from(pixels[0].max(pixels[1])) / 65535.0),
            ),
        };
        let [x, y] = pixels.map(|count| (f64::from(count) / divisor).round().max(1.0) as u16);
        PixelDensity { density: (x, y), unit }
    }
}
