//! From a source to its alpha and premultiplied Y′CbCr.

use super::{
    both,
    samples::{by_parity, inputs},
    set_vector, vector,
};
use crate::{
    Alpha, Layout,
    job::video::{Conversion, TILE, Weighed},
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
            Some(mask) => (alpha.scale_u16(self.strength) + both(1)).scale_u16(mask),
            None => alpha.scale_u16(self.strength),
        });
        let luma =
            r.scale_u16(self.luma[0]) + g.scale_u16(self.luma[1]) + b.scale_u16(self.luma[2]);
        let chroma = inline_fn!(|c: Words<S>, i: usize| {
            c.scale_u16(self.primaries[i]).sub_u16(luma).mul_rounded_i16(self.chroma[i])
        });
        let (alpha, weight) = (weigh(a), weigh(both(white.unwrap_or_default())));
        let finish = inline_fn!(|above_black: Words<S>, base: Words<S>| match white {
            // Rounding may take the sum a little below 0.
            Some(_) => (base.mul_rounded_i16(alpha) + both(64))
                .add_u16(above_black.mul_rounded_i16(weight))
                .saturating_sub_u16(both(64)),
            None => above_black.add_u16(base).mul_rounded_i16(alpha),
        });
        let [blue, red, black] = self.base;
        [alpha, finish(chroma(b, 0), blue), finish(chroma(r, 1), red), finish(luma, black)]
    }
}

stage!(
    /// For `Rgba8` and `Bgra8`, perhaps through 8-bit weights.
    #[reach(Sse41Up, reference::weigh_8888)]
    fn weigh_8888(how: &Conversion, pixels: &[u8], mask: Option<&[u8]>, to: Weighed<'_>) {
        match (how.format.has(Alpha::Premultiplied), mask) {
            (false, None) => each_strip::<S>(how, pixels, None, None, to),
            (false, Some(mask)) => each_strip::<S>(how, pixels, None, Some(mask), to),
            (true, mask) => each_strip::<S>(how, pixels, Some(0xff00), mask, to),
        }
    }
);

#[cfg_attr(inlines, inline(always))]
fn each_strip<S: Simd>(
    how: &Conversion,
    pixels: &[u8],
    white: Option<u16>,
    mask: Option<&[u8]>,
    mut to: Weighed<'_>,
) {
    let (converter, splitter) = (Converter::<S>::new(how), Splitter::of(S::TOKEN, how.format));
    let (converter, is_reversed) =
        (S::TOKEN.in_memory(&converter), how.format.layout() == Layout::Bgra8);
    for (i, strip) in (0..TILE / S::BYTES).zip(pixels.chunks_exact(4 * S::BYTES)) {
        for line in (0..4 * S::BYTES).step_by(64) {
            S::TOKEN.prefetch(strip.as_ptr().wrapping_offset(how.ahead).wrapping_add(line));
        }
        let [r, g, b, a] = if const { S::HAS_PLANES } {
            let [first, g, third, a] =
                map4(wide::read_planes::<S>(strip), inline!(|plane| plane.bytes()));
            if is_reversed {
                [third, g, first, a | splitter.fill]
            } else {
                [first, g, third, a | splitter.fill]
            }
        } else if const { S::PARTS == 2 } {
            // Loaded a part at a time, the planes need no sorting.
            splitter.split(from_fn4(inline!(|n| {
                let mut parts = vector::<S>(&strip[16 * n..]).raw();
                bytemuck::bytes_of_mut(&mut parts)[16..]
                    .copy_from_slice(&strip[64 + 16 * n..][..16]);
                Words::from_raw(S::TOKEN, parts)
            })))
        } else {
            let planes = splitter.split(from_fn4(inline!(|n| vector(&strip[n * S::BYTES..]))));
            map4(planes, inline!(|plane| plane.in_order()))
        };
        let planes = if white.is_some() { [r.min(a), g.min(a), b.min(a), a] } else { [r, g, b, a] };

        let mut half = inline_fn!(|parity: usize| {
            #[allow(
                clippy::manual_map,
                reason = "`map` may stay out of line, without the CPU's features"
            )]
            let weights = match mask {
                Some(mask) => Some(fractions(vector(&mask[i * S::BYTES..]), parity)),
                None => None,
            };
            let values = converter.apply(
                map4(planes, inline!(|plane| inputs(plane.words(), parity))),
                white,
                weights,
            );
            for (halves, values) in to.iter_mut().zip(values) {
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
    inputs(bytes, parity) | inputs(bytes, parity).shr_u16(8)
}

stage!(
    /// For premultiplied `Rgba16`, from the `first` pixel of the tile on.
    #[reach(Sse41Up, reference::weigh_shorts)]
    fn weigh_shorts(how: &Conversion, pixels: &[u8], first: usize, to: Weighed<'_>) {
        let (converter, mut to) = (Converter::<S>::new(how), to);
        for (x, pairs) in
            (first..TILE).step_by(2 * S::LANES).zip(pixels.chunks_exact(16 * S::LANES))
        {
            let [rg, ba, next_rg, next_ba] = wide::read::<S, 16>(S::TOKEN, pairs);
            let ([r, g], [b, a]) = (by_parity(rg, next_rg), by_parity(ba, next_ba));
            let within = map4([r, g, b, a], inline!(|c| c.sub_u16(c.saturating_sub_u16(a))));
            for ([even, odd], values) in
                to.iter_mut().zip(converter.apply(within, Some(u16::MAX), None))
            {
                wide::write::<S, 2>([values; 4], even.bytes_mut(x / 2));
                wide::write::<S, 2>([values >> 16; 4], odd.bytes_mut(x / 2));
            }
        }
    }
);

stage!(
    /// For one colour through 8-bit weights.
    #[reach(Sse41Up, reference::weigh_color)]
    fn weigh_color(color: [u16; 3], strength: u16, mask: &[u8], to: Weighed<'_>) {
        let ([blue, red, luma], mut to) = (color, to);
        for (i, weights) in (0..TILE / S::BYTES).zip(mask.chunks_exact(S::BYTES)) {
            for parity in 0..2 {
                let alpha = inputs(vector::<S>(weights), parity).scale_u16(both(strength));
                let times = inline_fn!(|value| both::<S>(value).mul_rounded_i16(alpha));
                for (halves, values) in
                    to.iter_mut().zip([alpha, times(blue), times(red), times(luma)])
                {
                    set_vector(halves[parity].bytes_mut(i * S::BYTES / 2), values);
                }
            }
        }
    }
);

stage!(
    /// Whether no byte has any of the `bits`, which repeat.
    #[reach(Sse41Up, reference::is_clear)]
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
