//! A colour over packed pixels, with each field mixed where it lies. A pixel takes half a lane.

use crate::{
    Layout,
    job::{FieldInk, Job, Operands},
    kernel::{
        masks::{Mask, Masks},
        strips::Strips,
        walk::{At, Pairs, Plane, Rest, Walk, map4},
    },
    pixel::layout::Field,
    scalar::bytes::{field_ink, mix_field},
    simd::{Fractions, Products, Simd, Words},
};

/// A value in both halves of a lane.
const BOTH: u32 = 0x1_0001;

const UNSWAPPED: [u8; 4] = [0, 1, 2, 3];

#[derive(Clone, Copy)]
struct Mixer {
    ink: FieldInk,
    fields: [Field; 4],
    swap: [u8; 4],
    /// The bits of alpha, if the format is opaque.
    fill: u32,
    mixes_alpha: bool,
}

impl Mixer {
    #[cfg_attr(inlines, inline(always))]
    fn new(job: &Job, operands: &Operands<'_>) -> Self {
        let (layout, is_opaque) = (job.dst.layout(), job.dst.is_opaque());
        let fields @ [.., alpha] = layout.fields();
        Self {
            ink: field_ink(job, operands),
            fields,
            swap: if layout.is_swapped() { [1, 0, 3, 2] } else { UNSWAPPED },
            fill: if is_opaque { (alpha.max() << alpha.shift) * BOTH } else { 0 },
            mixes_alpha: !is_opaque,
        }
    }

    /// A copy in which the compiler can see the fields, if they are those of 565.
    #[cfg_attr(inlines, inline(always))]
    fn of_565(mut self, layout: Layout) -> Option<Self> {
        match layout {
            Layout::Rgb565 => {}
            Layout::Bgr565 => self.ink.color.swap(0, 2),
            _ => return None,
        }
        let fields = const { Layout::Rgb565.fields() };
        Some(Self { fields, swap: UNSWAPPED, fill: 0, mixes_alpha: false, ..self })
    }

    /// `codes` has the weights of each channel, in both bytes of a half. A colour that `IS_OPAQUE`
    /// is opaque.
    #[cfg_attr(inlines, inline(always))]
    fn over<S: Simd, const IS_OPAQUE: bool>(
        &self,
        stored: Words<S>,
        codes: [Words<S>; 4],
    ) -> Words<S> {
        let pixels = stored.reorder(self.swap);
        let add = inline_fn!(|result: Words<S>, i: usize| {
            let (shift, max) = (u32::from(self.fields[i].shift), self.fields[i].max() * BOTH);
            let lifted = pixels.shl_u16(6u32.saturating_sub(shift));
            let d = lifted.shr_u16(shift.saturating_sub(6)) & max << 6;
            let hidden =
                if IS_OPAQUE { d } else { d.mul_rounded_i16(u32::from(self.ink.alpha) * BOTH) };
            let color = Words::splat(S::TOKEN, u32::from(self.ink.color[i]) * BOTH);
            let weight = (codes[i].shr_u16(1) + 32 * BOTH).shr_u16(6);
            let change = color.sub_u16(hidden).mul_rounded_i16(weight);
            // Only colour above alpha can leave the field.
            let sum = d.shr_u16(6).add_u16(change).min_u16(max);
            result.add_u16(if IS_OPAQUE { change } else { sum }.shl_u16(shift))
        });
        let color = add(add(add(pixels & if IS_OPAQUE { u32::MAX } else { 0 }, 0), 1), 2);
        if self.mixes_alpha { add(color, 3) } else { color | self.fill }.reorder(self.swap)
    }
}

kernel!(
    /// With opacity and constant coverage.
    #[reach(Sse41Up)]
    fn constant(walk: Walk<S>, job: &Job, operands: &Operands) {
        draw(walk, job, operands, Plane::ABSENT);
    }
);

kernel!(
    /// With opacity, through a mask of bytes: text. That is not coverage on a format with an unused
    /// alpha bit.
    #[reach(Portable)]
    fn masked(walk: Walk<S>, job: &Job, operands: &Operands) {
        draw(walk, job, operands, walk.plane::<1>(&operands.masks[job.first_mask()]));
    }
);

#[cfg_attr(inlines, inline(always))]
fn draw<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'_>, mask: Plane<'_>) {
    let (dst, mixer) = (walk.target::<2>(&operands.dst), Mixer::new(job, operands));
    let constant_coverage =
        Words::splat(walk.simd, u32::from(operands.constant_coverage_fraction()) * BOTH);
    let codes = inline_fn!(|pairs: Pairs<S>| match mask.size() {
        1 => [pairs.load::<2>(mask).reorder([0, 0, 1, 1]); 4],
        _ => [constant_coverage; 4],
    });
    let text = inline_fn!(|mixer: Mixer| walk.each_of_pairs(inline!(|pairs| {
        pairs.store::<4>(dst, mixer.over::<S, true>(pairs.load::<4>(dst), codes(pairs)));
    })));
    let is_text = mask.size() == 1 && mixer.ink.alpha == i16::MAX as u16;
    let rest = match mixer.of_565(job.dst.layout()) {
        Some(mixer) if const { S::LANES == 1 && !cfg!(has_better) } => {
            return match is_text {
                true => one_by_one::<S, true>(walk, mixer.ink, [dst, mask], 0),
                false => one_by_one::<S, false>(
                    walk,
                    mixer.ink,
                    [dst, mask],
                    (operands.constant_coverage_fraction() / 257) as u8,
                ),
            };
        }
        _ if const { !cfg!(for_speed) || S::LANES == 1 } => walk.rest(),
        Some(mixer) if is_text => text(mixer),
        _ => walk.each_of_pairs(inline!(|pairs| {
            pairs.store::<4>(dst, mixer.over::<S, false>(pairs.load::<4>(dst), codes(pairs)));
        })),
    };
    // This is at most two vectors of each row, and a planned kernel for text has no room for more
    // code.
    rest.each_compactly(inline!(|at| {
        let codes = if mask.size() == 1 { at.spread(mask).words() } else { constant_coverage };
        at.store::<2>(dst, mixer.over::<S, false>(at.load::<2>(dst), [codes; 4]));
    }));
}

/// On 565 with no vectors, where a field has a register to itself.
#[cfg_attr(inlines, inline(always))]
fn one_by_one<S: Simd, const IS_OPAQUE: bool>(
    walk: Walk<S>,
    ink: FieldInk,
    [dst, mask]: [Plane<'_>; 2],
    constant_coverage: u8,
) {
    walk.each_whole(inline!(|at: At<S>| {
        let weight = if IS_OPAQUE || mask.size() == 1 {
            at.load::<1>(mask).first() as u8
        } else {
            constant_coverage
        };
        let stored = at.load::<2>(dst).first().cast_signed();
        let r = mix_field::<IS_OPAQUE>(&ink, 0, [stored >> 11, 31], weight);
        let g = mix_field::<IS_OPAQUE>(&ink, 1, [stored >> 5 & 63, 63], weight);
        let b = mix_field::<IS_OPAQUE>(&ink, 2, [stored & 31, 31], weight);
        at.store::<2>(dst, Words::splat(walk.simd, ((r << 11) + (g << 5) + b).cast_unsigned()));
    }));
}

kernel!(
    /// With any weights.
    #[reach(Sse41UpLarge)]
    fn general(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, mixer) = (walk.target::<2>(&operands.dst), Mixer::new(job, operands));
        let masks = Masks::new(walk, job, operands, Layout::Rgba8);
        let is_alone = masks.all().len() == 1 && !job.has_constant_coverage;
        let keeping = if mixer.fill == 0 { &[] } else { masks.coverage() };
        let constant_coverage = Products::splat(walk.simd, Products::<S>::ONE)
            * Fractions::splat(walk.simd, operands.constant_coverage_fraction());
        let rest = match mixer.of_565(job.dst.layout()) {
            Some(mixer) if const { S::LANES > 1 && cfg!(for_speed) } && is_alone => {
                lcd(walk, job, mixer, dst, masks.first())
            }
            _ => walk.rest(),
        };
        rest.each(inline!(|at| {
            let weights = if is_alone {
                masks.first().bytes(at)
            } else {
                let mut product = constant_coverage;
                for mask in masks.all() {
                    product = product * mask.call_for_bytes(&at);
                }
                product.round()
            };
            let stored = at.load::<2>(dst);
            let codes = map4([0, 1, 2, 3], inline!(|channel| weights.spread(channel).words()));
            let mut result = mixer.over::<S, false>(stored, codes);
            for mask in keeping {
                result = result.unless(mask.call_for_bytes(&at).words().equals(0), stored);
            }
            at.store::<2>(dst, result);
        }));
    }
);

/// Draws the strips of a job on 565, if its one mask has four weights.
#[cfg_attr(inlines, inline(always))]
fn lcd<S: Simd>(walk: Walk<S>, job: &Job, mixer: Mixer, dst: Plane<'_>, mask: Mask<'_>) -> Rest<S> {
    let layout = match mask.order {
        _ if mask.plane.size() != 4 => return walk.rest(),
        [0, 1, 2, _] => Layout::Rgba8,
        [2, 1, 0, _] => Layout::Bgra8,
        _ => return walk.rest(),
    };
    let mask = Strips::<S>::new(mask.plane, layout, false, job.dst.layout());
    walk.each_strip(
        true,
        inline!(|strip| {
            let codes = map4(mask.load::<4>(strip), inline!(|plane| plane.fractions().halves()));
            let stored = strip.shorts(dst);
            let half = inline_fn!(|i: usize| mixer
                .over::<S, false>(stored[i], map4(codes, inline!(|codes| codes[i]))));
            strip.store_shorts(dst, [half(0), half(1)]);
        }),
    )
}
