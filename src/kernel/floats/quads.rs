//! A blend mode between `Linear` pixels of four bytes, in registers, with the stages' arithmetic.

use super::{
    modes,
    rule::{Shares, for_mode},
    storage::{Quads, Scales},
};
use crate::{
    Alpha, Format, Op, Overlap,
    job::{Codec, MASK, Rule},
    kernel::{masks::only_mask, walk::Plane},
    simd::{Amount, Floats, Words},
};

kernel!(
    /// For an image or a colour, with at most one mask of bytes.
    #[reach(Wide)]
    fn mode(walk: Walk<S>, job: &Job, operands: &Operands) {
        let rule = &Rule {
            is_src_straight: job.src.multiplies(),
            is_dst_straight: job.dst.multiplies(),
            is_finite: true,
            keeps_alpha: job.keeps_alpha,
            ..Rule::new(Op::Multiply, Overlap::Uncorrelated, Op::SrcOver)
        };
        let scales = inline_fn!(|format: Format| Scales::<S>::of_any(&Codec::new(format)));
        let scales = [scales(job.dst), scales(job.src)];
        let [to, from] = walk.simd.in_memory(&scales);
        let (to, from) = (Quads::new(to), Quads::new(from));
        let (dst, mask) = (walk.target::<4>(&operands.dst), only_mask(walk, job, operands));
        let src = if job.is_solid { Plane::ABSENT } else { walk.plane::<4>(&operands.src) };
        let (mode, color) = (job.op, Words::splat(walk.simd, operands.quad()));

        let (strength, _) = rule.strength_and_level(operands.opacity, operands.level);
        let keeps = mask.size() == 1 && job.masks[MASK].is_none() && !job.dst.is_always_tidy();
        let glow = inline_fn!(|format: Format| {
            let can_glow = if format.has(Alpha::Premultiplied) { u32::MAX } else { 0 };
            let alpha_at = format.layout().byte_orders()[0][3];
            inline_fn!(move |pixels: Words<S>| {
                (pixels.bytes() - pixels.bytes().spread(alpha_at)) & can_glow
            })
        });
        let (src_glow, dst_glow) = (glow(job.src), glow(job.dst));
        let may_glow = job.src.has(Alpha::Premultiplied) || job.dst.has(Alpha::Premultiplied);
        let tint = job.is_tinted().then_some(&operands.tint);
        let minds_glow = may_glow && !mode.takes_any_color();
        walk.each_by_one_copy(inline!(|at| {
            let (above, below, weight) = at.at_once(inline!(|at| {
                let weight = match mask.size() {
                    1 => at.load::<1>(mask).to_floats() * (1.0 / 255.0) * strength,
                    _ => Floats::splat(walk.simd, strength),
                };
                (if src.size() == 4 { at.load::<4>(src) } else { color }, at.load::<4>(dst), weight)
            }));
            let is_within = !minds_glow || (src_glow(above) | dst_glow(below)).is_zero();
            let (s, d) =
                (from.load([above; 4], false).tinted::<true>(tint), to.load([below; 4], false));
            let own = for_mode(rule.is_src_straight, s);
            let blended = modes::blend(mode, own, for_mode(rule.is_dst_straight, d), is_within);
            let shares = Shares::of_mode(rule, s.a, d.a, weight);
            let [result, ..] = to.store(shares.apply_to_all::<true>(rule, s.rgb, d.rgb, blended));
            at.at_once(inline!(|at| {
                let kept = inline_fn!(|| result.unless(at.load::<1>(mask).equals(0), below));
                at.store::<4>(dst, if keeps { kept() } else { result });
            }));
        }));
    }
);
