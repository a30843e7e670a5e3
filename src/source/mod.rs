//! What is drawn: an image or a colour, with its opacity and masks.

pub(crate) mod layer;
pub(crate) mod span;
pub(crate) mod tint;

use crate::{
    Color, Error, Format, Layout, Mask, MaskLayout, Op, Overlap,
    error::{Cause, check_finite, check_fraction},
    job::{CLIP, COVERAGE, Job, MASK_PLACES, Operands},
    pixel::layout::Family,
    scalar,
    view::{Rows, Shared},
};
use core::fmt;

/// What errors call the masks.
pub(crate) const MASK_NAMES: [&str; MASK_PLACES] = ["mask", "coverage", "clip"];

/// What layers and spans share: a draw that lacks only its operator and its destination.
///
/// It is built in the form that kernels take, so that a small stack need not hold both forms.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) job: Job,
    /// They have no destination, and all their rows come from [`Shared`] ones.
    operands: Operands<'a>,
    /// That of [`Operands::color`].
    color_format: Format,
    is_tint_premultiplied: bool,
}

// SAFETY: only this module sets the operands, and all the rows that it puts there are read-only.
#[allow(unsafe_code)]
unsafe impl Send for Source<'_> {}
// SAFETY: as above.
#[allow(unsafe_code)]
unsafe impl Sync for Source<'_> {}

impl<'a> Source<'a> {
    #[inline]
    pub(crate) fn image(rows: Shared<'a>, format: Format) -> Self {
        Self {
            job: Job::of_source(format),
            operands: Operands::new(Rows::NONE, rows.rows()),
            color_format: Format::UNSET,
            is_tint_premultiplied: false,
        }
    }

    /// Its operands, which have no destination.
    #[cfg(any(feature = "alloc", feature = "video"))]
    #[inline]
    pub(crate) fn inputs(&self) -> &Operands<'a> {
        &self.operands
    }

    /// Its operands on `dst`, which has its size, and lies at `position` in the ordered pattern.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn operands(&self, dst: Rows<'a>, position: (u32, u32)) -> Operands<'a> {
        Operands { dst, position, ..self.operands }
    }

    #[inline]
    pub(crate) fn solid(color: Color) -> Self {
        let mut source = Self::image(Shared::NONE, color.format());
        source.set_color(color);
        source
    }

    #[inline]
    pub(crate) fn set_color(&mut self, color: Color) {
        (self.job.is_solid, self.job.src) = (true, color.format());
        (self.color_format, self.operands.color) = (color.format(), color.bits());
    }

    #[inline]
    pub(crate) fn set_opacity(&mut self, opacity: f32) {
        (self.job.has_opacity, self.operands.opacity) = (opacity != 1.0, opacity);
    }

    #[inline]
    pub(crate) fn set_constant_coverage(&mut self, constant_coverage: u8) {
        (self.job.has_constant_coverage, self.operands.constant_coverage) =
            (constant_coverage != u8::MAX, f32::from(constant_coverage) * (1.0 / 255.0));
    }

    #[inline]
    pub(crate) fn set_mask(&mut self, place: usize, mask: Mask<'a>) {
        self.job.set_mask(place, mask.layout, mask.format.is_in(Family::Deep));
        self.operands.masks[place] = mask.rows.rows();
        self.operands.mask_formats[place] = mask.format;
    }

    pub(crate) fn share_clip(&mut self, other: &Self) {
        if let Some(layout) = other.job.masks[CLIP] {
            self.set_mask(
                CLIP,
                Mask {
                    rows: Shared::new(other.operands.masks[CLIP]),
                    layout,
                    format: other.operands.mask_formats[CLIP],
                },
            );
        }
    }

    #[inline]
    pub(crate) fn set_key(&mut self, key: Color) {
        self.job.has_key = true;
        if !self.job.is_solid {
            (self.color_format, self.operands.color) = (key.format(), key.bits());
        }
    }

    /// Of sources that draw the same on a row under `op`, makes this the one that has a shortcut.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn simplify_for_row(&mut self, op: Op) {
        let Self { job, operands, .. } = self;
        if let [_, None, Some(MaskLayout::A8)] = job.masks {
            job.masks.swap(COVERAGE, CLIP);
            operands.masks.swap(COVERAGE, CLIP);
        }
        if job.has_constant_coverage && !job.is_solid && !job.needs_floats() && op == Op::SrcOver {
            // Under over the two are alike, and opacity has the faster loops.
            self.set_opacity(self.operands.opacity * self.operands.constant_coverage);
            self.set_constant_coverage(u8::MAX);
        }
    }

    /// A copy for a rare call, made field by field so that the original can stay in registers.
    #[inline]
    pub(crate) fn copied(&self) -> Self {
        Self { operands: self.operands(Rows::NONE, (0, 0)), ..*self }
    }

    /// Checks that the overlap, the blend mode and the alpha lock have a meaning under `op`.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn check_operator(&self, op: Op) -> Result<(), Error> {
        let Job { overlap, blend: mode, .. } = self.job;
        let has_regions = op.is_porter_duff()
            || op.is_mode()
            || op == Op::Saturate && overlap == Overlap::Disjoint;
        let takes_mode =
            op.is_porter_duff() || matches!(op, Op::Plus | Op::Saturate | Op::PlusDarker);
        if overlap != Overlap::Uncorrelated && !has_regions {
            Err(Cause::NoOverlap { op }.into())
        } else if mode != Op::SrcOver && !(mode.is_mode() && takes_mode) {
            Err(Cause::NoBlend { op, mode }.into())
        } else if self.job.keeps_alpha && !(op.is_mode() || matches!(op, Op::SrcOver | Op::Plus)) {
            Err(Cause::NoAlphaLock { op }.into())
        } else {
            Ok(())
        }
    }

    /// Checks the rest, but for sizes.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn check(&self) -> Result<(), Error> {
        let layout = (!self.job.is_solid).then_some(self.job.src.layout());
        if self.job.has_key && !layout.is_some_and(Layout::has_color) {
            return Err(Cause::NothingToKey { layout }.into());
        }
        if self.color_format.layout() == Layout::RgbaF32 {
            self.color().check()?;
        }
        if self.job.is_tinted() {
            check_finite("a channel of the tint", self.operands.tint)?;
        }
        if self.job.has_opacity {
            check_fraction("opacity", self.operands.opacity)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn color(&self) -> Color {
        Color::from_bits(self.operands.color, self.color_format)
    }

    /// Whether [`prepare`](Self::prepare) has anything to do.
    #[inline]
    pub(crate) const fn needs_preparing(&self) -> bool {
        self.job.has_key | self.job.is_tinted()
    }

    /// Brings the key and the tint into the form that kernels take. That is done once, after
    /// checking.
    #[inline(never)]
    pub(crate) fn prepare(&mut self, dst: Format) {
        self.decode_tint(dst);
        if self.job.has_key {
            self.operands.color =
                scalar::floats::stored_color(&self.color(), self.job.src.canonical());
        }
    }

    pub(crate) fn describe(&self, out: &mut fmt::DebugStruct<'_, '_>) {
        let job = &self.job;
        if job.is_solid || job.has_key {
            out.field(if job.is_solid { "color" } else { "key" }, &self.color());
        }
        out.field("opacity", &self.operands.opacity)
            .field("screen_door", &job.has_screen_door)
            .field("dither", &job.dithers);
        out.field("overlap", &job.overlap).field("blend", &job.blend);
        out.field("tint", &self.tint()).field("keep_alpha", &job.keeps_alpha);
        for (place, name) in MASK_NAMES.into_iter().enumerate() {
            out.field(
                name,
                &job.masks[place].map(|layout| Mask::of(self.operands.masks[place], layout)),
            );
        }
    }
}
