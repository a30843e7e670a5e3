//! The loops of the commonest spans, looked up once. Other spans are planned as they are drawn.

use crate::{
    Backend, Format, MaskLayout, Op, Span,
    job::{Job, Kernel, MASK_PLACES},
    plan::{plan_reduced, shortcut, shortcut_inline},
    view::Rows,
};

const A8: Option<MaskLayout> = Some(MaskLayout::A8);

/// Whether there is one weight for the whole row, and which masks. That weight is an image's
/// opacity, or a colour's constant coverage. Under over it may be a colour's opacity too, since a
/// weight of 1 is exact.
const WEIGHTS: [(bool, [Option<MaskLayout>; MASK_PLACES]); 6] = [
    (false, [None, None, None]),
    (true, [None, None, None]),
    (false, [A8, None, None]),
    (false, [None, A8, None]),
    (true, [None, A8, None]),
    (false, [None, A8, A8]),
];

/// For one kind of source: a reduced job and its loop, for each of the [`WEIGHTS`] that has one.
#[derive(Clone, Copy)]
pub(super) struct Shortcuts([(Job, Option<Kernel>); WEIGHTS.len()]);

impl Shortcuts {
    pub(super) const NONE: Self = Self([(Job::of_source(Format::UNSET), None); WEIGHTS.len()]);

    /// For an `unweighted` job. Each row is planned with its weights as constants, so most of that
    /// folds away.
    #[inline(never)]
    pub(super) fn new(unweighted: &Job) -> Self {
        let (is_solid, fades) =
            (unweighted.is_solid, !unweighted.is_solid || unweighted.op == Op::SrcOver);
        let row = inline_fn!(|index: usize| {
            let (is_uniform, masks) = WEIGHTS[index];
            let (has_constant_coverage, has_opacity) =
                (is_uniform && is_solid, is_uniform && fades);
            let mut job = Job {
                is_solid,
                has_constant_coverage,
                has_opacity,
                masks,
                ..Job::new(unweighted.backend, unweighted.op, unweighted.dst, unweighted.src)
            };
            let kernel = shortcut_inline(&mut job).ok().map(|main| main.run);
            (job, kernel)
        });
        Self([row(0), row(1), row(2), row(3), row(4), row(5)])
    }

    /// The same loops, for a source that they take alike.
    #[inline]
    pub(super) fn for_source(&self, src: Format) -> Self {
        let mut all = *self;
        all.0.iter_mut().for_each(|(job, _)| job.src = src);
        all
    }

    /// Draws a span of this kind that has been checked against `row`. `on` completes its job.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn draw(&self, span: Span<'_>, row: Rows<'_>, on: (Format, Op, Backend)) {
        match self.find(&span.source.job, on.1) {
            Some((job, kernel)) => kernel(job, &span.source.operands(row, span.position)),
            None => plan_and_draw(Span { source: span.source.copied(), ..span }, row, on),
        }
    }

    /// Inlined, this folds away, since the caller has just built the job.
    #[cfg_attr(inlines, inline(always))]
    fn find(&self, job: &Job, op: Op) -> Option<(&Job, Kernel)> {
        let is_uniform = job.has_constant_coverage || job.has_opacity;
        let has_other = if job.is_solid {
            job.has_opacity && op != Op::SrcOver
        } else {
            job.has_constant_coverage
        };
        let index = match (is_uniform, job.masks) {
            _ if has_other || job.needs_floats() || job.keeps_alpha => return None,
            (_, [None, None, None]) => usize::from(is_uniform),
            (false, [A8, None, None]) => 2,
            (_, [None, A8, None]) => 3 + usize::from(is_uniform),
            (false, [None, A8, A8]) => 5,
            _ => return None,
        };
        let (job, kernel) = &self.0[index];
        Some((job, (*kernel)?))
    }
}

#[inline(never)]
fn plan_and_draw(
    Span { mut source, position }: Span<'_>,
    row: Rows<'_>,
    (dst, op, backend): (Format, Op, Backend),
) {
    if source.needs_preparing() {
        source.prepare(dst);
    }
    let (mut job, operands) = (source.job.on(dst, op, backend), source.operands(row, position));
    match shortcut(&mut job) {
        Ok(main) => (main.run)(&job, &operands),
        Err(space) => plan_reduced(&job, space).run(&operands),
    }
}
