//! The stack that draws need, measured on threads whose stack has been painted.

use crate::support::{dice::Dice, job::*, pixels::*, video::Shot};
use overblend::*;
use std::{ffi::c_void, mem::MaybeUninit, ptr};

/// The manual's figure for an optimised build.
const LIMIT: usize = 32 << 10;

const PAINT: u8 = 0xa5;

/// The address at which the stack of a call from here would start.
#[inline(never)]
fn stack_pointer() -> usize {
    let local = 0u8;
    std::hint::black_box(&raw const local).addr()
}

/// The lowest address that a thread which does `work` writes on its stack.
fn lowest_address(mut work: &mut (dyn FnMut() + Send)) -> usize {
    extern "C" fn start(work: *mut c_void) -> *mut c_void {
        // SAFETY: it is the reference below, which lasts until this thread has been joined.
        unsafe { (*work.cast::<&mut (dyn FnMut() + Send)>())() };
        ptr::null_mut()
    }

    let mut memory = vec![PAINT; 320 << 10];
    let aligned = memory.as_ptr().align_offset(1 << 16);
    let stack = &mut memory[aligned..][..256 << 10];
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each call gets what the one before has made, and the stack outlasts the thread.
    unsafe {
        assert_eq!(libc::pthread_attr_init(attributes.as_mut_ptr()), 0);
        assert_eq!(
            libc::pthread_attr_setstack(
                attributes.as_mut_ptr(),
                stack.as_mut_ptr().cast(),
                stack.len()
            ),
            0
        );
        assert_eq!(
            libc::pthread_create(
                thread.as_mut_ptr(),
                attributes.as_ptr(),
                start,
                (&raw mut work).cast()
            ),
            0
        );
        assert_eq!(libc::pthread_join(thread.assume_init(), ptr::null_mut()), 0);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    stack.as_ptr().addr() + stack.iter().position(|&byte| byte != PAINT).unwrap()
}

/// Every way to draw on `format`: each class of source, operator and pair of masks. Returns where
/// the stack of those draws starts.
fn draw_all(
    format: Format,
    backend: Backend,
    art: &[u8],
    pixels: &mut [u8],
) -> Result<usize, Error> {
    // One more pixel than the largest block, so that the most memory is taken.
    const WIDTH: u32 = 257;
    let mut frame = ImageMut::new(pixels, WIDTH, 1, format)?.with_backend(backend);
    let image = |format| Image::new(art, WIDTH, 1, format);
    let others = [
        srgb(Layout::Rgb8, Alpha::Opaque),
        linear(Layout::Rgb565, Alpha::Opaque),
        linear(Layout::RgbaF32, Alpha::Straight),
    ];
    let sources = [format, Format::new(Layout::Rgba8, Alpha::Straight, format.transfer())]
        .into_iter()
        .chain(others);
    let masks = [
        None,
        Some(MaskLayout::A8),
        Some(MaskLayout::A1Lsb),
        Some(MaskLayout::Rgba8),
        Some(MaskLayout::Luminance),
        Some(MaskLayout::Alpha),
    ];
    let mut dice = Dice::seeded(1);
    for source in sources
        .map(|format| image(format).map(Layer::image))
        .chain([Ok(Layer::solid(Color::WHITE))])
    {
        let source = source?;
        for (mask, coverage) in
            masks.into_iter().flat_map(|mask| masks.map(|coverage| (mask, coverage)))
        {
            let view =
                |layout| mask_view(layout, &art[..mask_row_size(layout, WIDTH as usize)], WIDTH, 1);
            let layer = coverage
                .map(view)
                .into_iter()
                .fold(mask.map(view).into_iter().fold(source, Layer::mask), Layer::coverage);
            let (op, layer) = (
                any_op(&mut dice),
                dice.pick(&[layer, layer, layer.dither(), layer.screen_door(), layer.opacity(0.5)]),
            );
            frame.composite(op, layer.at(0, 0).unbounded())?;
            frame
                .composite(dice.pick(&[Op::SrcOver, Op::Plus, Op::Overlay]), layer.keep_alpha())?;
        }
        for op in [Op::Src, Op::SrcOver, Op::Plus, Op::Hue] {
            let weights = mask_view(MaskLayout::A1Lsb, &art[..33], WIDTH, 1);
            frame.composite(op, source.mask(weights).coverage(Mask::rgba8(art, WIDTH, 1)?))?;
        }
        frame.render(&Expr::from(source).xor(source).over(Expr::destination()))?;
    }
    frame.cross_dissolve(image(format)?, image(format)?, 0.5)?;
    frame.cross_dissolve(image(format)?, image(others[0])?, 0.5)?;
    frame.darken(2.0)?;
    frame.dissolve(0.5)?;
    for &alpha in Alpha::ALL {
        frame.convert_in_place(srgb(format.layout(), alpha))?;
    }
    Ok(stack_pointer())
}

#[test]
fn no_draw_needs_more_stack_than_the_manual_says() {
    // Some weights are full and some are not, so that stray masks take both their ways.
    let art: Vec<u8> = (0..16 * 257).map(|i| if i % 64 < 32 { 255 } else { 60 }).collect();
    let (mut pixels, mut top, mut most) = (art.clone(), 0, 0);
    for format in all_formats() {
        for backend in Backend::available() {
            let lowest =
                lowest_address(&mut || top = draw_all(format, backend, &art, &mut pixels).unwrap());
            let needed = top - lowest;
            assert!(needed <= LIMIT, "{needed} bytes on {format} with {backend}");
            most = most.max(needed);
        }
    }
    println!("most stack: {most} bytes");
    assert!(most > 8 << 10, "the measure must see the blocks of the floats space");
}

#[test]
fn nor_does_any_on_video() {
    let (mut dice, mut top) = (Dice::seeded(3), 0);
    let shots: Vec<_> = (0..600).map(|_| Shot::any(&mut dice)).collect();
    let lowest = lowest_address(&mut || {
        top = stack_pointer();
        for (shot, backend) in
            shots.iter().flat_map(|shot| Backend::available().map(move |backend| (shot, backend)))
        {
            shot.run(backend);
        }
    });
    println!("most stack on video: {} bytes", top - lowest);
    assert!((12 << 10..=LIMIT).contains(&(top - lowest)), "{} bytes", top - lowest);
}
