//! Steps that turn a draw into one that has a faster loop.

use super::{moves::repeat, plan::Step};
use crate::{
    job::{MASK, Operands},
    kernel::alphas,
    scalar,
    view::Rows,
};
use core::mem::MaybeUninit;

/// For a result that is the same everywhere: draws the colour as an image of one pixel.
pub(crate) const ONE_PIXEL: &Step = &Step {
    name: "draw one pixel and repeat it",
    run: |route, operands| {
        let (mut pixel, color) = ([0; 16], operands.color.to_le_bytes());
        let dst = Rows::line_mut(&mut pixel, 1, operands.dst.pixel_size());
        route.drive(&Operands {
            dst,
            src: Rows::line(&color, 1, route.job.src.bytes_per_pixel()),
            ..*operands
        });
        repeat(route.job.backend, u128::from_le_bytes(pixel), &operands.dst);
    },
};

/// A matte as the source is a mask for black, which needs no fetching.
pub(crate) const MATTE_AS_MASK: &Step = &Step {
    name: "matte as a mask",
    run: |route, operands| {
        let mut masks = operands.masks;
        masks[MASK] = operands.src;
        route.drive(&Operands { src: Rows::NONE, masks, color: 0xff00_0000, ..*operands });
    },
};

/// Replaces a colour of four bytes by the nearest grey.
pub(crate) const GRAY_COLOR: &Step = &Step {
    name: "luminance",
    run: |route, operands| {
        let [r, g, b, a] = operands.color_8888().to_le_bytes();
        let gray = scalar::floats::gray_code([r, g, b]);
        route.drive(&Operands {
            color: u32::from_le_bytes([gray, gray, gray, a]).into(),
            ..*operands
        });
    },
};

/// With one weight for all, the three samples of opaque pixels are as good as a plane of grey.
pub(crate) const SAMPLES_AS_GRAY: &Step = &Step {
    name: "samples as grey",
    run: |route, operands| {
        let size = operands.dst.pixel_size() / 3;
        let (dst, src) = (operands.dst.in_units_of(size), operands.src.in_units_of(size));
        route.drive(&Operands { dst, src, ..*operands });
    },
};

/// [`Op::Dst`](crate::Op::Dst) as a conversion of the destination to its own format.
pub(crate) const IN_PLACE: &Step = &Step {
    name: "in place",
    run: |route, operands| route.drive(&Operands { src: operands.dst, ..*operands }),
};

/// Lets straight pixels of four bytes be drawn on as opaque ones, and gives them their alpha back.
pub(crate) const KEEP_ALPHA: &Step = &Step {
    name: "keep alpha",
    run: |route, operands| {
        let (backend, layout) = (route.job.backend, route.stored_destination().layout());
        let mut memory = MaybeUninit::<[u8; 1536]>::uninit();
        let memory = Rows::zeroed(&mut memory, operands.pixels().min(1536));
        operands.for_each_chunk(memory.width(), &mut |part| {
            let saved = memory.fold(part.dst.width(), part.dst.height(), part.dst.width());
            alphas::save(backend)(layout, &part.dst, &saved);
            route.drive(part);
            alphas::restore(backend)(layout, &part.dst, &saved);
        });
    },
};
