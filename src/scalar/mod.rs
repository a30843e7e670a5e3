//! The reference: one pixel at a time, plain enough to check against the formulas by eye.
//!
//! Every SIMD back end gives these bits. Start with [`porter_duff`].

pub(crate) mod bytes;
mod float;
pub(crate) mod floats;
pub(crate) mod light;
pub(crate) mod moves;
mod porter_duff;
pub(crate) mod shorts;
pub(crate) mod straight;
#[cfg(feature = "video")]
pub(crate) mod video;

use crate::{
    Alpha, Format, MaskLayout,
    job::{Job, MASK, Operands},
    view::Rows,
};
use core::array::from_fn;

/// Red, green, blue and alpha.
type Codes = [u8; 4];

/// Overwrites each pixel for which `new` has bits.
fn for_each_pixel(dst: &Rows<'_>, new: &dyn Fn(usize, usize) -> Option<u128>) {
    for (x, y) in (0..dst.height()).flat_map(|y| (0..dst.width()).map(move |x| (x, y))) {
        if let Some(bits) = new(x, y) {
            dst.write(x, y, &bits.to_le_bytes()[..dst.pixel_size()]);
        }
    }
}

/// The nearest 8-bit codes of a pixel of up to 8 bits a channel.
fn unpack(format: Format, stored: u128) -> Codes {
    let [r, g, b, a] = format.layout().fields().map(|field| {
        let code = (format.layout().unswapped(stored) >> field.shift) as u32 & field.max();
        (code * 255 + field.max() / 2).checked_div(field.max()).unwrap_or(0) as u8
    });
    [r, g, b, if format.is_opaque() { 255 } else { a }]
}

/// The reverse of [`unpack`], for a colour that is grey if the layout is.
fn pack(format: Format, [r, g, b, a]: Codes) -> u128 {
    if format.alpha() == Alpha::Straight && a == 0 {
        return 0;
    }
    let codes = [r, g, b, if format.is_opaque() { 255 } else { a }];
    let fields = codes.into_iter().zip(format.layout().fields());
    format.layout().unswapped(fields.fold(0, |bits, (code, field)| {
        bits | u128::from((u32::from(code) * field.max() + 127) / 255) << field.shift
    }))
}

/// The weight of each channel in one pixel of a mask of whole bytes.
fn channel_weights(layout: MaskLayout, stored: u128) -> Codes {
    if !layout.is_per_channel() {
        return [stored as u8; 4];
    }
    let [r, g, b, a] = layout.order().map(|byte| (stored >> (8 * byte)) as u8);
    [r, g, b, if layout.takes_greatest() { r.max(g).max(b) } else { a }]
}

/// What one pixel of a job in the bytes or light space is made from.
struct Inputs {
    s: Codes,
    d: Codes,
    /// The masks that scale the source, and those that mix the result.
    weighing: [Option<Codes>; 3],
    mixing: [Option<Codes>; 3],
}

/// Replaces each pixel by `blend` of its inputs, unless some coverage is 0 there.
fn blend_each(job: &Job, operands: &Operands<'_>, blend: &dyn Fn(&Inputs) -> Codes) {
    for_each_pixel(&operands.dst, &|x, y| {
        let masks: [_; 3] = from_fn(|place| {
            Some(channel_weights(job.masks[place]?, operands.masks[place].read(x, y)))
        });
        if masks[MASK + 1..].contains(&Some([0; 4])) {
            return None;
        }
        let weighs = |place| place == MASK || job.coverage_weighs();
        let inputs = Inputs {
            s: unpack(job.src, if job.is_solid { operands.color } else { operands.src.read(x, y) }),
            d: unpack(job.dst, operands.dst.read(x, y)),
            weighing: from_fn(|place| masks[place].filter(|_| weighs(place))),
            mixing: from_fn(|place| masks[place].filter(|_| !weighs(place))),
        };
        Some(pack(job.dst, blend(&inputs)))
    });
}
