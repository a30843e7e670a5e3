//! What is allocated, by a counting allocator.

use crate::{
    helpers::*,
    support::{job::Job, video::Shot},
};
use overblend::{Backend, Color, Expr, Image, ImageMut, Layer, Op};
use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes unchanged to the system allocator, and the counter never allocates.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get().wrapping_add(layout.size()));
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn bytes_allocated(work: impl FnOnce()) -> usize {
    let before = ALLOCATED.get();
    work();
    ALLOCATED.get().wrapping_sub(before)
}

#[test]
fn blending_never_allocates() {
    check(1000, |dice| {
        let job = Job::any(dice);
        let (mut dst, source) = (job.dst.clone(), &job.source);
        let allocated = bytes_allocated(|| {
            job.blend(Backend::best(), &mut dst, [&source.pixels, &source.mask, &source.coverage]);
            let mut image = ImageMut::new(&mut dst, source.width, 1, job.format).unwrap();
            image.composite(job.op, source.layer().at(1, 0).unbounded()).unwrap();
            image.darken(0.5).unwrap();
            image.convert_in_place(job.format).unwrap();
            let other = row_image(&job.dst, job.format);
            image.cross_dissolve(other, other, 0.5).unwrap();
        });
        assert_eq!(allocated, 0);
    });
}

#[test]
fn nor_does_drawing_on_video() {
    check(500, |dice| {
        let shot = Shot::any(dice);
        let mut planes = shot.below.clone();
        assert_eq!(bytes_allocated(|| shot.draw(&mut planes.frame_mut())), 0);
    });
}

#[test]
fn rendering_takes_the_same_memory_at_any_size() {
    let allocated_at = |side: u32| {
        let art = vec![0x8040_2010u32; (side * side) as usize];
        let mut pixels = vec![0u32; (side * side) as usize];
        let art = Image::new(&art, side, side, PNG).unwrap();
        let dots = (0..500)
            .map(|i| (Op::SrcOver, Layer::rectangle(Color::WHITE, 3, 3).at(i * 37 % 1000, i * 2)));
        let expr = Expr::from(art).xor(art).over(Expr::destination()).stack(dots);
        bytes_allocated(|| {
            ImageMut::new(&mut pixels, side, side, PNG).unwrap().render(&expr).unwrap()
        })
    };
    assert!(allocated_at(8) > 0);
    assert_eq!(allocated_at(8), allocated_at(1500));
}
