//! From a job to its plan, by tables: each row is a case, with its reason.
//!
//! All of it is `const`, and none of it draws. A plan that is made while compiling therefore links
//! its own loops and no others.

/// The first of some loops that the back end has.
macro_rules! first {
    ($found:expr, $($otherwise:expr),+) => {
        match $found {
            Some(found) => found,
            None => first!($($otherwise),+),
        }
    };
    ($last:expr) => {
        $last
    };
}

mod bytes;
mod conversion;
mod floats;
mod light;
mod reduce;
mod space;
mod staging;
mod sum;

#[cfg(feature = "alloc")]
pub(crate) use floats::mix;
pub(crate) use {reduce::reduce, space::Space, sum::sum};

use crate::{
    Alpha, Op,
    job::{Job, Loop, MASK_PLACES},
    kernel,
    pixel::layout::Family,
    run::{MaskFallback, Plan, Route, adapters, mask_fallback, moves},
};

pub(crate) const fn plan(job: &Job) -> Plan {
    let mut job = *job;
    match shortcut(&mut job) {
        Ok(main) => Plan::new(Route::direct(job, main), None),
        Err(space) => plan_reduced(&job, space),
    }
}

/// The rest of [`plan`], for a job that has no [`shortcut`].
pub(crate) const fn plan_reduced(&job: &Job, space: Space) -> Plan {
    if is_drawn_as_opaque(&job) {
        return as_opaque(&job);
    } else if let Some(route) = without_arithmetic(&job) {
        return Plan::new(route, None);
    }
    let places = space.masks_needing_floats(&job);
    if places == 0 {
        return Plan::new(route(&job, space), None);
    }
    let (mut rest, mut place) = (job, 0);
    while place < MASK_PLACES {
        if places >> place & 1 == 1 {
            rest.masks[place] = None;
        }
        place += 1;
    }
    let space = match shortcut(&mut rest) {
        Ok(main) => return with_mask_fallback(&job, places, Route::direct(rest, main)),
        Err(space) => space,
    };
    with_mask_fallback(&job, places, first!(without_arithmetic(&rest), route(&rest, space)))
}

/// Under an alpha lock, straight pixels of four bytes take the loops of opaque ones. A matte as the
/// source would need a second adapter.
#[inline]
const fn is_drawn_as_opaque(job: &Job) -> bool {
    let is_straight = job.dst.has(Alpha::Straight) && job.dst.is_in(Family::Rgba8888);
    job.keeps_alpha && is_straight && !job.src.is_in(Family::Matte)
}

const fn as_opaque(job: &Job) -> Plan {
    let job = Job { dst: job.dst.with_alpha(Alpha::Opaque), keeps_alpha: false, ..*job };
    let mut opaque = plan(&job);
    if opaque.has_adapter() {
        // A route has room for only one. An opacity of 1 is exact, and leaves the fills out.
        opaque = plan(&Job { has_opacity: true, ..job });
    }
    opaque.after(adapters::KEEP_ALPHA)
}

const fn with_mask_fallback(job: &Job, places: u8, without: Route) -> Plan {
    let mask_fallback = MaskFallback { places, without, merge: mask_fallback::merge };
    Plan::new(floats::route(job), Some(mask_fallback))
}

/// The first rows of [`plan`], which are the commonest and cost little to look up. It reduces the
/// job, and gives the loop that takes all of it as it is stored, or else the job's space.
#[inline(never)]
pub(crate) const fn shortcut(job: &mut Job) -> Result<Loop, Space> {
    shortcut_inline(job)
}

/// [`shortcut`], inlined for a caller that knows much of the job.
#[cfg_attr(inlines, inline(always))]
pub(crate) const fn shortcut_inline(job: &mut Job) -> Result<Loop, Space> {
    let space = reduce(job);
    let found = match (space, job.op, job.dst.layout().has_alpha_last()) {
        _ if !job.src.is_in(Family::Rgba8888)
            || !job.has_whole_masks()
            || is_drawn_as_opaque(job) =>
        {
            None
        }
        // These are conversions, fills or nothing.
        (Space::Bytes, Op::Src, true) if !job.is_solid && !job.is_covered() => None,
        (Space::Bytes, Op::Src, false) | (Space::Bytes, Op::Clear, _) if !job.is_covered() => None,
        (_, Op::Dst, _) | (Space::LinearLight16, Op::Src | Op::Clear, _) => None,
        (Space::Bytes, _, true) => Some(bytes::choose_inline(job)),
        (Space::Bytes, _, false) if !job.dst.is_in(Family::Gray) => bytes::unstaged(job),
        // These masks may need floats.
        (Space::Straight, ..) if job.has_per_channel_mask() => None,
        (Space::LinearLight16, _, _)
            if job.has_per_channel_mask()
                || matches!(job.op, Op::Plus) && job.is_covered()
                || job.needs_ceiling() && !space::is_fixed(job.dst) =>
        {
            None
        }
        (Space::LinearLight16, _, true) => Some(light::choose(job)),
        (Space::Straight, _, true) => Some(light::mode(job)),
        _ => None,
    };
    match found {
        Some(main) => Ok(main),
        None => Err(space),
    }
}

/// Jobs whose result needs no operator.
const fn without_arithmetic(job: &Job) -> Option<Route> {
    Some(match job.op {
        Op::Src if job.is_unweighted() => conversion::route(job),
        Op::Clear if !job.is_covered() => Route::direct(*job, moves::BLACK),
        Op::Dst if job.dst.is_always_normalized() => Route::direct(*job, moves::NOTHING),
        // A repack writes opaque alpha, and clears straight colour under alpha 0.
        Op::Dst
            if !job.is_covered()
                && job.dst.is_in(Family::Rgba8888)
                && !job.dst.has(Alpha::PremultipliedEncoded) =>
        {
            conversion::repack(&Job { src: job.dst, ..*job }).after(adapters::IN_PLACE)
        }
        _ => return None,
    })
}

/// For a reduced job with no mask fallback.
const fn route(job: &Job, space: Space) -> Route {
    let ignores_destination =
        matches!(job.op, Op::Src) || matches!(job.op, Op::SrcOver) && job.is_opaque_source();
    let is_uniform =
        job.is_solid && !(job.has_masks() || job.has_constant_coverage || job.needs_floats());
    match space {
        Space::Bytes => staging::route(job, space),
        // The result depends on neither the destination nor the position.
        _ if ignores_destination
            && is_uniform
            && (job.dst.is_linear() || !job.dst.layout().is_float()) =>
        {
            route(&Job { is_solid: false, ..*job }, space).after(adapters::ONE_PIXEL)
        }
        Space::LinearLight16 | Space::Straight => staging::route(job, space),
        Space::Shorts => Route::direct(
            *job,
            Loop { run: kernel::shorts::over(job.backend), name: &"shorts::over" },
        ),
        Space::Floats => floats::route(job),
    }
}
