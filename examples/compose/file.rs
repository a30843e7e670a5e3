//! Reading and writing PNG and JPEG, so that a file displays as it did.

use crate::{Result, decode::unless_damaged, jpeg, note, space::Space, tags::Tags};
use image::{
    DynamicImage, ImageEncoder, ImageError, ImageFormat, Limits, RgbImage,
    codecs::{jpeg::JpegEncoder, png::PngEncoder},
    metadata::Orientation,
};
use img_parts::{jpeg::Jpeg, png::Png};
use overblend::{Image, ImageMut, Transfer};
use std::{
    fs,
    io::{self, Write},
    path::Path,
};

const JPEG_QUALITY: u8 = 95;

#[derive(Clone, Copy)]
pub(crate) enum Container {
    Png,
    Jpeg,
}

impl Container {
    /// A name with no extension, such as `/dev/stdout`, gets a PNG.
    pub(crate) fn for_path(path: &Path) -> Result<Self> {
        match path.extension().map(ImageFormat::from_extension) {
            None | Some(Some(ImageFormat::Png)) => Ok(Self::Png),
            Some(Some(ImageFormat::Jpeg)) => Ok(Self::Jpeg),
            _ => Err(format!("cannot write {}: use .png, .jpg or .jpeg", path.display()).into()),
        }
    }
}

pub(crate) struct File {
    /// The right way up.
    pub(crate) pixels: DynamicImage,
    pub(crate) tags: Tags,
}

impl File {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let decode = || -> Result<_> {
            let bytes = fs::read(path)?;
            let format = image::guess_format(&bytes).ok();
            let format =
                format.filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg));
            let format = format.ok_or("it is neither a PNG nor a JPEG")?;
            if format == ImageFormat::Jpeg && jpeg::check(&bytes)? == jpeg::Channels::Inks {
                note(format!(
                    "{} is CMYK, and its inks are turned into RGB with no profile",
                    path.display()
                ));
            }
            let mut pixels =
                image::load_from_memory_with_format(&bytes, format).map_err(explain)?;
            // The decoders forgive more than the reader of tags does.
            let tags = match format {
                ImageFormat::Png => Png::from_bytes(bytes.into()).map(|png| Tags::of_png(&png)),
                _ => Jpeg::from_bytes(bytes.into()).map(|jpeg| Tags::of_jpeg(&jpeg)),
            };
            let tags = tags.unwrap_or_else(|error| {
                note(format!("the tags of {} are ignored: {error}", path.display()));
                Tags::default()
            });
            pixels.apply_orientation(tags.orientation());
            Ok(Self { pixels, tags })
        };
        unless_damaged(decode)
            .map_err(|error| format!("cannot read {}: {error}", path.display()).into())
    }

    /// For pixels of RGBA.
    pub(crate) fn encode(mut self, container: Container, as_stored: bool) -> Result<Vec<u8>> {
        self.pixels.apply_orientation(match self.tags.orientation() {
            Orientation::Rotate90 => Orientation::Rotate270,
            Orientation::Rotate270 => Orientation::Rotate90,
            its_own_reverse => its_own_reverse,
        });
        let mut bytes = Vec::new();
        match container {
            Container::Png => {
                self.write(PngEncoder::new(&mut bytes))?;
                self.tags.add_to_png(bytes)
            }
            Container::Jpeg => {
                self.flatten(as_stored)?;
                let mut encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
                encoder.set_pixel_density(self.tags.jpeg_density());
                self.write(encoder)?;
                self.tags.add_to_jpeg(bytes)
            }
        }
    }

    fn write(&mut self, mut encoder: impl ImageEncoder) -> Result<()> {
        // A profile is valid only on pixels of its own colour model.
        let is_gray = || self.pixels.to_rgb16().pixels().all(|pixel| pixel.0 == [pixel[0]; 3]);
        match (self.tags.profile_model(), &self.pixels) {
            (None | Some(b"RGB "), _) => {}
            (Some(b"GRAY"), pixels) if is_gray() => {
                self.pixels = match pixels {
                    DynamicImage::ImageRgb8(_) => pixels.to_luma8().into(),
                    DynamicImage::ImageRgba8(_) => pixels.to_luma_alpha8().into(),
                    _ => pixels.to_luma_alpha16().into(),
                };
            }
            _ => {
                note("the backdrop's ICC profile is dropped, since it is not for RGB pixels");
                self.tags.profile = None;
            }
        }
        if let Some(profile) = &self.tags.profile {
            encoder.set_icc_profile(profile.to_vec())?;
        }
        if let Some(exif) = self.tags.exif_without_thumbnail() {
            encoder.set_exif_metadata(exif)?;
        }
        let pixels = &self.pixels;
        Ok(encoder.write_image(
            pixels.as_bytes(),
            pixels.width(),
            pixels.height(),
            pixels.color().into(),
        )?)
    }

    /// Brings the pixels into what a JPEG holds: 8 bits, no alpha, and no colour tag but a profile.
    fn flatten(&mut self, as_stored: bool) -> Result<()> {
        let before = Space::of(&self.tags);
        self.tags.color_chunks.clear();
        let after = Space::of(&self.tags);
        if !before.converts_to(&after, as_stored) {
            note(
                "a JPEG cannot name the backdrop's colour space, and its colours are not converted",
            );
        }
        let rgba = self.pixels.to_rgba16();
        if rgba.pixels().any(|pixel| pixel[3] < u16::MAX) {
            note("a JPEG has no alpha, so the result is stored as it looks over black");
        }
        let [from, to] = [before, after]
            .map(|space| if as_stored { Transfer::Linear } else { space.transfer() });
        let mut rgb = RgbImage::new(rgba.width(), rgba.height());
        ImageMut::from_buffer(&mut rgb, to)?.convert_from(Image::from_buffer(&rgba, from)?)?;
        self.pixels = rgb.into();
        Ok(())
    }
}

fn explain(error: ImageError) -> String {
    match error {
        ImageError::Limits(_) => {
            let limit = Limits::default().max_alloc.unwrap_or(u64::MAX) >> 20;
            format!("its pixels need more than the memory limit of {limit} MiB")
        }
        ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            jpeg::CUT_SHORT.into()
        }
        error => error.to_string(),
    }
}

/// Writes a file beside `path` and renames it, so that a failure leaves what was there.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A pipe or a device has nothing to lose, and must not be replaced.
        return fs::write(path, bytes);
    }
    // A link is written through.
    let path = &fs::canonicalize(path).unwrap_or(path.into());
    let mut temporary = tempfile::Builder::new()
        .prefix(".compose")
        .make_in(path.parent().unwrap_or(Path::new("")), |name| fs::File::create_new(name))?;
    if let Some(existing) = existing {
        // Renaming would get past a file's protection.
        fs::File::options().write(true).open(path)?;
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    temporary.write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}
