//! Over on pixels of two or three bytes, which are widened to four in registers.

use super::{
    blit::{Blit, Skip},
    formulas::{ALPHA, src_over},
    inputs::{Input, Inputs},
    source::{Fade, Source, solid_over},
};
use crate::{
    Backend, Format, Layout,
    job::{Job, Loop, Operands},
    kernel::{
        packing::{self, Packing},
        walk::{At, Plane, Walk},
    },
    simd::{Amount, Bytes, Simd, Words},
};

kernel!(
    /// On three bytes, a colour with any opacity and constant coverage, through a mask.
    #[reach(Sse41Up)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 3>::new(walk, job, operands).masked();
        let ink = Source::ink(walk.simd, job, operands);
        let is_drawn = match (job.is_opaque_source(), ink.color.round()) {
            (true, ink) => {
                blit.try_in_planes(Skip::Masked, inline!(|p| p.weights.mix(p.d, p.color(ink))))
            }
            _ => blit.try_in_planes(Skip::Masked, inline!(|p| p.masked(p.ink(ink)).over(p.d))),
        };
        if !is_drawn {
            let over = solid_over(walk.simd, job, operands);
            walk.each(inline!(|at| blit.blend(at, job.op, inline!(|p| over(p.weights, p.d)))));
        }
    }
);

kernel!(
    /// On three bytes, a colour with no mask.
    #[reach(Sse41UpSpecial)]
    fn color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let ink = Source::ink(walk.simd, job, operands);
        Blit::<S, 3>::new(walk, job, operands)
            .draw(Skip::Nothing, inline!(|p| p.ink(ink).over(p.d)));
    }
);

/// An image of four bytes, or of the destination's layout. It may have opacity and one mask on
/// three bytes, or if the back end has planes.
#[inline]
pub(crate) const fn image(backend: Backend, dst: Format) -> Option<Loop> {
    match dst.bytes_per_pixel() {
        2 => {
            walking!(backend, Sse41Up, image, |walk, job, operands| on_packed(walk, job, operands))
        }
        _ => walking!(backend, Avx2Only, image, |walk, job, operands| on_triples(
            walk, job, operands
        )),
    }
}

/// Such an image. `SIZE` is that of the destination's pixels.
#[derive(Clone, Copy)]
struct Image<'a, const SIZE: usize> {
    plane: Plane<'a>,
    order: [u8; 4],
    fill: u32,
    packing: Option<&'a Packing>,
}

impl<'a, const SIZE: usize> Image<'a, SIZE> {
    #[cfg_attr(inlines, inline(always))]
    fn new(job: &Job, plane: Plane<'a>, packing: Option<&'a Packing>) -> Self {
        let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
        Self { plane, order, fill: if job.src.is_opaque() { ALPHA } else { 0 }, packing }
    }
}

impl<const SIZE: usize> Input for Image<'_, SIZE> {
    #[cfg_attr(inlines, inline(always))]
    fn plane(&self) -> Plane<'_> {
        self.plane
    }

    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(self, at: At<S>) -> Bytes<S> {
        let pixels = match self.packing {
            _ if self.plane.size() == 4 => at.load::<4>(self.plane).reorder(self.order),
            Some(packing) => packing.widen(at.load::<SIZE>(self.plane)),
            None => at.load::<SIZE>(self.plane),
        };
        (pixels | self.fill).bytes()
    }
}

/// What kind of over a job is.
#[derive(Clone, Copy)]
enum Kind {
    Premultiplied,
    Straight,
    /// An opaque source through a mask.
    MaskedOpaque,
    /// A premultiplied one through a mask.
    Masked,
    /// A premultiplied or opaque one with opacity and no mask.
    Faded,
    Any,
}

impl Kind {
    #[cfg_attr(inlines, inline(always))]
    fn of(job: &Job) -> Self {
        match job.is_unweighted() {
            true if job.src.needs_premultiply() => Self::Straight,
            true => Self::Premultiplied,
            false if job.is_opaque_source() => Self::MaskedOpaque,
            false if job.rounds_source() => Self::Masked,
            false if !job.has_masks() && !job.src.needs_premultiply() => Self::Faded,
            false => Self::Any,
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn over<S: Simd>(self, job: &Job, fade: Fade<S>, p: Inputs<S>) -> Bytes<S> {
        match self {
            Self::Premultiplied => plain_over(false, p),
            Self::Straight => plain_over(true, p),
            Self::MaskedOpaque => p.weights.mix(p.d, p.s),
            Self::Masked => p.masked_over(),
            Self::Faded => p.faded(false, fade).over(p.d),
            Self::Any => p.masked(p.faded(job.src.needs_premultiply(), fade)).over(p.d),
        }
    }
}

/// With no weights.
#[cfg_attr(optimises, inline(always))]
fn plain_over<S: Simd>(is_straight: bool, p: Inputs<S>) -> Bytes<S> {
    if is_straight { p.sa.mix(p.d, p.opaque()) } else { src_over(p.s, p.sa, p.d, p.da) }
}

/// Draws all of a job a channel at a time, with a loop for each kind, if it can.
#[cfg_attr(inlines, inline(always))]
fn try_in_planes<S: Simd, const SIZE: usize>(
    blit: Blit<'_, S, SIZE, Image<'_, SIZE>>,
    job: &Job,
    fade: Fade<S>,
) -> bool {
    let plain = inline_fn!(
        |kind: Kind, skip| blit.try_in_planes(skip, inline!(|p| kind.over(job, fade, p)))
    );
    let masked = inline_fn!(|kind: Kind| blit
        .masked()
        .try_in_planes(Skip::Masked, inline!(|p| kind.over(job, fade, p))));
    match Kind::of(job) {
        Kind::Premultiplied => plain(Kind::Premultiplied, Skip::ClearAndOpaque),
        Kind::Straight => plain(Kind::Straight, Skip::ClearAndOpaque),
        Kind::MaskedOpaque => masked(Kind::MaskedOpaque),
        Kind::Masked => masked(Kind::Masked),
        Kind::Faded => plain(Kind::Faded, Skip::Nothing),
        Kind::Any if job.has_masks() => masked(Kind::Any),
        Kind::Any => plain(Kind::Any, Skip::Nothing),
    }
}

#[cfg_attr(inlines, inline(always))]
fn on_triples<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'_>) {
    let src = Image::<3>::new(job, walk.any_plane(&operands.src), None);
    let blit = Blit::<S, 3>::new(walk, job, operands).image(src);
    let (kind, fade) = (Kind::of(job), Fade::new(job, operands));
    if const { S::HAS_PLANES } && try_in_planes(blit, job, fade) {
        return;
    }
    let blit = blit.maybe_masked();
    walk.each(inline!(|at| blit.blend(at, job.op, inline!(|p| kind.over(job, fade, p)))));
}

#[cfg_attr(inlines, inline(always))]
fn on_packed<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'_>) {
    let packing = &Packing::new(job.dst.layout(), Layout::Rgba8);
    let src = Image::<2>::new(job, walk.any_plane(&operands.src), Some(packing));
    let blit = Blit::<S, 2>::new(walk, job, operands).image(src);
    let (dst, is_straight, fade) =
        (blit.dst.plane, job.src.needs_premultiply(), Fade::untinted(operands));
    let has_four_bytes = src.plane.size() == 4;
    let of_four_bytes = inline_fn!(|| Blit::<S, 2>::new(walk, job, operands)
        .image(Image { plane: walk.plane::<4>(&operands.src), ..src }));
    if const { S::HAS_PLANES } && has_four_bytes && try_in_planes(of_four_bytes(), job, fade) {
        return;
    }
    let is_on_565 = job.dst.layout() == Layout::Rgb565 && has_four_bytes;
    if const { S::LANES == 1 && !cfg!(has_better) } && is_on_565 {
        let blit = of_four_bytes();
        return walk.each_whole(inline!(|at: At<S>| {
            let d = Words::splat(walk.simd, packing::widen_565(at.load::<2>(dst).first()));
            let result = plain_over(is_straight, blit.inputs(at, d.bytes())).words();
            at.store::<2>(dst, Words::splat(walk.simd, packing::narrow_565(result.first())));
        }));
    }
    // Long rows of 565 repay even the shuffles that make planes, since no lane is spent on alpha.
    let rest = match const { !S::HAS_PLANES && S::LANES > 1 && cfg!(for_speed) }
        && blit.has_strips()
    {
        true => of_four_bytes().each_strip(Skip::Nothing, inline!(|p| plain_over(is_straight, p))),
        false => walk.rest(),
    };
    let fill = if job.dst.is_opaque() { ALPHA } else { 0 };
    rest.each(inline!(|at| {
        let d = packing.widen(at.load::<2>(dst)).bytes();
        let result = match const { S::HAS_PLANES } {
            true => Kind::of(job).over(job, fade, blit.maybe_masked().inputs(at, d)),
            false => plain_over(is_straight, blit.inputs(at, d)),
        };
        at.store::<2>(dst, packing.narrow(result.words() | fill));
    }));
}
