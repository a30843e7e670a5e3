//! A plan: all that a draw needs, as a value. It points to its own code and to no other.

use super::{
    repack::Repack,
    transcode::{Reader, Writer},
};
use crate::{
    Backend, Format, MaskLayout,
    error::broken,
    job::{Block, Job, Loop, MASK_PLACES, Operands},
    kernel::floats::Mix,
};

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) route: Route,
    pub(crate) mask_fallback: Option<MaskFallback>,
}

/// One way to draw. The adapter calls the driver, and that runs the body.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    /// As the body takes it.
    pub(crate) job: Job,
    /// Changes the operands.
    pub(crate) adapter: Option<&'static Step>,
    /// Cuts the rectangle into pieces.
    pub(crate) driver: Option<&'static Step>,
    pub(crate) body: Body,
}

pub(crate) struct Step {
    pub(super) name: &'static str,
    pub(super) run: fn(&Route, &Operands<'_>),
}

#[derive(Clone, Copy)]
pub(crate) enum Body {
    Loop(Loop),
    Staged(Loop, Staging),
    Repack(Repack),
    Conversion(Conversion),
    Pipeline(Pipeline),
}

/// What brings stored pixels and masks into the form that a loop takes, and back.
#[derive(Clone, Copy)]
pub(crate) struct Staging {
    /// The formats of the destination and the source, and the masks' layouts, as they are stored.
    pub(crate) formats: [Format; 2],
    pub(crate) masks: [Option<MaskLayout>; MASK_PLACES],
    pub(crate) src: Option<Repack>,
    /// There and back.
    pub(crate) dst: Option<[Repack; 2]>,
    /// For the masks that are of images, whose formats are not a part of a job.
    pub(crate) repack_for: Option<fn(Backend, Format, Format) -> Repack>,
}

#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    pub(crate) src: Reader,
    pub(crate) dst: Writer,
    /// What moves the codes, if a table can then translate them.
    pub(crate) repack: Option<Repack>,
}

/// The stages of a job in floats that has no loop of its own.
#[derive(Clone, Copy)]
pub(crate) struct Pipeline {
    pub(crate) src: Reader,
    /// Turns the source grey, where that may come before the operator.
    pub(crate) gray: Option<fn(&mut Block)>,
    pub(crate) dst: Option<Reader>,
    pub(crate) mix: Mix,
    pub(crate) result: Writer,
    /// See [`Staging::repack_for`].
    pub(crate) reader_for: Option<fn(Backend, Format) -> Reader>,
}

/// Masks that the arithmetic of the job without them cannot take. Where they are full, that other
/// job's bytes must come out.
#[derive(Clone, Copy)]
pub(crate) struct MaskFallback {
    /// A bit for each place.
    pub(crate) places: u8,
    pub(crate) without: Route,
    pub(crate) merge: fn(&Route, &MaskFallback, &Operands<'_>),
}

impl Plan {
    #[inline]
    pub(crate) const fn new(route: Route, mask_fallback: Option<MaskFallback>) -> Self {
        Self { route, mask_fallback }
    }

    pub(crate) const fn has_adapter(&self) -> bool {
        self.route.adapter.is_some()
            || matches!(
                self.mask_fallback,
                Some(MaskFallback { without: Route { adapter: Some(_), .. }, .. })
            )
    }

    /// See [`Route::after`].
    pub(crate) const fn after(mut self, adapter: &'static Step) -> Self {
        self.route = self.route.after(adapter);
        if let Some(mask_fallback) = &mut self.mask_fallback {
            mask_fallback.without = mask_fallback.without.after(adapter);
        }
        self
    }

    #[inline]
    pub(crate) fn run(&self, operands: &Operands<'_>) {
        match &self.mask_fallback {
            Some(mask_fallback) => (mask_fallback.merge)(&self.route, mask_fallback, operands),
            None => self.route.run(operands),
        }
    }

    /// [`run`](Self::run), as one long row if no rows have a gap between them.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn join_and_run(&self, operands: &mut Operands<'_>) {
        self.route.join(operands);
        self.run(operands);
    }

    /// Names each stage, in the order in which they run.
    pub(crate) fn describe(&self, name: &mut dyn FnMut(&'static str)) {
        self.route.describe(name);
        if let Some(mask_fallback) = &self.mask_fallback {
            name("where the masks are full");
            mask_fallback.without.describe(name);
        }
    }
}

impl Route {
    /// A loop that takes the job as it is.
    #[inline]
    pub(crate) const fn direct(job: Job, main: Loop) -> Self {
        Self { job, adapter: None, driver: None, body: Body::Loop(main) }
    }

    #[inline]
    pub(crate) const fn driven(job: Job, driver: &'static Step, body: Body) -> Self {
        Self { job, adapter: None, driver: Some(driver), body }
    }

    #[inline]
    pub(crate) const fn after(self, adapter: &'static Step) -> Self {
        Self { adapter: Some(adapter), ..self }
    }

    /// The destination's format before any staging.
    pub(super) fn stored_destination(&self) -> Format {
        if let Body::Staged(_, staging) = &self.body { staging.formats[0] } else { self.job.dst }
    }

    /// Makes a draw one long row, if no rows have a gap between them.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn join(&self, operands: &mut Operands<'_>) {
        let may_join = cfg!(for_speed) && operands.dst.height() > 1 && operands.dst.is_packed();
        if may_join && !self.job.has_pattern() {
            operands.join();
        }
    }

    #[inline]
    pub(crate) fn run(&self, operands: &Operands<'_>) {
        match self.adapter {
            Some(adapter) => (adapter.run)(self, operands),
            None => self.drive(operands),
        }
    }

    #[inline]
    pub(super) fn drive(&self, operands: &Operands<'_>) {
        match self.driver {
            Some(driver) => (driver.run)(self, operands),
            None => self.run_loop(operands),
        }
    }

    #[inline]
    pub(super) fn run_loop(&self, operands: &Operands<'_>) {
        let (Body::Loop(main) | Body::Staged(main, _)) = &self.body else { broken() };
        (main.run)(&self.job, operands);
    }

    fn describe(&self, name: &mut dyn FnMut(&'static str)) {
        let mut name_if = |is_run: bool, stage| is_run.then(|| name(stage));
        for step in [self.adapter, self.driver].into_iter().flatten() {
            name_if(true, step.name);
        }
        let short = |main: &Loop| main.name.trim_start_matches("overblend::kernel::");
        match &self.body {
            Body::Loop(main) => _ = name_if(true, short(main)),
            Body::Staged(main, staging) => {
                name_if(staging.src.is_some(), "fetch source");
                name_if(staging.masks != self.job.masks, "fetch masks");
                name_if(staging.dst.is_some(), "fetch destination");
                name_if(true, short(main));
                name_if(staging.dst.is_some(), "put back");
            }
            Body::Repack(_) => {}
            Body::Conversion(Conversion { src, dst, .. }) => {
                name_if(true, "load source");
                name_if(src.decodes(), "decode source");
                dst.describe(name);
            }
            Body::Pipeline(Pipeline { src, gray, dst, result, .. }) => {
                name_if(true, "load source");
                name_if(src.decodes(), "decode source");
                name_if(self.job.is_tinted(), "tint");
                name_if(self.job.has_key, "key");
                name_if(self.job.has_screen_door, "screen door");
                name_if(gray.is_some(), "luminance");
                name_if(dst.is_some(), "load destination");
                name_if(dst.is_some_and(|dst| dst.decodes()), "decode destination");
                name_if(true, "mix");
                result.describe(name);
            }
        }
    }
}
