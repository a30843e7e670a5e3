//! Loops with no operator: fills, copies, and changes of order and depth.

use super::{
    packing::Packing,
    pixels::Pixels,
    strips::{Strips, has_strips},
    walk::{Plane, Rest, Walk},
};
use crate::{
    Alpha, Backend, Format,
    pixel::layout::Family,
    scalar::moves as reference,
    simd::{Reach, Simd, Words},
    view::Rows,
};
use core::hint::black_box;

/// From this many bytes in a row on, the platform's copy is the faster.
const LONG_ROW: usize = 4096;

stage!(
    /// Repeats a pixel of up to 4 bytes, or a larger one of which a vector holds a whole number.
    #[reach(Portable, reference::fill)]
    fn fill(pixel: u128, dst: &Rows<'_>) {
        let simd = S::TOKEN;
        let pattern = match dst.pixel_size() {
            1 => Words::splat(simd, pixel as u32 * 0x0101_0101),
            2 => Words::splat(simd, pixel as u32 * 0x0001_0001),
            3 => return out_of_line!(fill_triples(Words::splat(simd, pixel as u32), dst)),
            4 => Words::splat(simd, pixel as u32),
            8 => Words::repeat(simd, bytemuck::cast([pixel as u64; 2])),
            _ => Words::repeat(simd, pixel.to_le_bytes()),
        };
        let (unit, dst) = (dst.pixel_size(), dst.in_units_of(1));
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(simd, &dst) };
        let dst = walk.target::<1>(&dst);
        walk.each_overlapping::<true>(dst, unit, inline!(|at| at.store(dst, pattern.bytes())));
    }
);

/// The bytes in a vector of [`fill`], which in some builds is that of a narrower back end.
#[inline]
pub(crate) const fn fill_width(backend: Backend) -> usize {
    4 * Reach::Portable.stand_in(backend.isa()).lanes()
}

#[cfg_attr(inlines, inline(always))]
fn fill_triples<S: Simd>(pixels: Words<S>, dst: &Rows<'_>) {
    // SAFETY: this is the loop's only walk.
    let walk = unsafe { Walk::over(S::TOKEN, dst) };
    let dst = walk.target::<3>(dst);
    walk.each_overlapping::<false>(dst, 3, inline!(|at| at.store::<3>(dst, pixels)));
}

stage!(
    #[reach(Portable, reference::copy)]
    fn copy(dst: &Rows<'_>, src: &Rows<'_>) {
        if dst.row_len() >= LONG_ROW && !src.is_writable() {
            return (0..dst.height()).for_each(|y| dst.write(0, y, src.row(y)));
        }
        let (dst, src) = (dst.in_units_of(1), src.in_units_of(1));
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(S::TOKEN, &dst) };
        let (dst, src) = (walk.target::<1>(&dst), walk.plane::<1>(&src));
        walk.each_overlapping::<true>(dst, 1, inline!(|at| at.store(dst, at.load(src))));
    }
);

/// Takes the formats of a destination and a source, and then their rows.
pub(crate) type Repack = fn(&[Format; 2], &Rows<'_>, &Rows<'_>);

/// Changes order and depth between four bytes and any layout of up to 8 bits a channel, or from
/// three bytes to a packed layout. Alpha is 1
/// if either format is opaque, and a straight 8-bit result has no colour under alpha 0.
pub(crate) const fn repack(backend: Backend, to: Format, from: Format) -> Repack {
    macro_rules! by {
        ($reach:ident, $($body:tt)*) => {
            compile!(backend, $reach, fn(
                formats: &[Format; 2], dst: &Rows<'_>, src: &Rows<'_>
            ) -> () {
                // SAFETY: this is the loop's only walk.
                let walk = unsafe { Walk::over(S::TOKEN, dst) };
                $($body)*(walk, *formats, dst, src)
            })
        };
    }
    let found = match (to.bytes_per_pixel(), from.bytes_per_pixel()) {
        (4, 4) => by!(Sse41Up, reorder::<S, 4, 4>),
        (_, 3) if to.is_in(Family::Packed) => by!(Sse41Up, narrow::<S, 3>),
        _ if to.is_in(Family::Packed) => by!(Sse41Up, narrow::<S, 4>),
        _ if from.is_in(Family::Packed) => by!(Sse41Up, widen),
        (4, 3) => by!(Sse41Up, reorder::<S, 4, 3>),
        (4, 2) => by!(Sse41Up, reorder::<S, 4, 2>),
        (4, _) => by!(Sse41Up, reorder::<S, 4, 1>),
        (3, _) => by!(Sse41Up, reorder::<S, 3, 4>),
        (2, _) => by!(Sse41Up, reorder::<S, 2, 4>),
        _ => by!(Sse41Up, reorder::<S, 1, 4>),
    };
    or_reference!(found, reference::repack)
}

#[cfg_attr(inlines, inline(always))]
fn reorder<S: Simd, const TO: usize, const FROM: usize>(
    walk: Walk<S>,
    [to, from]: [Format; 2],
    dst: &Rows<'_>,
    src: &Rows<'_>,
) {
    let (dst, src) = (walk.target::<TO>(dst), walk.plane::<FROM>(src));
    let order = to.layout().order_from(from.layout().byte_orders()[0]);
    let alpha = to.layout().alpha_byte();
    let fill = if to.is_opaque() || from.is_opaque() { alpha } else { 0 };
    let blanks = TO.is_multiple_of(2) && FROM.is_multiple_of(2) && to.has(Alpha::Straight);
    // Between four bytes and four, one shuffle does it all.
    let rest = by_strips::<S, TO, FROM>(walk, TO + FROM == 7 && !blanks, [to, from], [dst, src]);
    rest.each(inline!(|at| {
        let moved = at.load::<FROM>(src).reorder(order) | fill;
        at.store::<TO>(
            dst,
            if blanks { moved.zero_where((moved & alpha).equals(0)) } else { moved },
        );
    }));
}

#[cfg_attr(inlines, inline(always))]
fn narrow<S: Simd, const FROM: usize>(
    walk: Walk<S>,
    [to, from]: [Format; 2],
    dst: &Rows<'_>,
    src: &Rows<'_>,
) {
    let (dst, src) = (walk.target::<2>(dst), walk.plane::<FROM>(src));
    let packing = Packing::new(to.layout(), from.layout());
    let fill = if to.is_opaque() || from.is_opaque() { from.layout().alpha_byte() } else { 0 };
    let rest = by_strips::<S, 2, FROM>(walk, true, [to, from], [dst, src]);
    rest.each(inline!(|at| at.store::<2>(dst, packing.narrow(at.load::<FROM>(src) | fill))));
}

/// Repacks what it can through planes if that `is_wanted`, and returns what is left.
#[cfg_attr(inlines, inline(always))]
fn by_strips<S: Simd, const TO: usize, const FROM: usize>(
    walk: Walk<S>,
    is_wanted: bool,
    [to, from]: [Format; 2],
    [dst, src]: [Plane<'_>; 2],
) -> Rest<S> {
    if const { !S::HAS_PLANES || TO == 1 || FROM == 1 } {
        return walk.rest();
    }
    let is_wanted = is_wanted && has_strips::<S>(to.layout()) && has_strips::<S>(from.layout());
    let strips = inline_fn!(|plane, format: Format| Strips::<S>::new(
        plane,
        format.layout(),
        false,
        to.layout()
    ));
    let (dst, src) = (strips(dst, to), strips(src, from));
    walk.each_strip(
        is_wanted,
        inline!(|strip| {
            let planes = src.load::<FROM>(strip);
            if FROM == 4 {
                // Where one plane is of no use, the compiler picks the others apart byte by byte.
                black_box(planes[3]);
            }
            dst.store::<TO>(strip, planes);
        }),
    )
}

#[cfg_attr(inlines, inline(always))]
fn widen<S: Simd>(walk: Walk<S>, [to, from]: [Format; 2], dst: &Rows<'_>, src: &Rows<'_>) {
    let (dst, src) = (walk.target::<4>(dst), walk.plane::<2>(src));
    let (packing, alpha) = (Packing::new(from.layout(), to.layout()), to.layout().alpha_byte());
    let fill = if to.is_opaque() || from.is_opaque() { alpha } else { 0 };
    let blanks = to.has(Alpha::Straight);
    by_strips::<S, 4, 2>(walk, true, [to, from], [dst, src]).each(inline!(|at| {
        let rgba = packing.widen(at.load::<2>(src)) | fill;
        at.store::<4>(dst, if blanks { rgba.zero_where((rgba & alpha).equals(0)) } else { rgba });
    }));
}

kernel!(
    /// From premultiplied to straight pixels of four bytes. Exact halves round up.
    #[reach(Sse41UpLarge)]
    fn unpremultiply(walk: Walk<S>, job: &Job, operands: &Operands) {
        // The excess outweighs the rounding errors of the floats, so halves round up. It is too
        // small to carry any other quotient, which is at least 1/510 away, past a half.
        const JUST_OVER_255: f32 = 255.0 * (1.0 + 1.0 / 1_048_576.0);

        let (dst, src) = (walk.target::<4>(&operands.dst), walk.plane::<4>(&operands.src));
        let to_rgba = job.src.layout().byte_orders()[0];
        let from_rgba = job.dst.layout().byte_orders()[1];
        walk.each(inline!(|at| {
            let rgba = at.load::<4>(src).reorder(to_rgba).bytes();
            let codes = Pixels::unpack(rgba.min(rgba.alpha()).words());
            let gain = codes.a.constant(JUST_OVER_255) / codes.a.max(codes.a.constant(1.0));
            let straight = (codes.rgb * gain).pack() | rgba.words() & 0xff00_0000;
            at.store::<4>(dst, straight.reorder(from_rgba));
        }));
    }
);

stage!(
    /// Replaces each colour byte of pixels of three or four bytes by its entry in `table`.
    #[reach(Sse41Up, reference::translate)]
    fn translate(table: &[u8; 256], format: Format, rows: &Rows<'_>) {
        // Rows of four-byte pixels are cut only between pixels.
        let rows = rows.in_units_of(1);
        let alpha = if format.layout().is_8888() { format.layout().alpha_byte() } else { 0 };
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(S::TOKEN, &rows) };
        let plane = walk.target::<1>(&rows);
        walk.each_bytewise(inline!(|at| {
            let codes = at.load(plane);
            at.store(plane, codes.lookup(table) & !alpha | codes & alpha);
        }));
    }
);
