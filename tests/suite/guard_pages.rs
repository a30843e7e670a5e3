//! Buffers flush against pages that fault when they are touched.

use crate::{
    equivalence::kernel_families,
    helpers::*,
    support::{dice::Dice, job::*, patch::Patch, pixels::*, video::*},
};
use overblend::{video::*, *};
use std::{ptr, slice};

/// Through two of the floats space's largest blocks.
const LONGEST: usize = 2 * 256 + 1;

/// Pages from the operating system.
struct Pages {
    start: *mut u8,
    len: usize,
}

fn page_size() -> usize {
    // SAFETY: `sysconf` only reads a setting.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

impl Pages {
    fn new(count: usize) -> Self {
        let (len, access) = (count * page_size(), libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: an anonymous mapping at an address of the system's choice touches nothing else.
        let start = unsafe {
            libc::mmap(ptr::null_mut(), len, access, libc::MAP_PRIVATE | libc::MAP_ANON, -1, 0)
        };
        assert_ne!(start, libc::MAP_FAILED);
        Self { start: start.cast(), len }
    }

    /// Room for the longest row, between two pages that cannot be read.
    fn guarded() -> Self {
        let count = (16 * LONGEST).div_ceil(page_size()) + 2;
        let pages = Self::new(count);
        pages.protect(0, libc::PROT_NONE);
        pages.protect(count - 1, libc::PROT_NONE);
        pages
    }

    fn protect(&self, page: usize, access: libc::c_int) {
        assert!((page + 1) * page_size() <= self.len);
        let start = self.start.wrapping_add(page * page_size());
        // SAFETY: the page is part of this mapping.
        let status = unsafe { libc::mprotect(start.cast(), page_size(), access) };
        assert_eq!(status, 0);
    }

    /// All but the first and last page.
    fn inner(&mut self) -> &mut [u8] {
        // SAFETY: those pages are mapped, readable and borrowed from `self`. Writing to one that
        // is read-only faults, which is how these tests fail.
        unsafe {
            slice::from_raw_parts_mut(self.start.add(page_size()), self.len - 2 * page_size())
        }
    }

    /// A copy of `bytes` that touches the first or the last page.
    fn flush(&mut self, bytes: &[u8], at_end: bool) -> &mut [u8] {
        let inner = self.inner();
        let start = if at_end { inner.len() - bytes.len() } else { 0 };
        let copy = &mut inner[start..][..bytes.len()];
        copy.copy_from_slice(bytes);
        copy
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the mapping is this value's own, and no borrow of it is left.
        unsafe { libc::munmap(self.start.cast(), self.len) };
    }
}

#[test]
fn rows_are_never_overrun() {
    let [mut dst, mut pixels, mut mask, mut coverage] = [(); 4].map(|()| Pages::guarded());
    for (op, format, recipe) in kernel_families() {
        let longest = Job::new(&mut Dice::seeded(6), op, format, recipe, LONGEST);
        let (expected, mut job) = (longest.run(Backend::SCALAR), longest.clone());
        for len in (0..=LONGEST).rev() {
            job.source.width = len as u32;
            job.dst.truncate(len * format.bytes_per_pixel());
            job.source.pixels.truncate(len * longest.source.pixels.len() / LONGEST);
            job.source.mask.truncate(recipe.mask.map_or(0, |layout| mask_row_size(layout, len)));
            job.source
                .coverage
                .truncate(recipe.coverage.map_or(0, |layout| mask_row_size(layout, len)));
            // Long rows show nothing new of those that take a pixel at a time. The portable one
            // does, unless it is the best.
            let has_vectors = |backend: Backend| {
                backend == Backend::best() || !matches!(backend.name(), "scalar" | "portable")
            };
            let backends =
                Backend::available().filter(|&backend| has_vectors(backend) || len <= 64);
            for (backend, at_end) in
                backends.flat_map(|backend| [(backend, false), (backend, true)])
            {
                let Source { pixels: p, mask: m, coverage: c, .. } = &job.source;
                let inputs =
                    [&*pixels.flush(p, at_end), mask.flush(m, at_end), coverage.flush(c, at_end)];
                let row = dst.flush(&job.dst, at_end);
                job.blend(backend, row, inputs);
                assert!(
                    with_plain_nans(format.layout(), row.to_vec()) == expected[..row.len()],
                    "{backend}, {len} of {format}"
                );
            }
        }
    }
}

#[test]
fn rectangles_are_never_overrun() {
    let [mut dst, mut pixels, mut mask, mut coverage] = [(); 4].map(|()| Pages::guarded());
    let mut dice = Dice::seeded(12);
    for (op, format, recipe) in kernel_families() {
        for width in (1..=35).chain([63, 65, 70]) {
            let patch = Patch::new(&mut dice, op, format, recipe, (width, 1 + width % 5));
            let expected = patch.expected();
            let Source { pixels: p, mask: m, coverage: c, .. } = &patch.source;
            for (backend, at_end) in
                Backend::available().flat_map(|backend| [(backend, false), (backend, true)])
            {
                let inputs =
                    [&*pixels.flush(p, at_end), mask.flush(m, at_end), coverage.flush(c, at_end)];
                let rows = dst.flush(&patch.dst, at_end);
                patch.draw(backend, rows, patch.source.layer_in(inputs), patch.height);
                patch.assert_is(&expected, backend, rows.to_vec());
            }
        }
    }
}

#[test]
fn expressions_never_overrun() {
    let [mut dst, mut src] = [(); 2].map(|()| Pages::guarded());
    for format in [PNG, FLOATS, linear(Layout::Rgb8, Alpha::Opaque)] {
        let art = any_pixels(&mut Dice::seeded(7), format.layout(), LONGEST);
        for (len, at_end) in (0..=LONGEST).flat_map(|len| [(len, false), (len, true)]) {
            let art = &art[..len * format.bytes_per_pixel()];
            let expr =
                Expr::from(row_image(src.flush(art, at_end), format)).over(Expr::destination());
            let mut results = Backend::available().map(|backend| {
                let row = dst.flush(art, at_end);
                ImageMut::new(row, len as u32, 1, format)
                    .unwrap()
                    .with_backend(backend)
                    .render(&expr)
                    .unwrap();
                with_plain_nans(format.layout(), row.to_vec())
            });
            let expected = results.next().unwrap();
            assert!(results.all(|result| result == expected));
        }
    }
}

/// Another thread may own what is beside a row, so it must not be written even with its own
/// value. Here the first row ends at a read-only page, and the second starts after it.
#[test]
fn padding_and_clipped_pixels_are_never_written() {
    let mut pages = Pages::new(5);
    pages.protect(2, libc::PROT_READ);
    for (op, format, recipe) in kernel_families() {
        for (len, backend) in
            (1..=35).flat_map(|len| Backend::available().map(move |backend| (len, backend)))
        {
            let source = Source::new(&mut Dice::seeded(8), recipe, len, 2);
            let row = len * format.bytes_per_pixel();
            let (bytes, stride) = (&mut pages.inner()[page_size() - row..], page_size() + row);
            // The view is wider than the layer, so clipped pixels lie in the read-only page too.
            let mut wide = ImageMut::with_stride(bytes, len as u32 + 20, 2, stride, format)
                .unwrap()
                .with_backend(backend);
            wide.composite(op, source.layer()).unwrap();
            let mut exact = wide.sub_image(0, 0, len as u32, 2).unwrap();
            exact.composite(op, source.layer().at(1, 0).unbounded()).unwrap();
            exact.dissolve(0.5).unwrap();
            exact.convert_in_place(format).unwrap();
            exact.render(&Color::WHITE.into()).unwrap();
            let white = convert_row(backend, STRAIGHT, format, &vec![255; 4 * len]);
            assert_eq!([&bytes[..row], &bytes[stride..][..row]], [&white, &white]);
        }
    }
}

#[test]
fn an_expression_touches_only_what_it_can_change() {
    // Each row is a page, and those between the sprites cannot even be read.
    let (width, mut pages) = (page_size() as u32 / 4, Pages::new(42));
    (0..42)
        .filter(|page| ![1, 2, 39, 40].contains(page))
        .for_each(|page| pages.protect(page, libc::PROT_NONE));
    let sprite = |x, y| Expr::from(Layer::rectangle([9, 99, 199, 128], 20, 2).at(x, y));
    let (far_apart, fill) = (|| sprite(0, 0).xor(sprite(900, 38)), || Expr::from(Color::WHITE));
    let groups = [
        sprite(0, 0).xor(sprite(5, 0)),
        far_apart(),
        far_apart().dissolve(0.5),
        fill().inside(sprite(0, 38)),
        fill().inside(far_apart().darken(0.5)),
        far_apart().apply(Op::DstIn, fill().xor(sprite(0, 0))),
        fill().atop(far_apart()).outside(sprite(3, 0)),
        far_apart().arithmetic(fill(), [1.0, 0.5, 0.0, 0.0]),
    ];
    let frame = &mut ImageMut::new(pages.inner(), width, 40, PREMULTIPLIED).unwrap();
    for group in groups {
        frame.render(&group.clone().over(Expr::destination())).unwrap();
        frame.render(&Expr::destination().over(group.clone())).unwrap();
        frame.render(&group.clone().apply(Op::Multiply, group.plus(Expr::destination()))).unwrap();
    }
    assert_ne!(frame.row_mut(39).unwrap()[4 * 900..][..4], [0; 4]);
}

#[test]
fn the_planes_of_video_are_never_overrun() {
    let pages = std::cell::RefCell::new([(); 7].map(|()| Pages::guarded()));
    check(1500, |dice| {
        let (shot, at_end, pages) = (Shot::any(dice), dice.one_in(2), &mut *pages.borrow_mut());
        let inputs: Vec<&[u8]> = match &shot.top {
            Top::Layer(source) => vec![&source.pixels, &source.mask, &source.coverage],
            Top::Frame(top, _) => top.all.iter().map(|(bytes, _)| &bytes[..]).collect(),
        };
        if inputs.iter().any(|bytes| bytes.len() > 16 * LONGEST) {
            return;
        }
        let (expected, (own, others)) = (shot.run(Backend::SCALAR), pages.split_at_mut(3));
        let inputs: Vec<&[u8]> = others
            .iter_mut()
            .zip(inputs)
            .map(|(pages, bytes)| &*pages.flush(bytes, at_end))
            .collect();
        let (&Planes { format, width, height, ref all }, (x, y)) = (&shot.below, shot.at);
        for backend in Backend::available() {
            let mut planes: Vec<_> = own
                .iter_mut()
                .zip(all)
                .map(|(pages, (bytes, stride))| (pages.flush(bytes, at_end), *stride))
                .collect();
            let views = planes.iter_mut().map(|(bytes, stride)| (&mut **bytes, *stride));
            let mut frame =
                FrameMut::new(views, width, height, format).unwrap().with_backend(backend);
            match &shot.top {
                Top::Layer(source) => {
                    frame.draw(source.layer_in([inputs[0], inputs[1], inputs[2]]).at(x, y))
                }
                Top::Frame(top, opacity) => {
                    let mut strided =
                        inputs.iter().zip(&top.all).map(|(&bytes, (_, stride))| (bytes, *stride));
                    let over =
                        Frame::new(strided.by_ref().take(all.len()), top.width, top.height, format)
                            .unwrap();
                    let over = strided.fold(over, |over, (alpha, stride)| {
                        over.with_alpha(alpha, stride).unwrap()
                    });
                    frame.draw_frame(&over, x, y, *opacity)
                }
            }
            .unwrap();
            assert!(
                planes.iter().zip(&expected.all).all(|(got, expected)| *got.0 == expected.0),
                "{backend}"
            );
        }
    });
}

#[test]
fn video_beside_a_layer_is_never_written() {
    // Each plane's first row starts in a page that is read-only, and ends in one.
    let mut pages = [(); 3].map(|()| Pages::new(5));
    let (page, format) = (page_size(), FrameFormat::new(FrameLayout::Yuv444p));
    pages
        .iter()
        .for_each(|pages| [1, 3].into_iter().for_each(|page| pages.protect(page, libc::PROT_READ)));
    for (backend, left) in Backend::available().flat_map(|backend| [(backend, 1), (backend, 64)]) {
        let planes = pages.iter_mut().map(|pages| (&mut pages.inner()[page - left..], 2 * page));
        let mut frame =
            FrameMut::new(planes, 2 * page as u32, 1, format).unwrap().with_backend(backend);
        for (x, width) in [(left, page), (left, 3), (left + page - 3, 3)] {
            frame.draw(Layer::rectangle(Color::WHITE, width as u32, 1).at(x as i32, 0)).unwrap();
        }
    }
    assert_eq!(
        [page - 1, page, 2 * page - 1, 2 * page].map(|x| pages[0].inner()[x]),
        [0, 235, 235, 0]
    );
}
