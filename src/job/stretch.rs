//! What the stages that mix pixels where they lie pass on.

use super::{GROUP, Job, MASK, Operands, Rule};
use crate::Op;
use wide::f32x16;

/// The most pixels in a stretch of a row.
pub(crate) const STRETCH: usize = 256;

/// A number for each pixel of a stretch.
pub(crate) type Line = [f32x16; STRETCH / GROUP];

/// What each colour counts for in the result, and the result's alpha.
#[derive(Default)]
pub(crate) struct ShareLines {
    pub(crate) source: Line,
    pub(crate) backdrop: Line,
    pub(crate) alpha: Line,
}

/// A plain rule with no mode, and the weights of a job that has at most one mask of bytes.
#[derive(Clone, Copy)]
pub(crate) struct Weighing {
    pub(crate) rule: Rule,
    pub(crate) is_over: bool,
    pub(crate) strength: f32,
    pub(crate) level: f32,
    /// Whether there is coverage that folds into the shares, and whether the mask is that.
    pub(crate) folds: bool,
    pub(crate) covers: bool,
}

impl Weighing {
    #[inline]
    pub(crate) fn new(rule: Rule, job: &Job, operands: &Operands<'_>) -> Self {
        let (strength, level) = rule.strength_and_level(operands.opacity, operands.level);
        let folds = job.is_covered() && !rule.coverage_weighs;
        let covers = folds && job.has_masks() && job.masks[MASK].is_none();
        Self { rule, is_over: job.op == Op::SrcOver, strength, level, folds, covers }
    }
}
