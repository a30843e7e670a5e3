//! The working spaces. The formats and the operator choose one, and it defines the arithmetic.

use crate::{
    Alpha::*,
    Format, Layout,
    Op::*,
    Transfer,
    job::{Job, MASK},
    pixel::layout::{Family::*, Sample},
};

#[derive(Clone, Copy)]
pub(crate) enum Space {
    /// Premultiplied `Linear` codes, with 16-bit products.
    Bytes,
    /// 8-bit codes with a curve, or on a straight destination, mixed by coefficients.
    LinearLight16,
    /// A separable mode on `Linear` 8-bit codes of straight colour, as a third colour to mix.
    Straight,
    /// Plain over, either way round, on premultiplied `Linear` 16-bit codes.
    Shorts,
    /// Everything else, in `f32`.
    Floats,
}

const SHORTS: Format = Format::new(Layout::Rgba16, Premultiplied, Transfer::Linear);

impl Space {
    /// Masks have no say, since a full one must give the bytes of none.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) const fn of(job: &Job) -> Self {
        let Job { op, dst, src, .. } = *job;
        let is_plain = dst.is_linear() && !dst.has(Straight);
        match (dst.family(), src.family(), op) {
            _ if job.needs_floats() => Self::Floats,
            // Floats could not round this correctly.
            (Deep, Deep, SrcOver | DstOver)
                if src.is(SHORTS)
                    && dst.is(SHORTS)
                    && !(job.is_solid || job.has_opacity || job.has_constant_coverage) =>
            {
                Self::Shorts
            }
            (Deep, _, _) | (_, Deep, _) => Self::Floats,
            (Matte, _, Divide) => Self::Floats,
            (Matte, _, _) if dst.is_opaque() => Self::Floats,
            (Matte, _, _) => Self::Bytes,
            // A tint gives grey a colour.
            (Gray, _, _) if job.is_tinted() => Self::Floats,
            // The colour is rounded to a grey first.
            (Gray, Rgba8888, SrcOver) if job.is_solid && is_plain => Self::Bytes,
            // Luminance is a sum of light.
            (Gray, Rgba8888 | Rgb888 | Packed, _) => Self::Floats,
            // Black is 0 under any curve.
            _ if !dst.has_curve_of(src) && !src.is_in(Matte) => Self::Floats,
            _ if is_plain && op.works_on_bytes() && !rounds_too_early(job) => Self::Bytes,
            _ if op.is_separable_mode() && dst.is_linear() => Self::of_mode(job),
            _ if is_plain => Self::Floats,
            _ => Self::of_curved_or_straight(job),
        }
    }

    /// For a separable mode on `Linear` pixels.
    #[cfg_attr(inlines, inline(always))]
    const fn of_mode(job @ &Job { op, dst, src, .. }: &Job) -> Self {
        // These never make an error in a colour more than twice as large.
        let is_gentle = op.works_on_bytes()
            || matches!(op, LinearDodge | LinearBurn | LinearLight | PinLight | ColorSubtract);
        match (dst.family(), src.family()) {
            // It takes stored codes, and makes a new alpha.
            _ if job.is_tinted() || job.keeps_alpha => Self::Floats,
            // It takes straight colour.
            _ if dst.has(Premultiplied) || src.has(Premultiplied) || src.is_in(Matte) => {
                Self::Floats
            }
            // Widening a packed channel rounds. Only narrowing it again hides that, if at all.
            (Packed, _) if dst.is_opaque() && is_gentle => Self::Straight,
            (Packed, _) | (_, Packed) => Self::Floats,
            _ => Self::Straight,
        }
    }

    #[cfg_attr(inlines, inline(always))]
    const fn of_curved_or_straight(job: &Job) -> Self {
        let Job { op, dst, src, .. } = *job;
        match (dst.family(), src.family(), op) {
            (_, _, op) if op.terms().is_none() => Self::Floats,
            // Sixteen bits of dark light cannot be divided by a small alpha.
            _ if is_fixed(dst)
                && dst.needs_premultiply()
                && src.has(Premultiplied)
                && !src.is_in(Matte) =>
            {
                Self::Floats
            }
            (Packed, _, _) | (_, Packed, _) => Self::Floats,
            // The light space would mix three channels for the one.
            (Gray, Gray, _) if dst.is_linear() => Self::Floats,
            // Coefficients cannot saturate before coverage mixes them, nor at a locked alpha.
            (_, _, Plus) if job.has_constant_coverage || job.keeps_alpha => Self::Floats,
            _ if job.has_constant_coverage && job.needs_ceiling() && !is_fixed(dst) => Self::Floats,
            // Constant coverage goes the way of a mask, which would need floats.
            (_, _, Src) if job.has_constant_coverage && !keeps_codes(job) => Self::Floats,
            _ => Self::LinearLight16,
        }
    }

    /// A bit for each place whose mask the arithmetic of the job without it cannot take. The job
    /// then runs in floats, and takes that other job's bytes wherever these masks are full.
    pub(super) const fn masks_needing_floats(self, job: &Job) -> u8 {
        let (all, per_channel, dst) = (job.mask_places(), job.masks_wider_than(8), job.dst);
        let is_conversion = matches!(job.op, Src)
            && !(job.has_opacity || job.has_constant_coverage || job.needs_floats());
        let mixes_exactly =
            dst.is_linear() && job.src.is_linear() && keeps_codes(job) && has_same_codes(job);
        let too_fine = job.fine_masks & all;
        match (self, job.op) {
            // A conversion is rounded more finely.
            (Self::LinearLight16, _) if is_conversion && !keeps_codes(job) => all,
            (Self::Floats, _) if is_conversion && !mixes_exactly => all,
            (Self::Floats, _) => 0,
            (Self::Shorts, _) => all,
            // Coefficients cannot saturate before coverage mixes them.
            (Self::LinearLight16, Plus) => {
                too_fine
                    | all & !(1 << MASK)
                    | overflowing(job)
                    | if dst.is_in(Gray) { per_channel } else { 0 }
            }
            // A pixel has one coefficient.
            (Self::Straight, _) => too_fine | per_channel,
            // Luminance is a sum of light.
            (Self::LinearLight16, _) if dst.is_in(Gray) => {
                too_fine | per_channel | unsaturated(job)
            }
            _ if dst.is_in(Gray) => too_fine | per_channel,
            (Self::LinearLight16, _) => too_fine | overflowing(job) | unsaturated(job),
            (Self::Bytes, _) => too_fine,
        }
    }
}

/// Whether the bytes space would be too far off on packed pixels.
#[cfg_attr(inlines, inline(always))]
const fn rounds_too_early(job: &Job) -> bool {
    match (job.dst.family(), job.src.family(), job.op) {
        // Widening a packed channel rounds, which these two would double.
        (Packed, _, Overlay | HardLight) | (_, Packed, Overlay | HardLight) => true,
        // A conversion must round only once.
        (Packed, _, Src) => job.src.has(Straight),
        _ => false,
    }
}

/// The per-channel masks under which a coefficient in fixed point may be above one, since colour is
/// divided by an alpha that has another weight.
const fn overflowing(job: &Job) -> u8 {
    let divides = is_fixed(job.dst) && job.dst.needs_premultiply();
    match (divides, job.op) {
        (false, _) => 0,
        // Alpha takes the greatest weight, but in the masks that have one for it.
        (true, SrcOver) => job.masks_wider_than(8) & !job.masks_that_take_greatest(),
        (true, _) => job.masks_wider_than(8),
    }
}

/// The coverage of a job that [needs a ceiling](Job::needs_ceiling), where the light space has
/// none: under a power curve, and for each channel.
const fn unsaturated(job: &Job) -> u8 {
    match job.needs_ceiling() {
        false => 0,
        true if is_fixed(job.dst) && !job.has_per_channel_mask() => 0,
        true => job.mask_places() & !(1 << MASK),
    }
}

/// Whether the light space mixes in fixed point for this destination.
#[inline]
pub(super) const fn is_fixed(dst: Format) -> bool {
    !matches!(dst.transfer(), Transfer::Gamma(_))
}

/// Whether converting the source to the destination, which has its curve, changes no colour's
/// value.
#[inline]
const fn keeps_codes(&Job { dst, src, .. }: &Job) -> bool {
    src.is_opaque()
        || dst.has(src.alpha()) && !src.has(PremultipliedEncoded)
        || src.has(Premultiplied) && dst.is_opaque()
}

/// Whether both have integers of one depth, and no colour turns grey.
const fn has_same_codes(&Job { dst, src, .. }: &Job) -> bool {
    let are_bytes =
        matches!((dst.layout().sample(), src.layout().sample()), (Sample::U8, Sample::U8));
    dst.layout().is(src.layout()) && !dst.layout().is_float() || are_bytes && !dst.is_in(Gray)
}
