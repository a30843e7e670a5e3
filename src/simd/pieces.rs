//! A transfer curve in 16-bit fixed point, as quadratic pieces that fit in byte shuffles.

/// The coefficients of `N` quadratics in `f`, a fraction of 65,536 of the way through the piece.
/// Products round down.
#[derive(Clone, Copy)]
pub(crate) struct Quadratics<const N: usize> {
    pub(crate) constant: [u16; N],
    pub(crate) linear: [u16; N],
    pub(crate) square: [u16; N],
}

/// Sixteen `u16`s as their low and their high bytes.
pub(super) type Planes = [[u8; 16]; 2];

/// Between 8-bit codes and light from 0 to 65,535.
///
/// - Decoding has a piece for each 16 codes: `constant + (linear + square·f)·f`. The first is no
///   quadratic, and gets a correction for each code.
/// - Encoding has 16 pieces of 128 for dark light, then 16 of 4096 for the rest:
///   `constant + (linear − square·f)·f` is 256 times the code.
#[repr(C, align(64))]
pub(crate) struct FixedCurve {
    /// The low and high byte of each code's light, for permutes that span a whole table.
    pub(super) light_planes: [[u8; 256]; 2],
    /// By coefficient, with [`Self::STRETCH`] last.
    pub(super) encoder: [[u16; 32]; 4],
    /// The same for shuffles. A dark value is its own entry xor the first bright one.
    pub(super) encoder_planes: [[Planes; 2]; 4],
    pub(super) decoder_planes: [Planes; 3],
    pub(super) corrections: [u8; 16],
}

impl FixedCurve {
    /// What turns light into `f`, by overflowing, in a dark piece and in a bright one.
    const STRETCH: [u16; 2] = [512, 16];

    pub(crate) const fn new(
        decoder: Quadratics<16>,
        corrections: [u8; 16],
        encoder: Quadratics<32>,
    ) -> Self {
        let mut curve = Self {
            light_planes: [[0; 256]; 2],
            encoder: [encoder.constant, encoder.linear, encoder.square, [0; 32]],
            encoder_planes: [[[[0; 16]; 2]; 2]; 4],
            decoder_planes: [
                planes(&decoder.constant, 0),
                planes(&decoder.linear, 0),
                planes(&decoder.square, 0),
            ],
            corrections,
        };
        let mut i = 0;
        while i < 256 {
            let (piece, f) = (i / 16, (i % 16 * 4096) as u16);
            let curved = times(decoder.linear[piece] + times(decoder.square[piece], f), f);
            let correction = if i < 16 { corrections[i] as u16 } else { 0 };
            let light = (decoder.constant[piece] + correction).saturating_add(curved);
            [curve.light_planes[0][i], curve.light_planes[1][i]] = light.to_le_bytes();
            curve.encoder[3][i % 32] = Self::STRETCH[i % 32 / 16];
            i += 1;
        }
        i = 0;
        while i < 4 {
            let (dark, bright) = curve.encoder[i].split_at(16);
            curve.encoder_planes[i] = [planes(dark, bright[0]), planes(bright, 0)];
            i += 1;
        }
        curve
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn light(&self, code: u8) -> u16 {
        u16::from_le_bytes([
            self.light_planes[0][usize::from(code)],
            self.light_planes[1][usize::from(code)],
        ])
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn code(&self, light: u16) -> u8 {
        let piece = usize::from((light / 128).min(16 + light / 4096));
        let [constant, linear, square, stretch] = &self.encoder;
        let f = light.wrapping_mul(stretch[piece]);
        ((constant[piece] + times(linear[piece] - times(square[piece], f), f)) / 256) as u8
    }
}

const fn times(x: u16, fraction: u16) -> u16 {
    ((x as u32 * fraction as u32) >> 16) as u16
}

const fn planes(values: &[u16], xor: u16) -> Planes {
    let mut planes = [[0; 16]; 2];
    let mut i = 0;
    while i < 16 {
        [planes[0][i], planes[1][i]] = (values[i] ^ xor).to_le_bytes();
        i += 1;
    }
    planes
}
