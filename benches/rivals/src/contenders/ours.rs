//! overblend, on its fastest back ends.

use super::{Contender, Kind};
use crate::{
    arena::Buffers,
    cases::{Calls, Case, Content, FACTOR, Rect, Unary, Weights},
    content,
    goals::{BACKENDS, YARDSTICKS},
    race::time,
    support::pixels::mask_row_size,
};
use overblend::{Backend, Blender, Error, Image, ImageMut, Layer, Mask, Op, Overlap};
use std::ops::Range;

pub fn contenders(case: &Case, buffers: Buffers) -> impl Iterator<Item = Contender<'_>> {
    let backends: Vec<_> = Backend::available().collect();
    backends
        .into_iter()
        .rev()
        .take(if case.is_job() || case.yardstick.is_some() { 2 } else { 3 })
        .map(move |backend| {
            let rects = case.rects();
            let blender = Blender::new(case.op, case.dst, case.src).with_backend(backend);
            let mut from = Aligned::new(&if case.unary.is_some() {
                content::backdrop(case)
            } else {
                Vec::new()
            });
            let draw = move || {
                buffers.lend(|dst, src, mask| match case.calls {
                    _ if case.unary.is_some() => time(|| {
                        unary(case, backend, dst, src, from.bytes()).expect("the case is valid")
                    }),
                    Calls::Spans(_) => time(|| spans(case, &blender, &rects, dst, src)),
                    _ => time(|| {
                        layers(case, backend, &rects, dst, src, mask).expect("the case is valid")
                    }),
                })
            };
            Contender { kind: Kind::Ours, ..Contender::rival(backend.name(), draw) }
        })
}

/// Over in the format of the case's yardstick, on buffers of its own.
pub fn yardsticks(case: &Case) -> Vec<Contender<'static>> {
    let Some(format) = case.yardstick.and_then(|yardstick| yardstick.over) else {
        return Vec::new();
    };
    let contender = |(backend, name): (&str, &'static str)| {
        let backend = backend.parse().ok()?;
        let over = Case {
            op: Op::SrcOver,
            dst: format,
            src: format,
            content: Content::Random,
            weights: Weights::None,
            opacity: 1.0,
            has_opaque_backdrop: false,
            ..case.clone()
        };
        let (backdrop, rects) = (content::backdrop(&over), over.rects());
        let [mut dst, mut src] =
            [&backdrop, &content::source(&over)].map(|bytes| Aligned::new(bytes));
        let draw = move || {
            dst.bytes().copy_from_slice(&backdrop);
            time(|| {
                layers(&over, backend, &rects, dst.bytes(), src.bytes(), &[])
                    .expect("the case is valid")
            })
        };
        Some(Contender { kind: Kind::Yardstick, ..Contender::rival(name, draw) })
    };
    BACKENDS.into_iter().zip(YARDSTICKS).filter_map(contender).collect()
}

/// Bytes that start on a cache line, as those of the arena do.
struct Aligned(Vec<u8>, Range<usize>);

impl Aligned {
    fn new(bytes: &[u8]) -> Self {
        let memory = vec![0; bytes.len() + 64];
        let start = memory.as_ptr().align_offset(64);
        let mut aligned = Self(memory, start..start + bytes.len());
        aligned.bytes().copy_from_slice(bytes);
        aligned
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut self.0[self.1.clone()]
    }
}

fn unary(
    case: &Case,
    backend: Backend,
    dst: &mut [u8],
    src: &[u8],
    from: &[u8],
) -> Result<(), Error> {
    let width = case.drawn_width();
    let height = case.height;
    let stride = case.width as usize * case.dst.bytes_per_pixel();
    let mut frame =
        ImageMut::with_stride(dst, width, height, stride, case.dst)?.with_backend(backend);
    let view = |pixels| Image::with_stride(pixels, width, height, stride, case.dst);
    match case.unary {
        Some(Unary::Dissolve) => frame.dissolve(FACTOR),
        Some(Unary::Darken) => frame.darken(FACTOR),
        Some(Unary::Opaque) => frame.opaque(FACTOR),
        _ => frame.cross_dissolve(view(from)?, view(src)?, FACTOR),
    }
}

fn spans(case: &Case, blender: &Blender, rects: &[Rect], dst: &mut [u8], src: &[u8]) {
    for rect in rects {
        let start = 4 * (rect.y * case.width + rect.x) as usize;
        let span = start..start + 4 * rect.width as usize;
        blender.row(&mut dst[span.clone()], &src[span]).expect("the lengths match");
    }
}

fn layers(
    case: &Case,
    backend: Backend,
    rects: &[Rect],
    dst: &mut [u8],
    src: &[u8],
    mask: &[u8],
) -> Result<(), Error> {
    let mut frame = ImageMut::new(dst, case.width, case.height, case.dst)?.with_backend(backend);
    let image = Image::new(src, case.width, case.height, case.src)?;
    let stride = |layout| mask_row_size(layout, case.width as usize);
    let view = |layout| Mask::with_stride(mask, case.width, case.height, stride(layout), layout);
    let (mask, op, opacity) = (case.mask().map(view).transpose()?, case.op, case.opacity);
    // A loop for each kind of layer, as a renderer has.
    macro_rules! each {
        (|$x:ident, $y:ident, $w:ident, $h:ident| $layer:expr) => {
            for &Rect { x: $x, y: $y, width: $w, height: $h } in rects {
                frame.composite(op, $layer.at($x as i32, $y as i32).opacity(opacity))?;
            }
        };
    }
    match (case.color(), mask) {
        (color, mask) if case.overlap != Overlap::Uncorrelated => each!(|x, y, w, h| {
            let layer = color
                .map_or(image.sub_image(x, y, w, h)?.into(), |color| Layer::rectangle(color, w, h));
            mask.map(|mask| mask.sub_mask(x, y, w, h))
                .transpose()?
                .into_iter()
                .fold(layer, Layer::mask)
                .overlap(case.overlap)
        }),
        (Some(color), None) => each!(|x, y, w, h| Layer::rectangle(color, w, h)),
        (Some(color), Some(mask)) => {
            each!(|x, y, w, h| Layer::solid(color).mask(mask.sub_mask(x, y, w, h)?))
        }
        (None, None) => each!(|x, y, w, h| Layer::image(image.sub_image(x, y, w, h)?)),
        (None, Some(mask)) => each!(|x, y, w, h| {
            Layer::image(image.sub_image(x, y, w, h)?).mask(mask.sub_mask(x, y, w, h)?)
        }),
    }
    Ok(())
}
