//! A power curve for 8-bit codes: a table on the exponent, times a polynomial in the mantissa.
//!
//! Each direction is within about a tenth of a code.

use super::{
    Gamma,
    power::{polynomial, pow},
};

/// Both directions, between codes from 0 to 255 and light from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) struct QuickCurve {
    /// The light of a code, divided by that code. Multiplying it back makes black exact.
    pub(crate) decoder: Power,
    pub(crate) encoder: Power,
}

#[derive(Clone, Copy)]
pub(crate) struct Power {
    /// Factors by the low three bits of the exponent field, and by the next three.
    pub(crate) scales: [[f32; 8]; 2],
    /// In the mantissa, with the constant term first.
    pub(crate) terms: [f32; 6],
    /// How many of them are needed.
    pub(crate) count: usize,
}

impl QuickCurve {
    /// Darker light has code 0 at any exponent.
    pub(crate) const DARKEST: f32 = 1.0 / (1u64 << 63) as f32;

    #[inline]
    pub(crate) fn new(gamma: Gamma) -> Self {
        if gamma.exponent() == 2.2 { const { Self::fit(2.2) } } else { Self::fit(gamma.exponent()) }
    }

    const fn fit(gamma: f32) -> Self {
        let is_steep = gamma < 1.0 || gamma > 3.0;
        let mut decoder = Power::fit(gamma - 1.0, if is_steep { 5 } else { 3 });
        let mut encoder = Power::fit(1.0 / gamma, if is_steep { 6 } else { 4 });
        // Codes have the exponent fields 127 to 134, and light 64 to 127.
        let (up, down) = (pow(2.0, gamma - 1.0), pow(0.5, 1.0 / gamma));
        let (mut light, mut code, mut i) = (pow(1.0 / 255.0, gamma), 1.0, 0);
        while i < 8 {
            (decoder.scales[0][(127 + i) % 8], encoder.scales[0][7 - i]) = (light, code);
            (light, code, i) = (light * up, code * down, i + 1);
        }
        let mut scale = 255.0;
        while i > 0 {
            i -= 1;
            encoder.scales[1][i] = scale;
            // Denormals would be slow, and are far below a code.
            scale = if scale > 0.01 { scale * code } else { 0.0 };
        }
        Self { decoder, encoder }
    }
}

impl Power {
    /// The polynomial through the curve at the Chebyshev nodes of the mantissa.
    const fn fit(exponent: f32, count: usize) -> Self {
        let nodes: &[f32] = match count {
            3 => &[1.067, 1.5, 1.933],
            4 => &[1.038, 1.309, 1.691, 1.962],
            5 => &[1.024, 1.206, 1.5, 1.794, 1.976],
            _ => &[1.017, 1.146, 1.371, 1.629, 1.854, 1.983],
        };
        let (mut terms, mut i) = ([0.0; 6], 0);
        while i < count {
            terms[i] = pow(nodes[i], exponent);
            i += 1;
        }
        // Newton's divided differences, and then their expansion into powers.
        let mut order = 1;
        while order < count {
            i = count - 1;
            while i >= order {
                terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - order]);
                i -= 1;
            }
            order += 1;
        }
        while order > 1 {
            order -= 1;
            i = order;
            while i < count {
                terms[i - 1] -= nodes[order - 1] * terms[i];
                i += 1;
            }
        }
        Self { scales: [[1.0; 8]; 2], terms, count }
    }

    pub(crate) fn at(&self, x: f32) -> f32 {
        let exponent = (x.to_bits() >> 23) as usize;
        let mantissa = f32::from_bits(x.to_bits() & 0x7f_ffff | 1f32.to_bits());
        let [fine, coarse] = &self.scales;
        polynomial(mantissa, &self.terms[..self.count])
            * fine[exponent % 8]
            * coarse[exponent / 8 % 8]
    }
}
