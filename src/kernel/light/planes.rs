//! sRGB in 16-bit fixed point. Four vectors of pixels become a plane of bytes for each channel, so
//! that no work is spent on decoding alpha.

use super::{
    shares::{Mixing, Shares},
    sides::{Side, has_shortcuts},
};
use crate::{
    Op,
    kernel::{
        masks::keep_uncovered,
        walk::{At, map4},
    },
    pixel::transfer::srgb::FIXED,
    plan::Job,
    simd::{Amount, Bytes, Floats, Fractions, Products, Simd, Words},
};

/// Red, green, blue and alpha.
type Planes<S> = [Bytes<S>; 4];

/// Jobs whose shares are whole codes, which need no floats.
#[derive(Clone, Copy, PartialEq)]
enum Whole {
    No,
    /// Any operator on a bare source that is premultiplied or opaque.
    ByTerms,
    /// Over, of a bare source whose colour is multiplied by alpha.
    ByAlpha,
    /// Over, of an opaque source through one mask.
    ByMask,
}

impl Whole {
    #[cfg_attr(optimized, inline(always))]
    fn of(job: &Job) -> Self {
        let is_over = job.op == Op::SrcOver;
        let has_one_mask =
            job.masks.iter().flatten().count() == 1 && !job.is_faded && !job.has_level;
        match (job.is_bare(), job.src.multiplies()) {
            (true, false) if is_over || !job.dst.multiplies() => Self::ByTerms,
            (true, true) if is_over => Self::ByAlpha,
            _ if is_over && has_one_mask && job.src.is_opaque() => Self::ByMask,
            _ => Self::No,
        }
    }
}

kernel! {
    pub(super) fn srgb(walk, job, operands) {
        let ([src, dst], mixing, simd) = (Side::both(walk, job, operands), Mixing::new(walk, job, operands), walk.simd);
        let (has_shortcuts, whole, multiplies) = (has_shortcuts(job), Whole::of(job), job.dst.multiplies());
        let (terms, from_rgba) = (job.op.terms().unwrap_or_default(), job.dst.layout().byte_orders()[1]);
        let (src_order, dst_order) = (by_channel(simd, src.to_rgba), by_channel(simd, dst.to_rgba));
        let back = Words::repeat(simd, BY_PIXEL).reorder(from_rgba);
        let (none, full) = (Fractions::splat(simd, 0), Fractions::splat(simd, u16::MAX));
        // One for each channel, or the first for all.
        let mut shares = [Shares { source: none, backdrop: none, both: full }; 3];
        let (is_solid, mut solid) = (job.is_solid, None);

        walk.each_four(inline!(|ats| {
            let (s, stored) = (map4(ats, inline!(|at| src.load(simd, at))), map4(ats, inline!(|at| at.load::<4>(dst.plane))));
            let result = 'result: {
                if has_shortcuts && src.are_clear(s[0] | s[1] | s[2] | s[3]) {
                    break 'result stored;
                }
                if has_shortcuts && src.are_opaque(s[0] & s[1] & s[2] & s[3]) {
                    break 'result map4(s, inline!(|s| s.reorder(src.to_rgba).reorder(from_rgba)));
                }
                let d = map4(stored, inline!(|stored| stored | dst.fill));
                let (s_planes, mut planes) = (split(s, src_order), split(d, dst_order));
                let (sa, da) = (s_planes[3], planes[3]);
                // On opaque pixels, as in most of a window, nothing is divided by alpha.
                let divides = multiplies && !(!da).is_zero();
                let mut encoded_alpha = None;
                if whole == Whole::No || divides {
                    let alpha = float_shares(&mixing, ats, [(s, &src), (d, &dst)], &mut shares);
                    planes[3] = (Fractions::of_quarters(map4(alpha, inline!(|a| (a * 255.0).round()))).values()).low_bytes();
                    if dst.is_encoded() {
                        encoded_alpha = Some(Fractions::of_quarters(map4(alpha, inline!(|a| (a * 65535.0).round()))));
                    }
                } else if whole == Whole::ByTerms {
                    let (source, backdrop) = (linear(terms[0], terms[1], da), linear(terms[2], terms[3], sa));
                    shares[0] = Shares { source: source.fractions(), backdrop: backdrop.fractions(), both: full };
                    planes[3] = if terms[4] == 0 { Products::round_sum(sa * source, da * backdrop) } else { sa.plus(!sa * da) };
                } else {
                    let hiding = match mixing.masks.weighing() {
                        [mask] if mixing.is_per_channel => split(map4(ats, inline!(|at| mask.channels(at).words())), by_channel(simd, [0, 1, 2, 3])),
                        [mask] => [Fractions::of_quarters(map4(ats, inline!(|at| at.load::<1>(mask.plane)))).values().low_bytes(); 4],
                        _ => [sa; 4],
                    };
                    if (hiding[0] | hiding[1] | hiding[2] | hiding[3]).is_zero() {
                        break 'result stored;
                    }
                    for channel in 0..if mixing.is_per_channel { 3 } else { 1 } {
                        (shares[channel].source, shares[channel].backdrop) = (hiding[channel].fractions(), (!hiding[channel]).fractions());
                    }
                    planes[3] = hiding[3].plus(!hiding[3] * da);
                }

                let s_gain = if src.is_encoded() && !(!sa).is_zero() { Some(gain(s, &src)) } else { None };
                let d_gain = if dst.is_encoded() && divides { Some(gain(d, &dst)) } else { None };
                if is_solid && solid.is_none() {
                    solid = Some([decode(s_planes[0], sa, s_gain), decode(s_planes[1], sa, s_gain), decode(s_planes[2], sa, s_gain)]);
                }
                for channel in 0..3 {
                    let Shares { source, backdrop, both } = &shares[if mixing.is_per_channel { channel } else { 0 }];
                    let s = match &solid {
                        Some(light) => light[channel],
                        None => decode(s_planes[channel], sa, s_gain),
                    };
                    let d = decode(planes[channel], da, d_gain);
                    let backdrop = match terms[4] {
                        0 => d.high(*backdrop),
                        1 => d.high(*backdrop) + s.high(d.factors()).high(*both),
                        _ => d.high(*backdrop) - s.high(d.factors()).high(*both),
                    };
                    let (codes, half) = ((s.high(*source) + backdrop).through(&FIXED.encoder), Products::splat(simd, 128));
                    planes[channel] = match encoded_alpha {
                        Some(alpha) => (codes - half) * alpha + half,
                        None => codes,
                    }
                    .high_bytes();
                }
                map4(Words::transpose(map4(planes, inline!(|plane| plane.words()))), inline!(|pixels| pixels.shuffle(back)))
            };
            let mut result = map4(result, inline!(|pixels| dst.tidy(pixels)));
            if !mixing.masks.coverage().is_empty() {
                for i in 0..4 {
                    result[i] = keep_uncovered(mixing.masks.coverage(), ats[i], result[i], stored[i]);
                }
            }
            map4([0, 1, 2, 3], inline!(|i| ats[i].store::<4>(dst.plane, result[i])));
        }));
    }
}

/// Shuffle indices from four bytes of each channel to four pixels of RGBA.
const BY_PIXEL: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// Shuffle indices that gather each channel of four pixels, which lie in `order`, in a lane.
#[cfg_attr(optimized, inline(always))]
fn by_channel<S: Simd>(simd: S, order: [u8; 4]) -> Words<S> {
    let lane = |byte: u8| 0x0c08_0400 + 0x0101_0101 * u32::from(byte);
    Words::repeat(
        simd,
        bytemuck::cast([lane(order[0]), lane(order[1]), lane(order[2]), lane(order[3])]),
    )
}

#[cfg_attr(optimized, inline(always))]
fn split<S: Simd>(pixels: [Words<S>; 4], order: Words<S>) -> Planes<S> {
    map4(
        Words::transpose(map4(pixels, inline!(|pixels| pixels.shuffle(order)))),
        inline!(|plane| plane.bytes()),
    )
}

/// `constant + slope·alpha`, for one of the four pairs that operators have.
#[cfg_attr(optimized, inline(always))]
fn linear<S: Simd>(constant: i8, slope: i8, alpha: Bytes<S>) -> Bytes<S> {
    let all = |is_set| if is_set { u32::MAX } else { 0 };
    alpha & all(slope != 0) ^ all(constant != 0)
}

/// The alpha codes of stored pixels.
#[cfg_attr(optimized, inline(always))]
fn alphas<S: Simd>(stored: Words<S>, side: &Side<'_>) -> Floats<S> {
    (stored >> (8 * u32::from(side.to_rgba[3])) & 0xff).to_floats()
}

/// Sets `shares` for any job, and returns the result's alpha.
#[cfg_attr(optimized, inline(always))]
fn float_shares<S: Simd>(
    mixing: &Mixing<'_>,
    ats: [At<S>; 4],
    [(s, src), (d, dst)]: [([Words<S>; 4], &Side<'_>); 2],
    shares: &mut [Shares<Fractions<S>>; 3],
) -> [Floats<S>; 4] {
    let (sa, da) = (map4(s, inline!(|s| alphas(s, src))), map4(d, inline!(|d| alphas(d, dst))));
    if !mixing.is_per_channel {
        let quarters =
            map4([0, 1, 2, 3], inline!(|i| mixing.uniform(ats[i], sa[i], da[i], 65535.0)));
        shares[0] = fixed(map4(quarters, inline!(|quarter| quarter.0)), mixing);
        return map4(quarters, inline!(|quarter| quarter.1));
    }
    let unset = Shares { source: sa[0], backdrop: sa[0], both: sa[0] };
    let (mut channels, mut alpha) = ([[unset; 4]; 3], sa);
    for i in 0..4 {
        ([channels[0][i], channels[1][i], channels[2][i]], alpha[i]) =
            mixing.per_channel(ats[i], sa[i], da[i], 65535.0);
    }
    for (shares, quarters) in shares.iter_mut().zip(channels) {
        *shares = fixed(quarters, mixing);
    }
    alpha
}

#[cfg_attr(optimized, inline(always))]
fn fixed<S: Simd>(quarters: [Shares<Floats<S>>; 4], mixing: &Mixing<'_>) -> Shares<Fractions<S>> {
    let source = Fractions::of_quarters(map4(quarters, inline!(|shares| shares.source.round())));
    Shares {
        source,
        backdrop: Fractions::of_quarters(map4(quarters, inline!(|shares| shares.backdrop.round()))),
        both: match mixing.sign == 0.0 {
            true => source,
            false => Fractions::of_quarters(map4(quarters, inline!(|shares| shares.both.round()))),
        },
    }
}

/// What takes a code that is multiplied by alpha to 256 times the straight one: a whole factor,
/// and sixty-fourths.
type Gain<S> = [Fractions<S>; 2];

#[cfg_attr(optimized, inline(always))]
fn gain<S: Simd>(stored: [Words<S>; 4], side: &Side<'_>) -> Gain<S> {
    let gains = map4(
        stored,
        inline!(|stored| {
            let alpha = alphas(stored, side);
            (alpha.constant(255.0 * 256.0 * 64.0) / alpha.max(alpha.constant(1.0))).round()
        }),
    );
    [
        Fractions::of_quarters(map4(gains, inline!(|gain| gain >> 6))),
        Fractions::of_quarters(map4(gains, inline!(|gain| gain & 63))),
    ]
}

#[cfg_attr(optimized, inline(always))]
fn decode<S: Simd>(codes: Bytes<S>, alpha: Bytes<S>, gain: Option<Gain<S>>) -> Products<S> {
    let Some([whole, part]) = gain else { return codes.decode(&FIXED) };
    let codes = codes.min(alpha).widen();
    (codes.low(whole) + codes.low(part).shift_right(6)).through(&FIXED.decoder)
}
