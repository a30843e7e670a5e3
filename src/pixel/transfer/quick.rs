//! A power curve for 8-bit codes: a table on the exponent, times a polynomial in the mantissa.
//!
//! Each direction is within 0.04 of a code.

use super::{
    Gamma,
    power::{polynomial, pow},
};

/// Both directions, between codes from 0 to 255 and light from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) struct QuickCurve {
    pub(crate) decoder: Power,
    pub(crate) encoder: Power,
}

#[derive(Clone, Copy)]
pub(crate) struct Power {
    /// Factors by the low three bits of the exponent field, and by the next three.
    pub(crate) scales: [[f32; 8]; 2],
    /// In the mantissa less 1.5, with the constant term first.
    pub(crate) terms: [f32; 6],
    /// Whether the last two terms are needed.
    pub(crate) is_steep: bool,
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
        let (mut decoder, mut encoder) =
            (Power::fit(gamma, is_steep), Power::fit(1.0 / gamma, is_steep));
        // Codes have the exponent fields 127 to 134, and light 64 to 127.
        let (up, down) = (pow(2.0, gamma), pow(0.5, 1.0 / gamma));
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
    const fn fit(exponent: f32, is_steep: bool) -> Self {
        let nodes: &[f32] = match is_steep {
            true => &[-0.483, -0.353_55, -0.129_4, 0.129_4, 0.353_55, 0.483],
            false => &[-0.461_94, -0.191_34, 0.191_34, 0.461_94],
        };
        let (count, mut terms, mut i) = (nodes.len(), [0.0; 6], 0);
        while i < count {
            terms[i] = pow(1.5 + nodes[i], exponent);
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
        Self { scales: [[1.0; 8]; 2], terms, is_steep }
    }

    pub(crate) fn at(&self, x: f32) -> f32 {
        let exponent = (x.to_bits() >> 23) as usize;
        let mantissa = f32::from_bits(x.to_bits() & 0x7f_ffff | 1f32.to_bits());
        let terms = &self.terms[..if self.is_steep { 6 } else { 4 }];
        let [fine, coarse] = &self.scales;
        polynomial(mantissa - 1.5, terms) * fine[exponent % 8] * coarse[exponent / 8 % 8]
    }
}
