//! A transfer curve in 16-bit fixed point, as quadratic pieces that fit in byte shuffles.
//!
//! A quadratic is in `f`, a fraction of 65,536 of the way through its piece. Products round down.

use super::{Simd, products::Halves};

/// Sixteen `u16`s as their low and their high bytes.
type Planes = [[u8; 16]; 2];

/// A function of a `u16`: 16 steps of `2^DARK` for small values, then steps of 4096. A piece is a
/// step, or in the encoder up to four.
#[repr(C, align(64))]
pub(crate) struct Pieces<const DARK: u32> {
    /// For each step: the constant, linear and square terms, and what turns a value into `f` by
    /// overflowing.
    pub(super) rows: [[u16; 32]; 4],
    /// The rows for shuffles: the encoder's pieces in both, or else the dark and the bright ones.
    /// A dark value is then its own entry xor the first bright one.
    planes: [[Planes; 2]; 4],
}

/// The encoder's piece for each step, among the dark ones and among the bright. With sixteen in
/// all, one shuffle finds a byte of a term.
const ENCODER_PIECES: [u8; 16] = [0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7];

impl<const DARK: u32> Pieces<DARK> {
    /// The encoder has the narrower dark steps. It bends down, and the decoder bends up.
    const IS_ENCODER: bool = DARK < 8;

    const fn new(rows: [[u16; 32]; 4]) -> Self {
        let (mut planes, mut i) = ([[[[0; 16]; 2]; 2]; 4], 0);
        while i < 4 {
            let ((dark, bright), mut pieces, mut step) = (rows[i].split_at(16), [0; 16], 0);
            while step < 16 {
                let piece = ENCODER_PIECES[step] as usize;
                (pieces[8 + piece], pieces[piece], step) = (dark[step], bright[step], step + 1);
            }
            planes[i] = match Self::IS_ENCODER {
                true => [to_planes(&pieces, 0); 2],
                false => [to_planes(dark, bright[0]), to_planes(bright, 0)],
            };
            i += 1;
        }
        Self { rows, planes }
    }

    #[inline]
    pub(crate) fn at(&self, x: u16) -> u16 {
        let piece = usize::from((x >> DARK).min(16 + x / 4096));
        let [constant, linear, square, stretch] = &self.rows;
        let f = x.wrapping_mul(stretch[piece]);
        let bend = times(square[piece], f);
        let slope = if Self::IS_ENCODER { linear[piece] - bend } else { linear[piece] + bend };
        constant[piece].saturating_add(times(slope, f))
    }
}

/// Between codes and light from 0 to 65,535.
///
/// The encoder expects light that is 1 too low, since two products with coefficients each round
/// down.
#[repr(C, align(64))]
pub(crate) struct FixedCurve {
    /// The low and high byte of each code's light, for permutes that span a whole table.
    pub(super) light_planes: [[u8; 256]; 2],
    /// From 256 times a code to light. At whole codes it gives [`light`](Self::light).
    pub(crate) decoder: Pieces<8>,
    /// From light to 256 times its code, plus the 128 that rounds it.
    pub(crate) encoder: Pieces<7>,
    /// The decoder for whole codes, with a piece for each 16. The first is a straight line.
    planes: [Planes; 3],
    /// What the first 16 codes lie above that line.
    corrections: [u8; 16],
}

impl FixedCurve {
    pub(crate) const fn new(decoder: [[u16; 32]; 4], encoder: [[u16; 32]; 4]) -> Self {
        let [constant, linear, square, stretch] = &decoder;
        let (mut light_planes, mut corrections, mut code) = ([[0; 256]; 2], [0; 16], 0);
        while code < 256 {
            let (piece, f) = (16 + code / 16, (code % 16 * 4096) as u16);
            let mut light =
                constant[piece].saturating_add(times(linear[piece] + times(square[piece], f), f));
            if code < 16 {
                let exact = constant[code]
                    + times(linear[code], (256 * code as u16).wrapping_mul(stretch[code]));
                (corrections[code], light) = ((exact - light) as u8, exact);
            }
            [light_planes[0][code], light_planes[1][code]] = light.to_le_bytes();
            code += 1;
        }
        let planes = Pieces::<8>::new(decoder).planes;
        let planes = [planes[0][1], planes[1][1], planes[2][1]];
        // Of the first bright piece, only code 16 is not dark. It belongs to the next one.
        let [mut constant, mut linear, mut square, stretch] = decoder;
        (constant[16], linear[16], square[16]) = (constant[17], linear[17], square[17]);
        let decoder = Pieces::new([constant, linear, square, stretch]);
        Self { light_planes, decoder, encoder: Pieces::new(encoder), planes, corrections }
    }

    #[inline]
    pub(crate) fn light(&self, code: u8) -> u16 {
        let [low, high] = &self.light_planes;
        u16::from_le_bytes([low[usize::from(code)], high[usize::from(code)]])
    }
}

#[inline]
const fn times(x: u16, fraction: u16) -> u16 {
    ((x as u32 * fraction as u32) >> 16) as u16
}

const fn to_planes(values: &[u16], xor: u16) -> Planes {
    let (mut planes, mut i) = ([[0; 16]; 2], 0);
    while i < 16 {
        [planes[0][i], planes[1][i]] = (values[i] ^ xor).to_le_bytes();
        i += 1;
    }
    planes
}

/// [`Simd::decode_light`] by shuffles.
#[cfg_attr(inlines, inline(always))]
pub(super) fn decode<S: Simd>(simd: S, curve: &FixedCurve, codes: S::Vector) -> Halves<S> {
    let pieces = simd.and(simd.shr_u16(codes, 4), simd.splat(0x0f0f_0f0f));
    let [constant, linear, square] = &curve.planes;
    let [low, high] = pick(simd, constant, pieces);
    let corrections = simd.shuffle_or_zero(simd.repeat(curve.corrections), codes);
    let constant = simd.interleave_u8(simd.or(low, corrections), high);
    let ([l0, l1], [s0, s1]) = (pick(simd, linear, pieces), pick(simd, square, pieces));
    let (linear, square) = (simd.interleave_u8(l0, l1), simd.interleave_u8(s0, s1));
    let sixteenths = simd.and(simd.shl_u16(codes, 4), simd.splat(0xf0f0_f0f0));
    let f = simd.interleave_u8(simd.splat(0), sixteenths);
    halves::<S>(inline!(|i| {
        let slope = simd.add_u16(linear[i], simd.part_of_u15(square[i], f[i]));
        simd.saturating_add_u16(constant[i], simd.part_of_u15(slope, f[i]))
    }))
}

/// [`Simd::decode_planes`], one after another.
#[cfg_attr(inlines, inline(always))]
pub(super) fn decode_each<S: Simd>(
    simd: S,
    curve: &FixedCurve,
    [r, g, b]: [S::Vector; 3],
) -> [Halves<S>; 3] {
    let decode = inline_fn!(|codes| inline_late!(simd.decode_light(curve, codes)));
    [decode(r), decode(g), decode(b)]
}

/// [`Simd::evaluate`] by shuffles.
#[cfg_attr(inlines, inline(always))]
pub(super) fn evaluate_by_shuffles<S: Simd, const DARK: u32>(
    simd: S,
    pieces: &Pieces<DARK>,
    x: Halves<S>,
) -> Halves<S> {
    // For bright values the first saturates, or at least passes 15, and so picks zeros.
    let dark_steps = simd.pack_u16(halves::<S>(inline!(|i| simd.shr_u16(x[i], DARK))));
    let mut bright_steps = simd.pack_u16(halves::<S>(inline!(|i| simd.shr_u16(x[i], 12))));
    if Pieces::<DARK>::IS_ENCODER {
        let table = simd.repeat(ENCODER_PIECES);
        let dark = simd.shuffle_or_zero(simd.or(table, simd.splat(0x0808_0808)), dark_steps);
        bright_steps = simd.or(dark, simd.shuffle(table, bright_steps));
    }
    evaluate::<S, DARK>(
        simd,
        x,
        inline!(|coefficient| {
            let [[dark_low, dark_high], bright] = &pieces.planes[coefficient];
            let [low, high] = pick(simd, bright, bright_steps);
            if Pieces::<DARK>::IS_ENCODER {
                return simd.interleave_u8(low, high);
            }
            simd.interleave_u8(
                simd.xor(low, simd.shuffle_or_zero(simd.repeat(*dark_low), dark_steps)),
                simd.xor(high, simd.shuffle_or_zero(simd.repeat(*dark_high), dark_steps)),
            )
        }),
    )
}

/// [`Pieces::at`], given a way to look up each of its rows for `x`.
#[cfg_attr(inlines, inline(always))]
pub(super) fn evaluate<S: Simd, const DARK: u32>(
    simd: S,
    x: Halves<S>,
    lookup: impl Fn(usize) -> Halves<S>,
) -> Halves<S> {
    let (stretch, square) = (lookup(3), lookup(2));
    let f = halves::<S>(inline!(|i| simd.mul_low_u16(x[i], stretch[i])));
    let (bend, linear) = (halves::<S>(inline!(|i| simd.part_of_u15(square[i], f[i]))), lookup(1));
    let rise = halves::<S>(inline!(|i| {
        let slope = match Pieces::<DARK>::IS_ENCODER {
            true => simd.sub_u16(linear[i], bend[i]),
            false => simd.add_u16(linear[i], bend[i]),
        };
        simd.part_of_u15(slope, f[i])
    }));
    let constant = lookup(0);
    halves::<S>(inline!(|i| simd.saturating_add_u16(constant[i], rise[i])))
}

#[cfg_attr(inlines, inline(always))]
fn pick<S: Simd>(simd: S, &[low, high]: &Planes, indices: S::Vector) -> [S::Vector; 2] {
    inline_late!([
        simd.shuffle(simd.repeat(low), indices),
        simd.shuffle(simd.repeat(high), indices)
    ])
}

#[cfg_attr(inlines, inline(always))]
fn halves<S: Simd>(half: impl Fn(usize) -> S::Vector) -> Halves<S> {
    [half(0), half(1)]
}
