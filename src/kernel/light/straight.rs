//! Porter–Duff on straight `Linear` pixels. This is the arithmetic of [`super::steps`] on pixels as
//! they are stored, since with no curve to apply, planes would save nothing.

use super::sides::{Side, has_shortcuts};
use crate::{
    Layout,
    job::MASK,
    kernel::{masks::only_mask, walk::map4},
    scalar::light::{ROUNDING, WHOLE},
    simd::{Amount, Floats, Simd, Words},
};
use core::hint::black_box;

const ALPHA: u32 = 0xff00_0000;

kernel!(
    #[reach(Sse41UpSpecial)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let [src, _] = Side::both(walk, job, operands);
        let (from, dst) = (walk.plane::<4>(&operands.src), walk.target::<4>(&operands.dst));
        let (order, has_shortcuts) = (job.dst.layout().order_from(src.to_rgba), has_shortcuts(job));
        let weight = Floats::splat(walk.simd, operands.opacity * operands.constant_coverage);
        let mixer = Mixer::new::<S>(&src, job.dst.layout());
        let draw = inline_fn!(|weight: Option<Floats<S>>| walk.each_but_runs(
            inline!(|run| {
                // One pixel in a scalar register rules most runs out.
                let first = run.first(from) & src.alpha_byte;
                if first != 0 && first != src.alpha_byte {
                    return false;
                }
                let [a, b, c, d] = map4(run.load::<4>(from), inline!(|s| s | src.fill));
                let is_clear = ((a | b | c | d) & src.alpha_byte).bytes().is_zero();
                let is_opaque =
                    has_shortcuts && (!(a & b & c & d).bytes() & src.alpha_byte).is_zero();
                if is_clear | is_opaque {
                    run.each(inline!(|at| {
                        let pixels = if is_clear {
                            at.load::<4>(dst)
                        } else {
                            (at.load::<4>(from) | src.fill).reorder(order)
                        };
                        at.store::<4>(dst, pixels.zero_where((pixels & ALPHA).equals(0)));
                    }));
                }
                is_clear | is_opaque
            }),
            inline!(|at| {
                let s = (at.load::<4>(from) | src.fill).reorder(order);
                at.store::<4>(dst, mixer.apply(s, weight, at.load::<4>(dst), None));
            }),
        ));
        if const { S::LANES == 1 } && has_shortcuts { draw(None) } else { draw(Some(weight)) }
    }
);

kernel!(
    /// A colour or an image, perhaps through 8-bit weights. Coverage must not mix the result.
    #[reach(Sse41UpSpecial)]
    fn any_source(walk: Walk<S>, job: &Job, operands: &Operands) {
        let ([src, _], dst) = (Side::both(walk, job, operands), walk.target::<4>(&operands.dst));
        let mask = only_mask(walk, job, operands);
        let [to_rgba, from_rgba] = job.dst.layout().byte_orders();
        let (keeps, order) = (job.has_masks() && job.masks[MASK].is_none(), src.to_rgba);
        let [a, b, c, e, _] = job.terms().map(f32::from);
        let terms = Some([a * 255.0, b, c * 255.0, e]);
        let (opacity, constant_coverage, mixer) =
            (operands.opacity, operands.constant_coverage, Mixer::new::<S>(&src, Layout::Rgba8));
        walk.each(inline!(|at| {
            let s = if src.plane.size() == 4 {
                at.load::<4>(src.plane) | src.fill
            } else {
                src.color(walk.simd)
            };
            let mut weight = Floats::splat(walk.simd, opacity * constant_coverage);
            if mask.size() == 1 {
                weight =
                    at.load::<1>(mask).to_floats() * (1.0 / 255.0) * opacity * constant_coverage;
            }
            let d = at.load::<4>(dst);
            let result = mixer
                .apply(s.reorder(order), Some(weight), d.reorder(to_rgba), terms)
                .reorder(from_rgba);
            at.store::<4>(
                dst,
                if keeps { result.unless(at.load::<1>(mask).equals(0), d) } else { result },
            );
        }));
    }
);

#[derive(Clone, Copy)]
struct Mixer {
    /// The order that copies the low half of a lane to the high one.
    twice: [u8; 4],
    /// That of a pixel's even bytes, and of green.
    tint: Option<[u32; 2]>,
}

impl Mixer {
    #[cfg_attr(inlines, inline(always))]
    fn new<S: Simd>(src: &Side<'_>, order: Layout) -> Self {
        let tint = src.tint.map(|tint| {
            let [r, g, b, _] = tint.map(u32::from);
            [if order == Layout::Bgra8 { b | r << 16 } else { r | b << 16 }, g]
        });
        // Given a constant, the compiler makes two shuffles of one.
        Self { twice: if S::LANES > 1 { black_box([0, 1, 0, 1]) } else { [0, 1, 0, 1] }, tint }
    }

    /// For pixels with alpha last. With no `terms` the operator is over.
    #[cfg_attr(inlines, inline(always))]
    fn apply<S: Simd>(
        self,
        s: Words<S>,
        weight: Option<Floats<S>>,
        d: Words<S>,
        terms: Option<[f32; 4]>,
    ) -> Words<S> {
        let (sa, da) = ((s >> 24).to_floats(), (d >> 24).to_floats());
        let sa = if let Some(weight) = weight { sa * weight } else { sa };
        let (source, backdrop) = match terms {
            Some([a, b, c, e]) => (sa * (da * b + a), da * (sa * e + c)),
            None => (sa * 255.0, da * (255.0 - sa)),
        };
        // With no weight, all these are whole numbers, and exact.
        let alpha = source + backdrop;
        let alpha = if weight.is_some() { alpha.min(sa.constant(WHOLE)) } else { alpha };
        // Where that is next to nothing, the colour is cleared.
        let gain = alpha.constant(65535.0) / alpha;
        let of_s = (source * gain).round().reorder(self.twice);
        let of_d = (backdrop * gain).round().reorder(self.twice);
        let rounding = u32::from(ROUNDING) * 0x1_0001;
        let [even, odd] = match self.tint.filter(|_| weight.is_some()) {
            Some([even, odd]) => [s.shl_u16(8).scale_u16(even), (s & 0xff00).scale_u16(odd)],
            None => [s.shl_u16(8), s & 0xff00],
        };
        let red_and_blue = even.scale_u16(of_s) + d.shl_u16(8).scale_u16(of_d) + rounding;
        let green = odd.scale_u16(of_s) + (d & 0xff00).scale_u16(of_d) + rounding;
        let alpha = (alpha * (1.0 / 255.0)).round();
        (red_and_blue.shr_u16(8) | green & 0xff00 | alpha << 24).zero_where(alpha.equals(0))
    }
}
