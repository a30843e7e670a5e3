//! One kind of draw, with its plans as constants.

use super::stages::Stages;
use crate::{
    Backend, Color, Error, Format, ImageMut, Layer, MaskLayout, Op, Overlap, Span,
    error::{Cause, broken},
    job::{CLIP, COVERAGE, Job, MASK, Tint},
    plan::plan,
    run::Plan,
    simd::Isa,
    source::{Source, tint::TINTED_COLOR},
};
use bytemuck::Pod;
use core::fmt;

/// All but the scalar one, whose views are drawn by the portable back end.
const BACKENDS: usize = Isa::LADDER.len() - 1;

/// Each kind of colour has a plan with no opacity, and the translucent ones have another with it.
/// That with a tint comes last.
const TINTED: usize = 2 * Color::KINDS.len() - 1;

/// One kind of draw, planned while compiling. A program that draws only through such constants
/// links their loops and no others. The back end is still chosen at run time.
///
/// ```
/// use overblend::{planned::Kernel, *};
///
/// const PANEL: Format = Format::new(Layout::Rgb565, Alpha::Opaque, Transfer::Linear);
/// const TEXT: Kernel = Kernel::color(Op::SrcOver, PANEL).mask(MaskLayout::A8);
///
/// let mut pixels = [0u16; 3];
/// let mut frame = ImageMut::new(&mut pixels, 3, 1, PANEL)?;
/// let glyph = Mask::a8(&[255, 128], 2, 1)?;
/// TEXT.draw(&mut frame, Layer::solid([255, 0, 0, 255]).at(1, 0).mask(glyph))?;
/// assert!(TEXT.draw(&mut frame, Layer::solid(Color::WHITE)).is_err()); // It has no mask.
/// assert_eq!(pixels, [0, 0xf800, 0x8000]);
/// # Ok::<(), Error>(())
/// ```
///
/// Each method that has the name of one of a [`Layer`] says that the layers will have that
/// property. They must have exactly those, but opacity and tint may always be left out.
#[derive(Clone, Copy)]
#[must_use = "a kernel does nothing until it draws"]
pub struct Kernel {
    op: Op,
    dst: Format,
    /// As a layer has it. That of a colour has the format of the first of [`Color::KINDS`].
    source: Job,
    prepare: Option<fn(&mut Source<'_>, Format)>,
    /// By back end.
    plans: [[Option<Plan>; TINTED + 1]; BACKENDS],
}

impl Kernel {
    /// For images of `src` on `dst`.
    pub const fn image(op: Op, dst: Format, src: Format) -> Self {
        Self::new(op, dst, Job::of_source(src))
    }

    /// For any 8-bit colour on `dst`.
    pub const fn color(op: Op, dst: Format) -> Self {
        Self::new(op, dst, Job { is_solid: true, ..Job::of_source(Color::KINDS[0].format()) })
    }

    const fn new(op: Op, dst: Format, source: Job) -> Self {
        let (mut plans, mut i) = ([[None; TINTED + 1]; BACKENDS], 0);
        while i < BACKENDS * (TINTED + 1) {
            let (backend, variant) = (i / (TINTED + 1), i % (TINTED + 1));
            if let Some(job) = variant_of(source, variant) {
                // SAFETY: the plan goes into that back end's slot, which only a real `Backend`
                // reads.
                #[allow(unsafe_code)]
                let assumed = unsafe { Backend::assume(Isa::LADDER[1 + backend]) };
                plans[backend][variant] = Some(plan(&job.on(dst, op, assumed)));
            }
            i += 1;
        }
        let prepares = source.has_key || source.is_tinted();
        Self { op, dst, source, prepare: if prepares { Some(prepare) } else { None }, plans }
    }

    const fn with(&self, source: Job) -> Self {
        Self::new(self.op, self.dst, source)
    }

    const fn with_mask(&self, place: usize, layout: MaskLayout) -> Self {
        let mut source = self.source;
        source.set_mask(place, layout, false);
        self.with(source)
    }

    /// See [`Layer::opacity`].
    pub const fn opacity(self) -> Self {
        self.with(Job { has_opacity: true, ..self.source })
    }

    /// See [`Layer::tint`]. It brings [`opacity`](Self::opacity) with it. The tint of an image must
    /// not brighten it: its straight channels lie from 0 to 1.
    pub const fn tint(self) -> Self {
        self.with(Job { has_opacity: true, tint: Tint::Dims, ..self.source })
    }

    /// See [`Layer::keep_alpha`].
    pub const fn keep_alpha(self) -> Self {
        self.with(Job { keeps_alpha: true, ..self.source })
    }

    /// See [`Layer::mask`]. [`MaskLayout::Alpha`] stands for images of up to 8 bits a channel.
    pub const fn mask(self, layout: MaskLayout) -> Self {
        self.with_mask(MASK, layout)
    }

    /// See [`Layer::coverage`].
    pub const fn coverage(self, layout: MaskLayout) -> Self {
        self.with_mask(COVERAGE, layout)
    }

    /// See [`Layer::clip`].
    pub const fn clip(self, layout: MaskLayout) -> Self {
        self.with_mask(CLIP, layout)
    }

    /// See [`Layer::color_key`].
    pub const fn color_key(self) -> Self {
        self.with(Job { has_key: true, ..self.source })
    }

    /// See [`Layer::screen_door`].
    pub const fn screen_door(self) -> Self {
        self.with(Job { has_screen_door: true, ..self.source })
    }

    /// See [`Layer::dither`].
    pub const fn dither(self) -> Self {
        self.with(Job { dithers: true, ..self.source })
    }

    /// See [`Layer::overlap`].
    pub const fn overlap(self, overlap: Overlap) -> Self {
        self.with(Job { overlap, ..self.source })
    }

    /// See [`Layer::blend`].
    pub const fn blend(self, mode: Op) -> Self {
        self.with(Job { blend: mode, ..self.source })
    }

    /// Draws `layer` on `dst`, with the bytes of [`ImageMut::composite`].
    ///
    /// # Errors
    ///
    /// Refuses, before writing anything, what that refuses, a destination of another format, a
    /// layer of another kind, and one that is [unbounded](Layer::unbounded).
    #[inline]
    pub fn draw(&self, dst: &mut ImageMut<'_>, layer: Layer<'_>) -> Result<(), Error> {
        self.draw_layer(dst, &mut { layer })
    }

    /// The layer comes to borrow the destination too.
    fn draw_layer<'a>(
        &self,
        dst: &'a mut ImageMut<'_>,
        layer: &mut Layer<'a>,
    ) -> Result<(), Error> {
        let plan = self.plan_for_layer(dst, layer)?;
        layer.draw_by(plan, dst);
        Ok(())
    }

    /// Out of line, its frame is gone from a small stack before the loop's comes.
    #[cfg_attr(not(for_speed), inline(never))]
    fn plan_for_layer(&self, dst: &ImageMut<'_>, layer: &mut Layer<'_>) -> Result<&Plan, Error> {
        layer.check()?;
        layer.source.check_operator(self.op)?;
        check_format("destination", dst.format, self.dst)?;
        if layer.is_unbounded {
            return Err(Cause::Unplanned { difference: "layers that are not unbounded" }.into());
        }
        self.plan(dst.backend, &mut layer.source)
    }

    /// Draws `span` on a row, with the bytes of [`Blender::span`](crate::Blender::span).
    ///
    /// # Errors
    ///
    /// Refuses what that refuses, a span of another kind, and one with constant coverage.
    pub fn row<D: Pod>(&self, dst: &mut [D], span: Span<'_>) -> Result<(), Error> {
        self.draw_row(bytemuck::cast_slice_mut(dst), span)
    }

    fn draw_row<'a>(&self, row: &'a mut [u8], mut span: Span<'a>) -> Result<(), Error> {
        // The source's format is the kernel's, so that must have one.
        self.check_source(&span.source.job)?;
        let row = span.aim(self.op, row, [self.dst, self.source.src])?;
        let plan = self.plan(Backend::best(), &mut span.source)?;
        if let Some(row) = row {
            plan.run(&span.source.operands(row, span.position));
        }
        Ok(())
    }

    /// The stages that it runs on this CPU: for a colour that is not opaque, and with opacity and a
    /// tint if those were planned for.
    #[must_use]
    pub fn stages(&self) -> Stages {
        let variant = variant(&self.source, self.source.is_solid.into());
        Stages::of(self.plans[slot(Backend::best())][variant].as_ref().unwrap_or_else(|| broken()))
    }

    fn check_source(&self, job: &Job) -> Result<(), Error> {
        let difference = match (self.source.is_solid, job.is_solid) {
            (true, false) => "a colour, not an image",
            (false, true) => "an image, not a colour",
            _ => return Ok(()),
        };
        Err(Cause::Unplanned { difference }.into())
    }

    /// Prepares the source too.
    fn plan(&self, backend: Backend, source: &mut Source<'_>) -> Result<&Plan, Error> {
        let kind = if source.job.is_solid { source.job.color_kind() } else { Some(0) };
        self.check_source(&source.job)?;
        self.prepare.inspect(|prepare| prepare(source, self.dst));
        let (own, job) = (&self.source, &source.job);
        if !job.is_solid {
            check_format("source", job.src, own.src)?;
        }
        let plan = kind.and_then(|kind| self.plans[slot(backend)][variant(job, kind)].as_ref());
        let difference = match plan {
            _ if kind.is_none() => "colours of 8 bits",
            None if job.is_tinted() => "layers with no tint",
            None => "layers with no opacity",
            _ if job.tint == Tint::Any && !job.is_solid => "tints that do not brighten",
            _ if job.masks[MASK] != own.masks[MASK] => {
                mismatch(own.masks[MASK], "no mask", "a mask of its own layout")
            }
            _ if job.masks[COVERAGE] != own.masks[COVERAGE] => {
                mismatch(own.masks[COVERAGE], "no coverage", "coverage of its own layout")
            }
            _ if job.masks[CLIP] != own.masks[CLIP] => {
                mismatch(own.masks[CLIP], "no clip", "a clip of its own layout")
            }
            _ if job.fine_masks != own.fine_masks => "the alpha of an image of up to 8 bits",
            _ if job.has_constant_coverage => "spans with no constant coverage",
            _ if (job.has_key, job.has_screen_door, job.dithers)
                != (own.has_key, own.has_screen_door, own.dithers) =>
            {
                "another choice of colour key, screen door and dithering"
            }
            _ if (job.overlap, job.blend, job.keeps_alpha)
                != (own.overlap, own.blend, own.keeps_alpha) =>
            {
                "another overlap, blend mode or alpha lock"
            }
            Some(plan) => return Ok(plan),
        };
        Err(Cause::Unplanned { difference }.into())
    }
}

fn slot(backend: Backend) -> usize {
    (backend.isa() as usize).saturating_sub(1)
}

/// Which of a back end's plans is that of `job`, given its kind of colour.
fn variant(job: &Job, kind: usize) -> usize {
    match (job.is_tinted(), job.has_opacity) {
        (true, _) => TINTED,
        (_, false) => kind,
        // With opacity, the planner takes an opaque colour for a straight one.
        (_, true) => Color::KINDS.len() + kind.saturating_sub(1),
    }
}

/// The reverse of [`variant`], if a kernel for `source` has that plan.
const fn variant_of(source: Job, variant: usize) -> Option<Job> {
    let has_opacity = variant >= Color::KINDS.len();
    let kind = if has_opacity { variant + 1 - Color::KINDS.len() } else { variant };
    let plain = Job { tint: Tint::None, has_opacity, ..source };
    match variant {
        TINTED if !source.is_tinted() => None,
        TINTED if source.is_solid => Some(Job { src: TINTED_COLOR, ..source }),
        TINTED => Some(source),
        _ if has_opacity && !source.has_opacity => None,
        _ if source.is_solid => Some(Job { src: Color::KINDS[kind].format(), ..plain }),
        _ if kind == has_opacity as usize => Some(plain),
        _ => None,
    }
}

fn prepare(source: &mut Source<'_>, dst: Format) {
    source.prepare(dst);
}

fn mismatch(
    planned: Option<MaskLayout>,
    if_none: &'static str,
    if_some: &'static str,
) -> &'static str {
    if planned.is_none() { if_none } else { if_some }
}

fn check_format(what: &'static str, format: Format, planned: Format) -> Result<(), Error> {
    match format.canonical().is(planned.canonical()) {
        true => Ok(()),
        false => Err(Cause::UnplannedFormat { what, format, planned }.into()),
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut kernel = f.debug_struct("Kernel");
        kernel.field("op", &self.op).field("dst", &self.dst);
        if !self.source.is_solid {
            kernel.field("src", &self.source.src);
        }
        kernel.field("stages", &self.stages().names()).finish_non_exhaustive()
    }
}
