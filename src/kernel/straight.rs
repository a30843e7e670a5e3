//! The separable modes between `Linear` bytes that are not premultiplied. See
//! [`crate::scalar::straight`] for the same on one pixel.

use super::{
    masks::{Masks, keep_uncovered},
    walk::{At, Plane, Walk},
};
use crate::{
    Op,
    error::broken,
    job::{Job, Operands},
    op::{non_separable_mode, other_operator, porter_duff},
    scalar::{
        light::ROUNDING,
        straight::{QUARTER, SQUARED, WHITE},
    },
    simd::{Bytes, Floats, Reach, Simd, Words},
};

/// A value in both halves of a lane.
const BOTH: u32 = 0x1_0001;
const WHITES: u32 = WHITE as u32 * BOTH;

/// 256 times the even bytes of each pixel, and the odd ones. A pixel's coefficient serves both as
/// it is.
type Fine<S> = [Words<S>; 2];

/// What stays the same in a job on four-byte pixels with alpha last.
struct Mixer<S: Simd> {
    order: Words<S>,
    fill: Words<S>,
    src_fill: Words<S>,
    strength: Floats<S>,
    /// Orders that copy the low half of a lane, and its alpha.
    copies: [Words<S>; 2],
    floats: [Floats<S>; 2],
    words: [Words<S>; 2],
}

impl<S: Simd> Mixer<S> {
    #[cfg_attr(inlines, inline(always))]
    fn new(job: &Job, operands: &Operands<'_>) -> Self {
        let (simd, order) =
            (S::TOKEN, job.dst.layout().order_from(job.src.layout().byte_orders()[0]));
        Self {
            order: Words::order(simd, order),
            fill: Words::splat(simd, job.dst.fill()),
            src_fill: Words::splat(simd, job.src.fill()),
            strength: Floats::splat(
                simd,
                operands.opacity * operands.constant_coverage * (1.0 / 255.0),
            ),
            copies: [Words::order(simd, [0, 1, 0, 1]), Words::order(simd, [3; 4])],
            floats: [Floats::splat(simd, 255.0), Floats::splat(simd, 65535.0 * 255.0)],
            words: [Words::splat(simd, u32::from(ROUNDING) * BOTH), Words::splat(simd, 0xff00)],
        }
    }

    /// The source and the destination as they are stored, with their alphas and in one order.
    #[cfg_attr(inlines, inline(always))]
    fn arrange(&self, s: Words<S>, d: Words<S>) -> [Words<S>; 2] {
        [(s | self.src_fill).in_order(self.order), d | self.fill]
    }

    #[cfg_attr(inlines, inline(always))]
    fn mix(&self, [s, d]: [Words<S>; 2], weight: Floats<S>, mode: Op) -> Words<S> {
        let blended = blended(mode, s.bytes(), d.bytes());
        let ([opaque, whole], [rounding, green]) = (self.floats, self.words);
        let (sa, da) = ((s >> 24).to_floats() * weight, (d >> 24).to_floats());
        // Where alpha is 0 the coefficient is no number, but the colour is cleared.
        let alpha = da + sa * (opaque - da);
        let coefficient = (sa * (whole / alpha)).round().in_order(self.copies[0]);
        let of_both = coefficient.scale_u16(d.in_order(self.copies[1]));
        let (of_source, of_backdrop) = (coefficient.sub_u16(of_both), coefficient ^ u32::MAX);

        let (s, d) = (fine(s.bytes()), fine(d.bytes()));
        let [even, odd] = each(inline!(|i| {
            let apart = s[i].scale_u16(of_source).add_u16(d[i].scale_u16(of_backdrop));
            apart.add_u16(rounding).add_u16(blended[i].scale_u16(of_both))
        }));
        let alpha = alpha.round();
        (even.shr_u16(8) | odd & green | alpha << 24).zero_where(alpha.equals(0))
    }
}

kernel!(
    /// With any masks of a byte a pixel.
    #[reach(Sse41UpLarge)]
    fn mode(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let (dst, mixer) = (walk.target::<4>(&operands.dst), Mixer::new(&job, operands));
        let mixer = walk.simd.in_memory(&mixer);
        let src = if job.is_solid { Plane::ABSENT } else { walk.plane::<4>(&operands.src) };
        let masks = Masks::new(walk, &job, operands, job.dst.layout());
        let color = Words::splat(walk.simd, operands.color_8888());
        let draw = inline_fn!(|at: At<S>| {
            let mut weight = mixer.strength;
            for mask in masks.all() {
                weight = weight * (at.load::<1>(mask.plane).to_floats() * (1.0 / 255.0));
            }
            let s = if src.size() == 4 { at.load::<4>(src) } else { color };
            let stored = at.load::<4>(dst);
            let result = mixer.mix(mixer.arrange(s, stored), weight, job.op);
            at.store::<4>(dst, keep_uncovered(masks.coverage(), at, result, stored));
        });
        let is_layer = !job.is_solid && !job.has_masks() && job.src.is(job.dst);
        match const { Reach::Avx2Only.includes(S::ISA) } && is_layer && !job.dst.is_opaque() {
            true => whole_vectors_of_layer(walk, job.op, mixer, operands),
            false => walk.each_whole(draw),
        }
        walk.each_end(draw);
    }
);

/// A layer in an editor, which is a straight image like its destination, has a loop for each mode.
#[cfg_attr(inlines, inline(always))]
fn whole_vectors_of_layer<S: Simd>(
    walk: Walk<S>,
    mode: Op,
    mixer: &Mixer<S>,
    operands: &Operands<'_>,
) {
    let (dst, src) = (walk.target::<4>(&operands.dst), walk.plane::<4>(&operands.src));
    let draw = inline_fn!(|mode| walk.each_whole(inline!(|at: At<S>| {
        at.store::<4>(dst, mixer.mix([at.load::<4>(src), at.load::<4>(dst)], mixer.strength, mode));
    })));
    macro_rules! by_mode {
        ($($listed:ident)*) => {
            match mode {
                $(Op::$listed => draw(Op::$listed),)*
                _ => draw(mode),
            }
        };
    }
    by_mode!(Multiply Screen Overlay Darken Lighten HardLight Difference Exclusion)
}

#[cfg_attr(inlines, inline(always))]
fn each<S: Simd>(f: impl Fn(usize) -> Words<S>) -> Fine<S> {
    [f(0), f(1)]
}

#[cfg_attr(inlines, inline(always))]
fn fine<S: Simd>(codes: Bytes<S>) -> Fine<S> {
    [codes.words().shl_u16(8), codes.words() & WHITES]
}

/// `a·b + c·d`, where that is at most white.
#[cfg_attr(inlines, inline(always))]
fn products<S: Simd>([a, b]: [Bytes<S>; 2], more: Option<[Bytes<S>; 2]>) -> Fine<S> {
    each(inline!(|i| {
        let mut sum = fine(a)[i].scale_u16(fine(b)[i]);
        if let Some([c, d]) = more {
            sum = sum + fine(c)[i].scale_u16(fine(d)[i]);
        }
        sum + sum.scale_u16(258 * BOTH)
    }))
}

#[cfg_attr(inlines, inline(always))]
fn blended<S: Simd>(mode: Op, s: Bytes<S>, d: Bytes<S>) -> Fine<S> {
    let hard_light =
        inline_fn!(|s: Bytes<S>, d: Bytes<S>| products([s + s, d], Some([s - !s, !d])));
    let (no, yes) = (Bytes::splat(S::TOKEN, 0), Bytes::splat(S::TOKEN, u32::MAX));
    // The modes that divide share their code.
    let (x, room, burns) = 'divides: {
        let codes = match mode {
            Op::ColorDodge => break 'divides (d, !s, no),
            Op::ColorBurn => break 'divides (!d, s, yes),
            Op::ColorDivide => break 'divides (d, s, no),
            Op::VividLight => {
                let (burns, room) = (is_positive(!s - s), s.min(!s));
                break 'divides ((d ^ burns) | !is_positive(room), room + room, burns);
            }
            Op::Multiply => return products([s, d], None),
            Op::Screen => return each(inline!(|i| fine(s)[i] + products([!s, d], None)[i])),
            Op::Exclusion => return products([s, !d], Some([!s, d])),
            Op::Overlay => return hard_light(d, s),
            Op::HardLight => return hard_light(s, d),
            Op::SoftLight => return soft_light(s, d),
            // The upper half of the backdrop wins a tie.
            Op::HardMix => is_positive((d - !s) | (d & 0x8080_8080) & !is_positive(!s - d)),
            Op::Darken => s.min(d),
            Op::Lighten => s.max(d),
            Op::Difference => (s - d) + (d - s),
            Op::LinearDodge => d + s,
            Op::LinearBurn => d - !s,
            Op::LinearLight => d + (s - !s) - (!s - s),
            Op::PinLight => (s - !s).max(d.min(s + s)),
            Op::ColorSubtract => d - s,
            non_separable_mode!() | porter_duff!() | other_operator!() => broken(),
        };
        return fine(codes);
    };
    let room = room.max(Bytes::splat(S::TOKEN, 0x0101_0101));
    let (x, room) = (x.min(room).words(), room.words());
    let quotient = inline_fn!(|i| (x.byte(i).to_floats() * f32::from(WHITE)
        / room.byte(i).to_floats())
    .round());
    let (quotients, whites) = ([quotient(0) | quotient(2) << 16, quotient(1)], fine(burns));
    each(inline!(
        |i| quotients[i].saturating_sub_u16(whites[i]) | whites[i].saturating_sub_u16(quotients[i])
    ))
}

/// All ones in each byte that is not 0.
#[cfg_attr(inlines, inline(always))]
fn is_positive<S: Simd>(bytes: Bytes<S>) -> Bytes<S> {
    !bytes.are_zero()
}

#[cfg_attr(inlines, inline(always))]
fn soft_light<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Fine<S> {
    let root = inline_fn!(|i| (d.words().byte(i).to_floats() * SQUARED).sqrt().round());
    let (roots, up, down) = ([root(0) | root(2) << 16, root(1)], fine(s - !s), fine(!s - s));
    let constant = inline_fn!(|value: u16| Words::splat(S::TOKEN, u32::from(value) * BOTH));
    each(inline!(|i| {
        let b = fine(d)[i] | fine(d)[i].shr_u16(8);
        let (t, u) = (
            constant(QUARTER).saturating_sub_u16(b),
            roots[i].saturating_sub_u16(constant(0x8000)),
        );
        let cubed = t.shl_u16(2).scale_u16(t.shl_u16(2)).scale_u16(t);
        let lift = constant(QUARTER - 1).saturating_sub_u16(cubed + u.scale_u16(u));
        fine(d)[i] + lift.scale_u16(up[i]) - b.scale_u16(b ^ u32::MAX).scale_u16(down[i])
    }))
}
