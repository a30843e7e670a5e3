//! A file's colour space, as far as compositing needs it.

use crate::{
    exif::Exif,
    tags::{Tags, words},
};
use moxcms::{ColorProfile, DataColorSpace};
use overblend::Transfer;

/// sRGB's white, red, green and blue, as a `cHRM` chunk has them.
const SRGB_CHROMATICITIES: [u32; 8] = [31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000];

const ADOBE_GAMMA: f32 = 563.0 / 256.0;

/// A description that is not understood, and can only be compared with another.
type Foreign = Vec<u8>;

pub(crate) struct Space {
    curve: Result<Transfer, Foreign>,
    /// The primaries, unless they are sRGB's.
    gamut: Option<Foreign>,
}

impl Space {
    /// The tags count in the order that PNG gives them. A file with none is sRGB.
    pub(crate) fn of(tags: &Tags) -> Self {
        if let Some(&[primaries, curve, ..]) = tags.color_chunk(b"cICP") {
            // The code points are those of ITU-T H.273.
            let curve = match curve {
                4 | 13 => Ok(Transfer::Srgb),
                5 => power(2.8),
                8 => Ok(Transfer::Linear),
                other => Err(vec![other]),
            };
            Self { curve, gamut: (primaries != 1).then(|| vec![primaries]) }
        } else if let Some(profile) = &tags.profile {
            Self::of_profile(profile)
        } else if tags.color_chunk(b"sRGB").is_some() {
            Self { curve: Ok(Transfer::Srgb), gamut: None }
        } else if tags.exif.as_ref().is_some_and(|exif| Exif(exif).names_adobe_rgb()) {
            Self { curve: power(ADOBE_GAMMA), gamut: Some(b"Adobe RGB".into()) }
        } else {
            let gamma = tags.color_chunk(b"gAMA").and_then(|chunk| words(chunk).next());
            let is_foreign = |chunk: &&[u8]| {
                words(chunk).zip(SRGB_CHROMATICITIES).any(|(own, srgb)| own.abs_diff(srgb) > 100)
            };
            Self {
                curve: gamma
                    .map_or(Ok(Transfer::Srgb), |gamma| loose_power(100_000.0 / gamma as f32)),
                gamut: tags.color_chunk(b"cHRM").filter(is_foreign).map(Vec::from),
            }
        }
    }

    fn of_profile(bytes: &[u8]) -> Self {
        let Ok(profile) = ColorProfile::new_from_slice(bytes) else {
            return Self { curve: Err(bytes.into()), gamut: Some(bytes.into()) };
        };
        let primaries = |profile: &ColorProfile| {
            [profile.red_colorant, profile.green_colorant, profile.blue_colorant]
                .into_iter()
                .flat_map(|color| [color.x, color.y, color.z])
        };
        let is_srgb = profile.color_space == DataColorSpace::Gray
            || primaries(&profile)
                .zip(primaries(&ColorProfile::new_srgb()))
                .all(|(own, srgb)| (own - srgb).abs() < 0.003);
        let curve = || {
            let curves =
                [&profile.green_trc, &profile.gray_trc, &profile.red_trc, &profile.blue_trc];
            let curves: Vec<_> = curves
                .into_iter()
                .flatten()
                .map(|curve| curve.make_linear_evaluator().ok())
                .collect::<Option<_>>()?;
            // Whether every channel is within half a code of a curve, all along it.
            let follows = |light: &dyn Fn(f32) -> f32| {
                (1..32u8).map(|step| f32::from(step) / 32.0).all(|stored| {
                    let near = light(stored - 0.002) - 1e-4..light(stored + 0.002) + 1e-4;
                    curves.iter().all(|curve| near.contains(&curve.evaluate_value(stored)))
                })
            };
            let exponent = curves.first()?.evaluate_value(0.5).log(0.5);
            let srgb =
                |x: f32| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
            if follows(&srgb) {
                Some(Ok(Transfer::Srgb))
            } else {
                follows(&|x| x.powf(exponent)).then(|| power(exponent))
            }
        };
        Self {
            curve: curve().unwrap_or_else(|| Err(bytes.into())),
            gamut: (!is_srgb).then(|| bytes.into()),
        }
    }

    pub(crate) fn has_known_curve(&self) -> bool {
        self.curve.is_ok()
    }

    /// The curve to blend by. One that is not understood is taken for sRGB.
    pub(crate) fn transfer(&self) -> Transfer {
        *self.curve.as_ref().unwrap_or(&Transfer::Srgb)
    }

    /// What to call its primaries.
    pub(crate) fn name(&self) -> &'static str {
        let mentions =
            |gamut: &Foreign, name: &[u8]| gamut.windows(name.len()).any(|bytes| bytes == name);
        match &self.gamut {
            None => "sRGB's primaries",
            Some(gamut) if mentions(gamut, b"Adobe RGB") => "Adobe RGB",
            Some(_) => "primaries of its own",
        }
    }

    /// Whether colours of this space look the same once they are drawn on `other`.
    pub(crate) fn converts_to(&self, other: &Self, as_stored: bool) -> bool {
        let curves_convert = !as_stored && self.curve.is_ok() && other.curve.is_ok();
        self.gamut == other.gamut && (curves_convert || self.curve == other.curve)
    }
}

/// A `gAMA` chunk says 2.2 when it means sRGB.
fn loose_power(exponent: f32) -> Result<Transfer, Foreign> {
    if (exponent - 2.2).abs() < 0.04 { Ok(Transfer::Srgb) } else { power(exponent) }
}

fn power(exponent: f32) -> Result<Transfer, Foreign> {
    Transfer::gamma((exponent * 1000.0).round() / 1000.0).map_err(|_| exponent.to_le_bytes().into())
}
