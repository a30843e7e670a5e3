//! The source and the destination of a job on pixels in any order. They have three or four bytes.

use crate::{
    Alpha, Format, Op,
    job::{Job, Operands},
    kernel::planes::{Planes, Splitter},
    kernel::{
        masks::Mask,
        walk::{Four, Plane, Strip, Walk, from_fn4, map4},
    },
    simd::{Amount, Simd, Words},
};

#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    /// Absent for a colour.
    pub(super) plane: Plane<'a>,
    color: u32,
    pub(super) fill: u32,
    pub(super) alpha_byte: u32,
    pub(super) to_rgba: [u8; 4],
    pub(super) alpha: Alpha,
    /// What scales the light of red, green and blue.
    pub(super) tint: Option<[u16; 4]>,
}

impl<'a> Side<'a> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn both<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>) -> [Self; 2] {
        let src = if job.is_solid { Plane::ABSENT } else { walk.any_plane(&operands.src) };
        let side = |plane, format: Format| Self {
            plane,
            color: if job.is_solid { operands.color_8888() } else { 0 },
            fill: format.fill(),
            alpha_byte: format.layout().alpha_byte(),
            to_rgba: format.layout().byte_orders()[0],
            alpha: format.alpha(),
            tint: None,
        };
        let tint = job.is_tinted().then(|| operands.tint_fractions([0, 1, 2, 3]));
        [Self { tint, ..side(src, job.src) }, side(walk.any_target(&operands.dst), job.dst)]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn color<S: Simd>(&self, simd: S) -> Words<S> {
        Words::splat(simd, self.color | self.fill)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load_four<S: Simd>(&self, four: &Four<S>) -> [Words<S>; 4] {
        match self.plane.size() {
            3 => four.load::<3>(&self.plane),
            _ => four.load::<4>(&self.plane),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store_four<S: Simd>(&self, four: &Four<S>, pixels: [Words<S>; 4]) {
        if self.plane.size() == 3 {
            four.store::<3>(&self.plane, pixels)
        } else {
            four.store::<4>(&self.plane, pixels)
        }
    }

    /// The strip of `four`, if the back end's loads and stores can take its planes.
    #[cfg_attr(inlines, inline(always))]
    fn strip<S: Simd>(&self, four: &Four<S>) -> Option<Strip<S>> {
        match four.as_run() {
            Some(run) if self.plane.size() == 4 && self.to_rgba[3] == 3 => Some(run.as_strip()),
            _ => None,
        }
    }

    /// Four vectors in planes, which `splitter` makes unless the back end's loads do.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load_planes<S: Simd>(&self, four: &Four<S>, splitter: &Splitter<S>) -> Planes<S> {
        if const { S::HAS_PLANES }
            && let Some(strip) = self.strip(four)
        {
            let [first, g, third, a] = strip.planes::<4>(self.plane);
            let a = a | splitter.fill;
            return if self.to_rgba[0] == 0 { [first, g, third, a] } else { [third, g, first, a] };
        }
        splitter.split(self.load_four(four))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store_planes<S: Simd>(
        &self,
        four: &Four<S>,
        splitter: &Splitter<S>,
        planes: Planes<S>,
    ) {
        if const { S::HAS_PLANES }
            && let Some(strip) = self.strip(four)
        {
            let ([r, g, b, _], a) = (planes, planes[3] | splitter.fill);
            let planes = if self.to_rgba[0] == 0 { [r, g, b, a] } else { [b, g, r, a] };
            return strip.store_planes::<4>(self.plane, planes);
        }
        self.store_four(four, splitter.join(planes));
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn is_encoded(&self) -> bool {
        self.alpha == Alpha::PremultipliedEncoded
    }

    /// Stored pixels without what the format cannot hold.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn normalize<S: Simd, const N: usize>(
        &self,
        mut stored: [Words<S>; N],
    ) -> [Words<S>; N] {
        for pixels in &mut stored {
            *pixels = match self.alpha {
                Alpha::Straight => pixels.zero_where((*pixels & self.alpha_byte).equals(0)),
                Alpha::PremultipliedEncoded => {
                    pixels.bytes().min(pixels.bytes().spread(self.to_rgba[3])).words()
                }
                _ => *pixels | self.fill,
            };
        }
        stored
    }

    /// Premultiplied colour shows even without alpha.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn is_clear<S: Simd>(&self, [r, g, b, a]: Planes<S>) -> bool {
        a.is_zero() && (self.alpha != Alpha::Premultiplied || (r | g | b).is_zero())
    }

    /// [`store_four`](Self::store_four), but for the pixels where any of `coverage` is 0.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store_covered<S: Simd>(
        &self,
        four: &Four<S>,
        coverage: &[Mask<'_>],
        mut pixels: [Words<S>; 4],
    ) {
        if !coverage.is_empty() && self.plane.size() == 4 {
            // The arithmetic leaves an uncovered pixel as it is, unless it needs normalizing.
            let stored @ [a, b, c, d] = self.load_four(four);
            let [e, f, g, h] = self.normalize(stored);
            if !((a ^ e) | (b ^ f) | (c ^ g) | (d ^ h)).bytes().is_zero() {
                for mask in coverage {
                    let weights =
                        map4(four.vectors(), inline!(|at| mask.call_for_bytes(&at).words()));
                    pixels =
                        from_fn4(inline!(|i| pixels[i].unless(weights[i].equals(0), stored[i])));
                }
            }
        }
        self.store_four(four, pixels);
    }
}

/// Whether clear and opaque runs of the source need no mixing.
#[cfg_attr(inlines, inline(always))]
pub(super) fn has_shortcuts(job: &Job) -> bool {
    job.op == Op::SrcOver && job.is_unweighted()
}
