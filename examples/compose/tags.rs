//! What a file says about how its pixels are displayed.

use crate::{Result, exif::Exif, note};
use image::{
    codecs::jpeg::{PixelDensity, PixelDensityUnit},
    metadata::Orientation,
};
use img_parts::{
    Bytes, ImageEXIF, ImageICC,
    jpeg::{Jpeg, JpegSegment, markers},
    png::{Png, PngChunk},
};

/// The PNG chunks that describe colour, besides the ICC profile.
const COLOR_CHUNKS: [&[u8; 4]; 6] = [b"cICP", b"sRGB", b"gAMA", b"cHRM", b"mDCV", b"cLLI"];

/// What comes before XMP in a JPEG's segment, and in a PNG's uncompressed text chunk.
const JPEG_XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const PNG_XMP: &[u8] = b"XML:com.adobe.xmp\0\0\0\0\0";

const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

#[derive(Default)]
pub(crate) struct Tags {
    pub(crate) profile: Option<Bytes>,
    pub(crate) color_chunks: Vec<PngChunk>,
    pub(crate) exif: Option<Bytes>,
    pub(crate) frames: u32,
    resolution: Option<Resolution>,
    xmp: Option<Vec<u8>>,
    /// What the file holds that is not carried over.
    pub(crate) dropped: Vec<&'static str>,
}

#[derive(Clone, Copy)]
struct Resolution {
    pixels: [u32; 2],
    /// Whether that is per metre, and not just an aspect ratio.
    has_unit: bool,
}

impl Resolution {
    /// From pixels per unit, with JFIF's units. A square aspect ratio says nothing.
    fn new((counts, unit): ([f64; 2], u8)) -> Option<Self> {
        let per_metre = *[1.0, INCHES_PER_METRE, 100.0].get(usize::from(unit))?;
        let pixels = counts.map(|count| (count * per_metre).round() as u32);
        (unit > 0 || pixels[0] != pixels[1]).then_some(Self { pixels, has_unit: unit > 0 })
    }
}

/// Whether one of the [`COLOR_CHUNKS`] has a length and values that PNG allows.
fn is_well_formed(chunk: &PngChunk) -> bool {
    let contents = &chunk.contents()[..];
    let are_numbers =
        |count: usize| contents.len() == 4 * count && words(contents).all(|word| word < 1 << 31);
    match &chunk.kind() {
        b"cICP" => matches!(contents, [_, _, 0, 0 | 1]),
        b"sRGB" => matches!(contents, [0..=3]),
        b"gAMA" => are_numbers(1) && contents != [0; 4],
        b"cHRM" => are_numbers(8),
        b"cLLI" => are_numbers(2),
        _ => contents.len() == 24,
    }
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
        let is_text = |chunk: &&PngChunk| matches!(&chunk.kind(), b"iTXt" | b"tEXt" | b"zTXt");
        let texts = || png.chunks().iter().filter(is_text).map(|chunk| &chunk.contents()[..]);
        let (color_chunks, malformed): (_, Vec<_>) =
            COLOR_CHUNKS.into_iter().filter_map(chunk).cloned().partition(is_well_formed);
        let tags = Self {
            profile: png.icc_profile(),
            color_chunks,
            exif: png.exif(),
            frames: chunk(b"acTL").and_then(|chunk| words(chunk.contents()).next()).unwrap_or(1),
            resolution: chunk(b"pHYs").and_then(|chunk| resolution(chunk.contents())),
            xmp: texts().find_map(|text| text.strip_prefix(PNG_XMP)).map(Vec::from),
            dropped: Vec::new(),
        };
        let is_xmp = |text: &[u8]| text.starts_with(&PNG_XMP[..PNG_XMP.len() - 4]);
        let others = texts().filter(|text| !text.starts_with(PNG_XMP));
        let others = others.map(|text| if is_xmp(text) { "compressed XMP" } else { "text" });
        tags.completed(others.chain(malformed.iter().map(|_| "a malformed colour chunk")))
    }

    pub(crate) fn of_jpeg(jpeg: &Jpeg) -> Self {
        let resolution = |header: &[u8]| {
            let &[_, _, unit, x1, x0, y1, y0] = header.strip_prefix(b"JFIF\0")?.first_chunk()?;
            Resolution::new((
                [[x1, x0], [y1, y0]].map(|count| u16::from_be_bytes(count).into()),
                unit,
            ))
        };
        let segments =
            |marker| jpeg.segments_by_marker(marker).map(|segment| &segment.contents()[..]);
        let tags = Self {
            profile: jpeg.icc_profile(),
            exif: jpeg.exif(),
            resolution: segments(markers::APP0).find_map(resolution),
            xmp: segments(markers::APP1)
                .find_map(|segment| segment.strip_prefix(JPEG_XMP))
                .map(Vec::from),
            ..Self::default()
        };
        let others = [
            (markers::APP1, &b"http://ns.adobe.com/xmp/extension/"[..], "extended XMP"),
            (markers::APP13, b"", "IPTC data"),
            (markers::COM, b"", "comment"),
        ];
        let is_there = |&(marker, start, _): &(u8, &[u8], _)| {
            segments(marker).any(|segment| segment.starts_with(start))
        };
        tags.completed(others.into_iter().filter(is_there).map(|(.., what)| what))
    }

    fn completed(mut self, dropped: impl Iterator<Item = &'static str>) -> Self {
        self.dropped = dropped.collect();
        self.dropped.sort_unstable();
        self.dropped.dedup();
        self.resolution =
            self.resolution.or_else(|| Resolution::new(Exif(self.exif.as_ref()?).resolution()?));
        self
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
        let link = Exif(&exif).thumbnail_link();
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
        let xmp =
            self.xmp.as_ref().map(|xmp| PngChunk::new(*b"iTXt", [PNG_XMP, xmp].concat().into()));
        png.chunks_mut()
            .splice(1..1, self.color_chunks.iter().cloned().chain(resolution).chain(xmp));
        Ok(png.encoder().bytes().into())
    }

    /// The same for its JPEG encoder.
    pub(crate) fn add_to_jpeg(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let Some(contents) = self.xmp.as_ref().map(|xmp| [JPEG_XMP, xmp].concat()) else {
            return Ok(bytes);
        };
        if contents.len() + 2 > u16::MAX.into() {
            note("the backdrop's XMP is dropped, since it is too long for a JPEG");
            return Ok(bytes);
        }
        let mut jpeg = Jpeg::from_bytes(bytes.into())?;
        let headers = jpeg
            .segments()
            .iter()
            .take_while(|segment| matches!(segment.marker(), markers::APP0 | markers::APP1))
            .count();
        jpeg.segments_mut()
            .insert(headers, JpegSegment::new_with_contents(markers::APP1, contents.into()));
        Ok(jpeg.encoder().bytes().into())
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
