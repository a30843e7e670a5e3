//! Putting aside the alpha of straight pixels of four bytes, while they are drawn on as opaque
//! ones.

use super::walk::Walk;
use crate::{Layout, scalar::moves as reference, view::Rows};

stage!(
    #[reach(Sse41UpLarge, reference::save_alphas)]
    fn save(layout: Layout, pixels: &Rows<'_>, alphas: &Rows<'_>) {
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(S::TOKEN, pixels) };
        let (pixels, alphas) = (walk.plane::<4>(pixels), walk.target::<1>(alphas));
        let place = layout.byte_orders()[0][3];
        walk.each(inline!(|at| at.store::<1>(alphas, at.load::<4>(pixels).byte(place))));
    }
);

stage!(
    /// Under alpha 0 it clears the pixels that have been drawn on, which are opaque by now.
    #[reach(Sse41UpLarge, reference::restore_alphas)]
    fn restore(layout: Layout, pixels: &Rows<'_>, alphas: &Rows<'_>) {
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(S::TOKEN, pixels) };
        let (pixels, alphas) = (walk.target::<4>(pixels), walk.plane::<1>(alphas));
        let (place, color) = (layout.byte_orders()[0][3], !layout.alpha_byte());
        walk.each(inline!(|at| {
            let (drawn, alpha) = (at.load::<4>(pixels).bytes(), at.spread(alphas));
            let cleared = alpha.are_zero() & drawn.spread(place);
            at.store::<4>(pixels, (drawn.min(alpha | color) - cleared).words());
        }));
    }
);
