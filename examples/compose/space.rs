//! A file's colour space, as far as compositing needs it.

use crate::tags::{Tags, words};
use moxcms::{ColorProfile, DataColorSpace};
use overblend::Transfer;

/// sRGB's white, red, green and blue, as a `cHRM` chunk has them.
const SRGB_CHROMATICITIES: [u32; 8] = [31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000];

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
        } else {
            let gamma = tags.color_chunk(b"gAMA").and_then(|chunk| words(chunk).next());
            let is_foreign = |chunk: &&[u8]| {
                words(chunk).zip(SRGB_CHROMATICITIES).any(|(own, srgb)| own.abs_diff(srgb) > 100)
            };
            Self {
                curve: gamma.map_or(Ok(Transfer::Srgb), |gamma| power(100_000.0 / gamma as f32)),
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
        // The power that takes stored 0.5 and 0.75 to light. For sRGB both are close to 2.2.
        let exponent = || {
            let curve = profile.green_trc.as_ref().or(profile.gray_trc.as_ref())?;
            let curve = curve.make_linear_evaluator().ok()?;
            let [middle, bright] =
                [0.5, 0.75].map(|stored| curve.evaluate_value(stored).log(stored));
            ((middle - bright).abs() < 0.05).then_some(middle)
        };
        Self {
            curve: exponent().map_or_else(|| Err(bytes.into()), power),
            gamut: (!is_srgb).then(|| bytes.into()),
        }
    }

    /// The curve to blend by. One that is not understood is taken for sRGB.
    pub(crate) fn transfer(&self) -> Transfer {
        *self.curve.as_ref().unwrap_or(&Transfer::Srgb)
    }

    /// Whether colours of this space look the same once they are drawn on `other`.
    pub(crate) fn converts_to(&self, other: &Self, as_stored: bool) -> bool {
        let curves_convert = !as_stored && self.curve.is_ok() && other.curve.is_ok();
        self.gamut == other.gamut && (curves_convert || self.curve == other.curve)
    }
}

/// Files say 2.2 when they mean sRGB.
fn power(exponent: f32) -> Result<Transfer, Foreign> {
    if (exponent - 2.2).abs() < 0.04 {
        return Ok(Transfer::Srgb);
    }
    Transfer::gamma((exponent * 1000.0).round() / 1000.0).map_err(|_| exponent.to_le_bytes().into())
}
