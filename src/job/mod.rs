//! The one description of a draw, in the forms that the planner and the kernels read.

mod block;
mod codec;
mod ink;
mod operands;
mod rule;
mod sum;
#[cfg(feature = "video")]
pub(crate) mod video;

#[cfg(feature = "alloc")]
pub(crate) use block::StackedImage;
pub(crate) use block::{Bits, Block, GROUP, MAX_BLOCK, TRANSPARENT};
pub(crate) use codec::{Codec, Curve, LUMINANCE, without_cancelling_curves};
pub(crate) use ink::{FieldInk, Ink, ShortRows};
pub(crate) use operands::Operands;
pub(crate) use rule::{Clamp, Operation, Rule, Weights};
pub(crate) use sum::Sum;

use crate::{Alpha, Backend, Format, MaskLayout, Op, Overlap, pixel::layout::Family};

/// Draws a rectangle.
pub(crate) type Kernel = fn(&Job, &Operands<'_>);

/// A kernel, and its name among a plan's stages.
#[derive(Clone, Copy)]
pub(crate) struct Loop {
    pub(crate) run: Kernel,
    pub(crate) name: &'static &'static str,
}

/// The places in [`Job::masks`]. The first scales the source, and the others are coverage.
pub(crate) const MASK: usize = 0;
pub(crate) const COVERAGE: usize = 1;
pub(crate) const CLIP: usize = 2;
pub(crate) const MASK_PLACES: usize = 3;

/// Everything that the choice of a kernel depends on.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Job {
    /// Both formats are canonical.
    pub(crate) dst: Format,
    pub(crate) src: Format,
    pub(crate) backend: Backend,
    pub(crate) op: Op,
    /// The source is [`Operands::color`].
    pub(crate) is_solid: bool,
    /// [`Operands::opacity`] is not 1.
    pub(crate) has_opacity: bool,
    /// [`Operands::constant_coverage`] is not 1.
    pub(crate) has_constant_coverage: bool,
    pub(crate) masks: [Option<MaskLayout>; MASK_PLACES],
    pub(crate) has_key: bool,
    pub(crate) has_screen_door: bool,
    pub(crate) dithers: bool,
    pub(crate) overlap: Overlap,
    /// A blend mode, or else [`Op::SrcOver`].
    pub(crate) blend: Op,
    /// A bit for each place whose mask is of an image, and has weights that no byte holds.
    pub(crate) fine_masks: u8,
    pub(crate) tint: Tint,
    pub(crate) keeps_alpha: bool,
}

/// What [`Operands::tint`] does to the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tint {
    None,
    /// It scales colour, straight or premultiplied, by 0 to 1. Its alpha has gone into the opacity,
    /// so the job has opacity.
    Dims,
    /// It scales premultiplied colour and alpha by anything.
    Any,
}

const _: () =
    assert!(align_of::<Job>() == 1 && size_of::<Format>() == 8 && size_of::<Backend>() == 1);

// SAFETY: its fields are formats, which are packed, and single bytes that always hold a value.
#[allow(unsafe_code)]
unsafe impl bytemuck::NoUninit for Job {}

/// A job's masks, as far as loops tell them apart.
#[derive(Clone, Copy)]
pub(crate) enum Masks {
    None,
    /// One of [`MaskLayout::A8`], in any place.
    One,
    /// Two such.
    Two,
    /// A weight for each channel, which scales the source.
    PerChannel,
    Other,
}

/// A bit for each place of a job that has a mask of which something holds.
macro_rules! places {
    ($job:ident, |$mask:ident| $holds:expr) => {
        (matches!($job.masks[MASK], Some($mask) if $holds) as u8) << MASK
            | (matches!($job.masks[COVERAGE], Some($mask) if $holds) as u8) << COVERAGE
            | (matches!($job.masks[CLIP], Some($mask) if $holds) as u8) << CLIP
    };
}

impl Job {
    /// An image with no effects.
    #[inline]
    pub(crate) const fn new(backend: Backend, op: Op, dst: Format, src: Format) -> Self {
        Self {
            backend,
            op,
            dst: dst.canonical(),
            src: src.canonical(),
            is_solid: false,
            has_opacity: false,
            has_constant_coverage: false,
            masks: [None; MASK_PLACES],
            has_key: false,
            has_screen_door: false,
            dithers: false,
            overlap: Overlap::Uncorrelated,
            blend: Op::SrcOver,
            fine_masks: 0,
            tint: Tint::None,
            keeps_alpha: false,
        }
    }

    /// The part of a job that a layer or a span knows, for an image with no effects.
    #[inline]
    pub(crate) const fn of_source(format: Format) -> Self {
        Self { src: format, ..Self::new(Backend::SCALAR, Op::Clear, Format::UNSET, Format::UNSET) }
    }

    /// A mask of an image `is_deep` if that has more than 8 bits for a channel.
    #[inline]
    pub(crate) const fn set_mask(&mut self, place: usize, layout: MaskLayout, is_deep: bool) {
        let is_fine =
            matches!((layout, is_deep), (MaskLayout::Alpha, true) | (MaskLayout::Luminance, _));
        self.masks[place] = Some(layout);
        self.fine_masks = self.fine_masks & !(1 << place) | (is_fine as u8) << place;
    }

    /// The whole job, from the part that a layer or a span knows.
    #[inline]
    pub(crate) const fn on(&self, dst: Format, op: Op, backend: Backend) -> Self {
        let (mut src, mut tint) = (self.src, self.tint);
        if self.is_solid && self.is_tinted() {
            // The colour has been decoded, and has taken its tint.
            tint = Tint::None;
        } else if self.is_solid {
            src = src.of_color_on(dst);
        }
        Self { backend, op, dst: dst.canonical(), src: src.canonical(), tint, ..*self }
    }

    /// For a solid source of 8 bits: its place in [`Color::KINDS`](crate::Color::KINDS).
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn color_kind(&self) -> Option<usize> {
        self.src.is_in(Family::Rgba8888).then_some(match self.src.alpha() {
            Alpha::Opaque => 0,
            Alpha::Straight => 1,
            _ => 2,
        })
    }

    /// All but the destination's format, as words to compare.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn fingerprint(&self) -> [u64; 3] {
        let (bytes, mut words) = (&bytemuck::bytes_of(self)[size_of::<Format>()..], [0; 3]);
        bytemuck::bytes_of_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        words
    }

    #[inline]
    pub(crate) const fn has_masks(&self) -> bool {
        !matches!(self.masks, [None, None, None])
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) const fn mask_kind(&self) -> Masks {
        const A8: Option<MaskLayout> = Some(MaskLayout::A8);
        match self.masks {
            [None, None, None] => Masks::None,
            [A8, None, None] | [None, A8, None] | [None, None, A8] => Masks::One,
            [A8, A8, None] | [A8, None, A8] | [None, A8, A8] => Masks::Two,
            [Some(mask), None, None] if mask.is_per_channel() => Masks::PerChannel,
            _ => Masks::Other,
        }
    }

    /// A bit for each place whose mask has more than `bits` bits for a pixel.
    #[inline]
    pub(crate) const fn masks_wider_than(&self, bits: u8) -> u8 {
        places!(self, |mask| mask.bits_per_pixel() > bits)
    }

    #[inline]
    pub(crate) const fn masks_that_take_greatest(&self) -> u8 {
        places!(self, |mask| mask.takes_greatest())
    }

    /// A bit for each place that has a mask.
    #[inline]
    pub(crate) const fn mask_places(&self) -> u8 {
        places!(self, |_mask| true)
    }

    /// Whether every mask has whole bytes of weights.
    #[inline]
    pub(crate) const fn has_whole_masks(&self) -> bool {
        self.masks_wider_than(4) == self.mask_places()
    }

    #[inline]
    pub(crate) const fn has_per_channel_mask(&self) -> bool {
        self.masks_wider_than(8) != 0
    }

    /// Whether it has any of the options that only the floats space knows.
    #[inline]
    pub(crate) const fn needs_floats(&self) -> bool {
        self.has_key | self.has_pattern() | self.changes_operator() | matches!(self.tint, Tint::Any)
    }

    #[inline]
    pub(crate) const fn is_tinted(&self) -> bool {
        !matches!(self.tint, Tint::None)
    }

    /// Whether the source may be other than grey.
    #[inline]
    pub(crate) const fn has_color(&self) -> bool {
        !self.src.layout().is_gray() || self.is_tinted()
    }

    /// Whether the floats space mixes the source's colour before it is multiplied by alpha.
    #[inline]
    pub(crate) const fn mixes_straight_source(&self) -> bool {
        self.src.needs_premultiply() && !matches!(self.tint, Tint::Any)
    }

    /// Whether it has straight colour that is multiplied as it is loaded instead.
    #[inline]
    pub(crate) const fn premultiplies_source_first(&self) -> bool {
        self.src.needs_premultiply() && !self.mixes_straight_source()
    }

    /// See [`Op::terms`]. Under an alpha lock the source counts only where the destination is.
    #[inline]
    pub(crate) const fn terms(&self) -> [i8; 5] {
        match (self.op.terms(), self.keeps_alpha) {
            (Some([a, b, c, e, f]), true) => [0, a + b, c, e, f],
            (Some(terms), false) => terms,
            (None, _) => [0; 5],
        }
    }

    /// Whether the result depends on [`Operands::position`].
    #[inline]
    pub(crate) const fn has_pattern(&self) -> bool {
        self.has_screen_door | self.dithers
    }

    #[inline]
    pub(crate) const fn changes_operator(&self) -> bool {
        !matches!((self.overlap, self.blend), (Overlap::Uncorrelated, Op::SrcOver))
    }

    /// Whether the source is drawn as it is.
    #[inline]
    pub(crate) const fn is_unweighted(&self) -> bool {
        !(self.has_opacity | self.has_constant_coverage | self.needs_floats() | self.has_masks())
    }

    /// Whether the source hides all that lies under a full mask.
    #[inline]
    pub(crate) const fn is_opaque_source(&self) -> bool {
        self.src.is_opaque() && !self.has_opacity && !self.has_constant_coverage
    }

    /// Whether it draws an opaque image on one of its layout, with one weight for all samples.
    #[inline]
    pub(crate) const fn are_samples_alike(&self) -> bool {
        let is_alike = !self.is_solid && self.src.layout().is(self.dst.layout());
        is_alike && !self.dst.layout().has_alpha() && !self.has_masks() && !self.is_tinted()
    }

    /// Whether the source has one alpha all over.
    #[inline]
    pub(crate) const fn has_constant_alpha(&self) -> bool {
        self.is_solid || self.src.is_opaque()
    }

    /// Whether both formats have a `Linear` byte for each colour, and the destination's are not
    /// straight.
    #[inline]
    pub(crate) const fn is_between_plain_bytes(&self) -> bool {
        const fn is_plain(format: Format) -> bool {
            format.is_linear() && matches!(format.family(), Family::Rgba8888 | Family::Rgb888)
        }
        is_plain(self.dst) && is_plain(self.src) && !self.dst.has(Alpha::Straight)
    }

    /// Whether there is coverage of any kind.
    #[inline]
    pub(crate) const fn is_covered(&self) -> bool {
        self.has_constant_coverage | self.masks[COVERAGE].is_some() | self.masks[CLIP].is_some()
    }

    /// Whether coverage may scale the source, as a mask does, with the same effect.
    #[inline]
    pub(crate) const fn coverage_weighs(&self) -> bool {
        // Locked over has become atop. Otherwise atop saturates first, if it can get that far.
        self.is_like_over()
            || matches!(self.op, Op::SrcAtop) && (self.keeps_alpha || !self.may_exceed_white())
    }

    /// Whether colour above alpha, or a source beyond 0 to 1, can take the operator's result out of
    /// the range of an integer destination.
    #[inline]
    pub(crate) const fn may_exceed_white(&self) -> bool {
        let (src_glows, dst_glows) = (self.src.may_glow(), self.dst.may_glow());
        match self.op {
            _ if self.dst.layout().is_float() => false,
            _ if self.has_unbounded_source() => true,
            Op::SrcAtop => src_glows,
            Op::DstOver | Op::DstAtop | Op::Xor => src_glows || dst_glows,
            Op::Screen => false,
            op => op.is_mode() && (src_glows || dst_glows),
        }
    }

    /// Whether the source's colour may lie outside 0 to 1.
    #[inline]
    pub(crate) const fn has_unbounded_source(&self) -> bool {
        self.src.layout().is_float() || matches!(self.tint, Tint::Any)
    }

    /// Whether it is over, of the source or of its alpha alone.
    #[inline]
    pub(crate) const fn is_like_over(&self) -> bool {
        matches!(self.op, Op::SrcOver | Op::DstOut)
    }

    /// Whether the bytes space has another formula for the operator. Locked over has become atop.
    #[inline]
    pub(crate) const fn has_locked_formula(&self) -> bool {
        self.keeps_alpha && !matches!(self.op, Op::SrcAtop)
    }

    /// Whether coverage mixes the operator's result with the destination.
    #[inline]
    pub(crate) const fn mixes_result(&self) -> bool {
        self.is_covered() && !self.coverage_weighs()
    }

    /// Whether a result must saturate before coverage `c` mixes it with the destination `d`. The
    /// light space mixes first, and then caps the colour at `c + (1 − c)·d`, which is the same.
    #[inline]
    pub(crate) const fn needs_ceiling(&self) -> bool {
        self.mixes_result() && self.may_exceed_white()
    }

    /// Whether the bytes space rounds the weighed source to codes before the operator. That gives
    /// the bytes of pixman and Cairo.
    #[inline]
    pub(crate) const fn rounds_source(&self) -> bool {
        matches!((self.op, self.src.alpha()), (Op::SrcOver, Alpha::Premultiplied))
            && !self.is_solid
            && !self.has_opacity
    }

    /// Whether the bytes space mixes a colour into packed pixels at their own depth, and rounds
    /// once.
    #[inline]
    pub(crate) const fn mixes_fields(&self) -> bool {
        self.is_solid && self.dst.is_in(Family::Packed) && self.is_like_over()
    }

    /// The place of the first mask, or the last place.
    #[inline]
    pub(crate) const fn first_mask(&self) -> usize {
        match self.masks {
            [Some(_), ..] => MASK,
            [_, Some(_), _] => COVERAGE,
            _ => CLIP,
        }
    }

    /// The place of the last mask, if there are two.
    #[inline]
    pub(crate) const fn second_mask(&self) -> usize {
        if self.masks[CLIP].is_some() { CLIP } else { COVERAGE }
    }
}
