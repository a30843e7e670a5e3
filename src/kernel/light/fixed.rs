//! Mixing in 16-bit fixed point: sRGB, and straight `Linear` destinations.
//!
//! Each step is a short loop over a few groups of pixels. As one long chain for each group, the
//! steps would wait for each other.

use super::{
    planes::{Planes, Splitter},
    shares::{Mixing, Shares},
    sides::{Side, has_shortcuts},
};
use crate::{
    Alpha, Op,
    kernel::{
        masks::keep_uncovered,
        walk::{Cursor, Four, map4},
    },
    pixel::transfer::srgb::FIXED,
    plan::{Job, MASK},
    simd::{Amount, Bytes, Floats, Fractions, Products, Simd},
};
use arrayvec::ArrayVec;
use core::iter::zip;

const GROUPS: usize = 4;

type EachGroup<T> = ArrayVec<T, GROUPS>;

/// Four vectors of pixels.
struct Group<S: Simd> {
    four: Four<S>,
    /// Under [`Whole::ByMask`], the alpha is the mask.
    src: Planes<S>,
    /// The result takes its place.
    dst: Planes<S>,
    /// Whether it takes the long way, with colour divided by alpha. Most of a window is opaque.
    divides: bool,
}

/// Jobs whose shares are whole codes, which need no floats unless they divide.
#[derive(Clone, Copy, PartialEq)]
enum Whole {
    No,
    /// Any operator on a bare source that is premultiplied or opaque.
    ByTerms,
    /// The same for over.
    Over,
    /// Over, of a bare source whose colour is multiplied by alpha.
    ByAlpha,
    /// Over, of an opaque source through one mask, wherever a second one is full.
    ByMask,
}

struct Steps<'a, S: Simd> {
    /// For the source, the destination and a per-channel mask.
    splitters: [Splitter<S>; 3],
    has_shortcuts: bool,
    is_first_mask_coverage: bool,
    src: Side<'a>,
    dst: Side<'a>,
    mixing: Mixing<'a>,
    job: Job,
    whole: Whole,
    terms: [i8; 5],
}

kernel! {
    pub(super) fn fixed(walk, &job, operands) {
        let ([src, dst], mixing) = (Side::both(walk, &job, operands), Mixing::new(walk, &job, operands));
        let splitters = [
            Splitter::new(walk.simd, job.src.layout().byte_orders(), job.src.is_opaque()),
            Splitter::new(walk.simd, job.dst.layout().byte_orders(), job.dst.is_opaque()),
            Splitter::new(walk.simd, [mixing.masks.first().order; 2], false),
        ];
        let steps = Steps { splitters, has_shortcuts: has_shortcuts(&job), is_first_mask_coverage: job.has_masks() && job.first_mask() != MASK, src, dst, mixing, job, whole: Whole::of(&job), terms: job.op.terms().unwrap_or_default() };
        let (color, mut cursor) = (splitters[0].split([src.color(walk.simd); 4]), Cursor::default());
        let mut src_light = EachGroup::new();
        loop {
            let mut groups = EachGroup::new();
            while !groups.is_full() && let Some(four) = walk.next_four(&mut cursor) {
                steps.fetch(four, color, &mut groups);
            }
            if groups.is_empty() {
                return;
            }
            let (mut light, mut shares, mut alphas) = (EachGroup::new(), ArrayVec::new(), EachGroup::new());
            if !job.is_solid {
                src_light.clear();
            }
            // A colour is decoded only once.
            let missing = if job.is_solid { 1 - src_light.len() } else { groups.len() };
            for group in &groups[..missing] {
                let planes = if job.is_solid { &color } else { &group.src };
                steps.decode(planes, src.is_encoded() && !(!planes[3]).is_zero(), &mut src_light);
            }
            for group in &groups {
                steps.decode(&group.dst, dst.is_encoded() && group.divides, &mut light);
            }
            for group in &mut groups {
                steps.share(group, &mut shares, &mut alphas);
            }
            let (mut alphas, per_group) = (alphas.iter(), if steps.mixing.is_per_channel { 3 } else { 1 });
            for (i, (group, light)) in zip(&mut groups, &light).enumerate() {
                let mixed = steps.mix(&src_light[if job.is_solid { 0 } else { i }], light, &shares[i * per_group..][..per_group]);
                steps.encode(mixed, if group.divides { alphas.next() } else { None }, &mut group.dst);
            }
            for group in &groups {
                steps.store(group);
            }
        }
    }
}

impl Whole {
    #[cfg_attr(optimized, inline(always))]
    fn of(job: &Job) -> Self {
        let is_over = job.op == Op::SrcOver;
        let has_one_mask = (job.masks.iter().flatten().count() == 1 && !job.has_level
            || job.has_two_a8())
            && !job.is_faded;
        match (job.is_bare(), job.src.multiplies()) {
            (true, false) if is_over => Self::Over,
            (true, false) if !job.dst.multiplies() => Self::ByTerms,
            (true, true) if is_over => Self::ByAlpha,
            _ if is_over && has_one_mask && job.src.is_opaque() => Self::ByMask,
            _ => Self::No,
        }
    }
}

/// One for each group, or for each channel of each.
type AllShares<S> = ArrayVec<Shares<Fractions<S>>, { 3 * GROUPS }>;

impl<S: Simd> Steps<'_, S> {
    /// Adds a group, unless its source is so even that it is finished at once.
    #[cfg_attr(optimized, inline(always))]
    fn fetch(&self, four: Four<S>, color: Planes<S>, groups: &mut EachGroup<Group<S>>) {
        let (Self { src, dst, mixing, job, .. }, [of_src, of_dst, _]) = (self, &self.splitters);
        let mut s = if job.is_solid { color } else { of_src.split(src.load_four(&four)) };
        if self.has_shortcuts && (!s[3]).is_zero() {
            return dst.store_four(&four, of_dst.join(s));
        }
        let is_masked = self.whole == Whole::ByMask && !mixing.is_per_channel;
        let mut is_partly_clipped = false;
        if is_masked {
            if let Some(clip) = mixing.masks.all().get(1) {
                let clip = Bytes::of_quarters(four.load::<1>(&clip.plane));
                if clip.is_zero() {
                    return;
                }
                is_partly_clipped = !(!clip).is_zero();
            }
            s[3] = Bytes::of_quarters(four.load::<1>(&mixing.masks.all()[0].plane));
        }
        // Premultiplied colour shows even without alpha.
        let is_clear = (self.has_shortcuts | is_masked)
            && s[3].is_zero()
            && (src.alpha != Alpha::Premultiplied || (s[0] | s[1] | s[2]).is_zero());
        if is_clear && self.is_first_mask_coverage {
            return;
        }
        let stored = dst.load_four(&four);
        if is_clear && !is_partly_clipped {
            return dst.store_four(&four, dst.tidy(stored));
        }
        let d = of_dst.split(stored);
        groups.push(Group {
            four,
            src: s,
            dst: d,
            divides: job.dst.multiplies() && !(!d[3]).is_zero() || is_partly_clipped,
        });
    }

    #[cfg_attr(optimized, inline(always))]
    fn decode(
        &self,
        &[r, g, b, a]: &Planes<S>,
        divides: bool,
        light: &mut EachGroup<[Products<S>; 3]>,
    ) {
        if self.job.dst.is_linear() {
            return light.push([
                r.fractions().values(),
                g.fractions().values(),
                b.fractions().values(),
            ]);
        }
        if !divides {
            return light.push([r.decode(&FIXED), g.decode(&FIXED), b.decode(&FIXED)]);
        }
        // What takes a code to 256 times the straight one: a whole factor, and sixty-fourths.
        let gains = map4(
            codes(a),
            inline!(|a| (a.constant(255.0 * 256.0 * 64.0) / a.max(a.constant(1.0))).round()),
        );
        let whole = Fractions::of_quarters(map4(gains, inline!(|gain| gain >> 6)));
        let part = Fractions::of_quarters(map4(gains, inline!(|gain| gain & 63)));
        light.push(map3(
            [r, g, b],
            inline!(|codes| {
                let codes = codes.min(a).widen();
                (codes.low(whole) + codes.low(part).shift_right(6)).through(&FIXED.decoder)
            }),
        ));
    }

    /// Adds the group's shares, and its alpha if the result is multiplied by that.
    #[cfg_attr(optimized, inline(always))]
    fn share(
        &self,
        group: &mut Group<S>,
        shares: &mut AllShares<S>,
        alphas: &mut EachGroup<Fractions<S>>,
    ) {
        let (mixing, terms, sa, da) = (&self.mixing, self.terms, group.src[3], group.dst[3]);
        let (simd, four) = (sa.words().simd(), &group.four);
        let both = Fractions::splat(simd, u16::MAX);
        let of_codes = core::convert::identity(inline!(|source: Bytes<S>, backdrop: Bytes<S>| {
            Shares { source: source.fractions(), backdrop: backdrop.fractions(), both }
        }));
        group.dst[3] = match self.whole {
            _ if self.whole == Whole::No || group.divides => {
                let is_mask = self.whole == Whole::ByMask && !mixing.is_per_channel;
                let alpha = float_shares(
                    mixing,
                    four,
                    [codes(if is_mask { sa | u32::MAX } else { sa }), codes(da)],
                    shares,
                );
                if self.dst.is_encoded() {
                    alphas.push(Fractions::of_quarters(map4(
                        alpha,
                        inline!(|a| (a * 65535.0).round()),
                    )));
                }
                group.divides = true;
                Bytes::of_quarters(map4(alpha, inline!(|a| (a * 255.0).round())))
            }
            Whole::Over => {
                shares.push(Shares { source: both, backdrop: (!sa).fractions(), both });
                sa.plus(!sa * da)
            }
            Whole::ByTerms => {
                let (source, backdrop) =
                    (linear(terms[0], terms[1], da), linear(terms[2], terms[3], sa));
                shares.push(of_codes(source, backdrop));
                if terms[4] == 0 {
                    Products::round_sum(sa * source, da * backdrop)
                } else {
                    sa.plus(!sa * da)
                }
            }
            _ if mixing.is_per_channel => {
                let mask = &mixing.masks.all()[0];
                let stored = if mask.plane.size == 3 {
                    four.load::<3>(&mask.plane)
                } else {
                    four.load::<4>(&mask.plane)
                };
                let [r, g, b, a] = self.splitters[2].split(stored);
                let a = if mask.takes_greatest { r.max(g).max(b) } else { a };
                shares.push(of_codes(r, !r));
                shares.push(of_codes(g, !g));
                shares.push(of_codes(b, !b));
                a.plus(!a * da)
            }
            _ => {
                shares.push(of_codes(sa, !sa));
                sa.plus(!sa * da)
            }
        };
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix(
        &self,
        s: &[Products<S>; 3],
        d: &[Products<S>; 3],
        shares: &[Shares<Fractions<S>>],
    ) -> [Products<S>; 3] {
        let shares = [&shares[0], &shares[shares.len() / 2], &shares[shares.len() - 1]];
        let mut backdrop = map3([0, 1, 2], inline!(|i| d[i].high(shares[i].backdrop)));
        if self.terms[4] != 0 {
            let both = map3([0, 1, 2], inline!(|i| s[i].high(d[i].factors()).high(shares[i].both)));
            backdrop = match self.terms[4] {
                1 => map3([0, 1, 2], inline!(|i| backdrop[i] + both[i])),
                _ => map3([0, 1, 2], inline!(|i| backdrop[i] - both[i])),
            };
        }
        map3([0, 1, 2], inline!(|i| s[i].high(shares[i].source) + backdrop[i]))
    }

    #[cfg_attr(optimized, inline(always))]
    fn encode(
        &self,
        light: [Products<S>; 3],
        alpha: Option<&Fractions<S>>,
        planes: &mut Planes<S>,
    ) {
        let simd = S::TOKEN;
        let mut codes = match self.job.dst.is_linear() {
            true => map3(
                light,
                inline!(|x| (x + Products::splat(simd, 130)).high(Fractions::splat(simd, 65281))),
            ),
            false => map3(light, inline!(|x| x.through(&FIXED.encoder))),
        };
        if let Some(&alpha) = alpha {
            let half = Products::splat(simd, 128);
            codes = map3(codes, inline!(|codes| (codes - half) * alpha + half));
        }
        [planes[0], planes[1], planes[2]] = map3(codes, inline!(|codes| codes.high_bytes()));
    }

    #[cfg_attr(optimized, inline(always))]
    fn store(&self, Group { four, dst: planes, divides, .. }: &Group<S>) {
        let (dst, coverage) = (&self.dst, self.mixing.masks.coverage());
        let mut result = self.splitters[1].join(*planes);
        if *divides {
            result = dst.tidy(result);
        }
        if !coverage.is_empty() && dst.plane.size == 4 {
            // The arithmetic leaves an uncovered pixel as it is, unless it needs tidying.
            let stored @ [a, b, c, d] = dst.load_four(four);
            let [e, f, g, h] = dst.tidy(stored);
            if !((a ^ e) | (b ^ f) | (c ^ g) | (d ^ h)).bytes().is_zero() {
                let mut kept = result;
                for (at, (result, stored)) in zip(four.vectors(), zip(&mut kept, stored)) {
                    *result = keep_uncovered(coverage, at, *result, stored);
                }
                result = kept;
            }
        }
        dst.store_four(four, result);
    }
}

/// `constant + slope·alpha`, for one of the four pairs that operators have.
#[cfg_attr(optimized, inline(always))]
fn linear<S: Simd>(constant: i8, slope: i8, alpha: Bytes<S>) -> Bytes<S> {
    let all = |is_set| if is_set { u32::MAX } else { 0 };
    alpha & all(slope != 0) ^ all(constant != 0)
}

#[cfg_attr(optimized, inline(always))]
fn codes<S: Simd>(plane: Bytes<S>) -> [Floats<S>; 4] {
    map4(plane.quarters(), inline!(|codes| codes.to_floats()))
}

#[cfg_attr(optimized, inline(always))]
fn map3<T: Copy, U>([a, b, c]: [T; 3], f: impl Fn(T) -> U) -> [U; 3] {
    [f(a), f(b), f(c)]
}

/// Adds the shares for any job, and returns the result's alpha.
#[cfg_attr(optimized, inline(always))]
fn float_shares<S: Simd>(
    mixing: &Mixing<'_>,
    four: &Four<S>,
    [sa, da]: [[Floats<S>; 4]; 2],
    shares: &mut AllShares<S>,
) -> [Floats<S>; 4] {
    if !mixing.is_per_channel {
        let weights = mixing.weights(S::TOKEN, inline!(|plane| four.load::<1>(&plane)));
        let quarters = map4(
            [0, 1, 2, 3],
            inline!(|i| mixing.uniform(sa[i], da[i], [weights[0][i], weights[1][i]], 65535.0)),
        );
        shares.push(rounded(map4(quarters, inline!(|quarter| quarter.0)), mixing));
        return map4(quarters, inline!(|quarter| quarter.1));
    }
    let unset = Shares { source: sa[0], backdrop: sa[0], both: sa[0] };
    let (mut channels, mut alpha) = ([[unset; 4]; 3], sa);
    for (i, at) in four.vectors().into_iter().enumerate() {
        ([channels[0][i], channels[1][i], channels[2][i]], alpha[i]) =
            mixing.per_channel(at, sa[i], da[i], 65535.0);
    }
    for quarters in &channels {
        shares.push(rounded(*quarters, mixing));
    }
    alpha
}

#[cfg_attr(optimized, inline(always))]
fn rounded<S: Simd>(quarters: [Shares<Floats<S>>; 4], mixing: &Mixing<'_>) -> Shares<Fractions<S>> {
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
