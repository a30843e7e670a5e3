//! From a source to its alpha and premultiplied Y′CbCr.

use super::{both, set_vector, vector};
use crate::{
    Alpha, Layout,
    job::video::{ALPHA, Conversion, Depth, Row, TILE},
    kernel::{
        planes::Splitter,
        walk::{from_fn4, map4, wide},
    },
    scalar::video as reference,
    simd::{Amount, Simd, Words},
};

/// A [`Conversion`] in vectors.
struct Converter<S: Simd> {
    luma: [Words<S>; 3],
    primaries: [Words<S>; 2],
    chroma: [Words<S>; 2],
    base: [Words<S>; 3],
    strength: Words<S>,
}

impl<S: Simd> Converter<S> {
    #[cfg_attr(inlines, inline(always))]
    fn new(&Conversion { luma, primaries, chroma, base, strength, .. }: &Conversion) -> Self {
        Self {
            luma: [both(luma[0]), both(luma[1]), both(luma[2])],
            primaries: [both(primaries[0]), both(primaries[1])],
            chroma: [both(chroma[0]), both(chroma[1])],
            base: [both(base[0]), both(base[1]), both(base[2])],
            strength: both(strength),
        }
    }

    /// Takes 16-bit inputs. Premultiplied ones come with their `white`, and lie within their alpha.
    #[cfg_attr(inlines, inline(always))]
    fn apply(
        &self,
        [r, g, b, a]: [Words<S>; 4],
        white: Option<u16>,
        mask: Option<Words<S>>,
    ) -> [Words<S>; 4] {
        let weigh = inline_fn!(|alpha: Words<S>| match mask {
            Some(mask) => (alpha.halves_scaled(self.strength) + both(1)).halves_scaled(mask),
            None => alpha.halves_scaled(self.strength),
        });
        let luma = r.halves_scaled(self.luma[0])
            + g.halves_scaled(self.luma[1])
            + b.halves_scaled(self.luma[2]);
        let chroma = inline_fn!(|c: Words<S>, i: usize| {
            c.halves_scaled(self.primaries[i]).halves_minus(luma).halves_weighed(self.chroma[i])
        });
        let (alpha, weight) =
            (weigh(a), if let Some(white) = white { Some(weigh(both(white))) } else { None });
        let finish = inline_fn!(|above_black: Words<S>, base: Words<S>| match weight {
            // Rounding may take the sum a little below 0.
            Some(weight) => (base.halves_weighed(alpha) + both(64))
                .halves_plus(above_black.halves_weighed(weight))
                .halves_less(both(64)),
            None => above_black.halves_plus(base).halves_weighed(alpha),
        });
        let [blue, red, black] = self.base;
        [alpha, finish(chroma(b, 0), blue), finish(chroma(r, 1), red), finish(luma, black)]
    }
}

/// 256 times the even bytes, or the odd ones.
#[cfg_attr(inlines, inline(always))]
fn inputs<S: Simd>(bytes: Words<S>, parity: usize) -> Words<S> {
    if parity == 0 { bytes.halves_up(8) } else { bytes & both(0xff00) }
}

stage!(
    /// For `Rgba8` and `Bgra8`, perhaps through 8-bit weights.
    #[reach(General, reference::weigh_quads)]
    fn weigh_quads(how: &Conversion, pixels: &[u8], mask: Option<&[u8]>, row: &mut Row) {
        match (how.format.has(Alpha::Premultiplied), mask) {
            (false, None) => each_strip::<S>(how, pixels, None, None, row),
            (false, Some(mask)) => each_strip::<S>(how, pixels, None, Some(mask), row),
            (true, mask) => each_strip::<S>(how, pixels, Some(0xff00), mask, row),
        }
    }
);

#[cfg_attr(inlines, inline(always))]
fn each_strip<S: Simd>(
    how: &Conversion,
    pixels: &[u8],
    white: Option<u16>,
    mask: Option<&[u8]>,
    row: &mut Row,
) {
    let (converter, splitter) = (Converter::<S>::new(how), Splitter::of(S::TOKEN, how.format));
    let (converter, is_reversed) =
        (S::TOKEN.in_memory(&converter), how.format.layout() == Layout::Bgra8);
    for (i, strip) in (0..TILE / S::BYTES).zip(pixels.chunks_exact(4 * S::BYTES)) {
        let [r, g, b, a] = if const { S::HAS_PLANES } {
            let [first, g, third, a] =
                map4(wide::read_planes::<S>(strip), inline!(|plane| plane.bytes()));
            if is_reversed {
                [third, g, first, a | splitter.fill]
            } else {
                [first, g, third, a | splitter.fill]
            }
        } else {
            let planes = splitter.split(from_fn4(inline!(|n| vector(&strip[n * S::BYTES..]))));
            map4(planes, inline!(|plane| plane.in_order()))
        };
        let planes = if white.is_some() { [r.min(a), g.min(a), b.min(a), a] } else { [r, g, b, a] };
        let weights =
            if let Some(mask) = mask { Some(vector::<S>(&mask[i * S::BYTES..])) } else { None };
        let mut half = inline_fn!(|parity: usize| {
            let weights =
                if let Some(weights) = weights { Some(fractions(weights, parity)) } else { None };
            let values = converter.apply(
                map4(planes, inline!(|plane| inputs(plane.words(), parity))),
                white,
                weights,
            );
            for (halves, values) in row.iter_mut().zip(values) {
                set_vector(halves[parity].bytes_mut(i * S::BYTES / 2), values);
            }
        });
        half(0);
        half(1);
    }
}

/// 257 times the even bytes, or the odd ones.
#[cfg_attr(inlines, inline(always))]
fn fractions<S: Simd>(bytes: Words<S>, parity: usize) -> Words<S> {
    inputs(bytes, parity) | inputs(bytes, parity).halves_down(8)
}

/// Stores values for pixels in turn, given the index of the first.
#[cfg_attr(inlines, inline(always))]
fn set_in_turn<S: Simd>(row: &mut Row, channel: usize, x: usize, values: Words<S>) {
    wide::write::<S, 2>([values; 4], row[channel][0].bytes_mut(x / 2));
    wide::write::<S, 2>([values >> 16; 4], row[channel][1].bytes_mut(x / 2));
}

stage!(
    /// For premultiplied `Rgba16`.
    #[reach(General, reference::weigh_shorts)]
    fn weigh_shorts(how: &Conversion, pixels: &[u8], row: &mut Row) {
        let converter = Converter::<S>::new(how);
        for (x, pairs) in (0..TILE).step_by(2 * S::LANES).zip(pixels.chunks_exact(16 * S::LANES)) {
            let [rg, ba, next_rg, next_ba] = wide::read::<S, 16>(S::TOKEN, pairs);
            let lows = inline_fn!(|even: Words<S>, odd: Words<S>| even & 0xffff | odd << 16);
            let highs = inline_fn!(|even: Words<S>, odd: Words<S>| even >> 16 | odd & 0xffff_0000);
            let a = highs(ba, next_ba);
            let channels = [lows(rg, next_rg), highs(rg, next_rg), lows(ba, next_ba), a];
            let within = map4(channels, inline!(|c| c.halves_minus(c.halves_less(a))));
            for (channel, values) in
                converter.apply(within, Some(u16::MAX), None).into_iter().enumerate()
            {
                set_in_turn(row, channel, x, values);
            }
        }
    }
);

stage!(
    /// For a plane of alpha, and the one `color` that it shows. Without that it sets only alpha.
    #[reach(General, reference::weigh_alphas)]
    fn weigh_alphas(
        depth: Depth,
        strength: u16,
        color: Option<[u16; 3]>,
        alphas: &[u8],
        row: &mut Row,
    ) {
        let (strength, [blue, red, luma]) = (both::<S>(strength), color.unwrap_or_default());
        let values = inline_fn!(|input: Words<S>| {
            let alpha = input.halves_scaled(strength);
            let times = inline_fn!(|value| both::<S>(value).halves_weighed(alpha));
            [alpha, times(blue), times(red), times(luma)]
        });
        let mut each = inline_fn!(|channels: usize| {
            for (i, stored) in (0..2 * TILE / S::BYTES).zip(alphas.chunks_exact(S::BYTES)) {
                let stored = vector::<S>(stored);
                if let Depth::Ten { padding } = depth {
                    let codes = stored.halves_down(padding).halves_at_most(1023 * 0x1_0001);
                    for (channel, values) in (ALPHA..channels).zip(values(codes.halves_up(6))) {
                        set_in_turn(row, channel, i * S::BYTES / 2, values);
                    }
                    continue;
                }
                for parity in 0..2 {
                    for (channel, values) in (ALPHA..channels).zip(values(inputs(stored, parity))) {
                        set_vector(row[channel][parity].bytes_mut(i * S::BYTES / 2), values);
                    }
                }
            }
        });
        if color.is_some() { each(4) } else { each(1) }
    }
);

stage!(
    /// Whether no byte has any of the `bits`, which repeat.
    #[reach(General, reference::is_clear)]
    fn is_clear(bits: [u8; 16], bytes: &[u8]) -> bool {
        if const { S::LANES == 1 } {
            return reference::is_clear(bits, bytes);
        }
        let has_none =
            inline_fn!(|all: Words<S>| (all & Words::repeat(S::TOKEN, bits)).bytes().is_zero());
        let mut runs = bytes.chunks_exact(4 * S::BYTES);
        for run in &mut runs {
            let [a, b, c, d] = from_fn4(inline!(|n| vector::<S>(&run[n * S::BYTES..])));
            if !has_none(a | b | c | d) {
                return false;
            }
        }
        let (chunks, rest) = runs.remainder().as_chunks();
        chunks.iter().all(|&chunk| u128::from_le_bytes(chunk) & u128::from_le_bytes(bits) == 0)
            && reference::is_clear(bits, rest)
    }
);
