//! A [`QuickCurve`] on the planes of four vectors.

use super::{coefficients::codes, sides::Side};
use crate::{
    Layout,
    kernel::planes::Splitter,
    kernel::walk::{from_fn4, map4},
    pixel::transfer::quick::{Power, QuickCurve},
    simd::{Bytes, Floats, Simd, Words},
};

/// The floats of a plane.
pub(super) type Quarters<S> = [Floats<S>; 4];

/// From this many pixels on, a table repays the time to fill it.
const MANY_PIXELS: usize = 192;

static CODES: [u8; 256] = {
    let (mut codes, mut i) = ([0; 256], 0);
    while i < 256 {
        (codes[i], i) = (i as u8, i + 1);
    }
    codes
};

pub(super) struct Decoder<'a> {
    power: &'a Power,
    /// Each byte of each code's light, for CPUs whose permutes span a whole table.
    table: Option<[[u8; 256]; 4]>,
}

impl<'a> Decoder<'a> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new<S: Simd>(simd: S, power: &'a Power, pixels: usize) -> Self {
        let mut decoder = Self { power, table: None };
        if S::HAS_WIDE_PERMUTES && pixels >= MANY_PIXELS {
            let table = decoder.table.insert([[0; 256]; 4]);
            let splitter = Splitter::new(simd, Layout::Rgba8.byte_orders(), false);
            for (start, chunk) in (0..).step_by(S::BYTES).zip(CODES.chunks_exact(S::BYTES)) {
                let light = decode(
                    power,
                    codes(Words::from_raw(simd, bytemuck::pod_read_unaligned(chunk)).bytes()),
                );
                let planes = splitter.split(map4(light, inline!(|light| light.bits())));
                for (row, plane) in table.iter_mut().zip(planes) {
                    row[start..][..S::BYTES]
                        .copy_from_slice(bytemuck::bytes_of(&plane.words().raw()));
                }
            }
        }
        decoder
    }

    /// The light of a plane of colour.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn light<S: Simd>(&self, plane: Bytes<S>, gains: &Option<Gains<S>>) -> Quarters<S> {
        let straight = match (gains, &self.table) {
            (None, Some(table)) if S::HAS_WIDE_PERMUTES => {
                let [a, b, c, d] = from_fn4(inline!(|byte| plane.lookup(&table[byte])));
                return map4(a.below(b).below(c.below(d)), inline!(|bits| bits.as_floats()));
            }
            (None, _) => codes(plane),
            (Some(Gains { alpha, factors }), _) => {
                let codes = codes(plane.min(*alpha));
                from_fn4(inline!(|i| codes[i] * factors[i]))
            }
        };
        decode(self.power, straight)
    }
}

/// What takes codes that were multiplied by alpha to straight ones.
pub(super) struct Gains<S: Simd> {
    alpha: Bytes<S>,
    factors: Quarters<S>,
}

impl<S: Simd> Gains<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of(side: &Side<'_>, alpha: Bytes<S>) -> Option<Self> {
        if !side.is_encoded() {
            return None;
        }
        Some(Self {
            alpha,
            factors: map4(codes(alpha), inline!(|a| a.constant(255.0) / a.max(a.constant(1.0)))),
        })
    }
}

#[cfg_attr(inlines, inline(always))]
fn decode<S: Simd>(power: &Power, codes: Quarters<S>) -> Quarters<S> {
    let ratios = raise::<S, 3>(power, codes);
    from_fn4(inline!(|i| ratios[i] * codes[i]))
}

/// The codes of light, not yet rounded.
#[cfg_attr(inlines, inline(always))]
pub(super) fn encode<S: Simd>(power: &Power, light: Quarters<S>) -> Quarters<S> {
    let light = map4(light, inline!(|x| x.clamp(QuickCurve::DARKEST, 1.0)));
    let fine = raise::<S, 4>(power, light);
    from_fn4(inline!(|i| fine[i] * (light[i].bits() >> 26).lookup8(&power.scales[1])))
}

/// [`Power::at`] but for its coarse scale, for a power of `TERMS` terms or two more.
#[cfg_attr(inlines, inline(always))]
fn raise<S: Simd, const TERMS: usize>(power: &Power, x: Quarters<S>) -> Quarters<S> {
    let mantissas = map4(x, inline!(|x| (x.bits() & 0x7f_ffff | 1f32.to_bits()).as_floats()));
    let horner = inline_fn!(|mut sums: Quarters<S>, terms: &[f32]| {
        for &term in terms.iter().rev() {
            sums = from_fn4(inline!(|i| sums[i] * mantissas[i] + term));
        }
        sums
    });
    let terms = &power.terms;
    let high = match power.count > TERMS {
        true => horner([x[0].constant(terms[TERMS + 1]); 4], &terms[TERMS - 1..=TERMS]),
        false => [x[0].constant(terms[TERMS - 1]); 4],
    };
    let sums = horner(high, &terms[..TERMS - 1]);
    from_fn4(inline!(|i| sums[i] * (x[i].bits() >> 23).lookup8(&power.scales[0])))
}
