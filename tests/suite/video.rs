//! Drawing on frames of video.

use crate::{
    helpers::*,
    oracle::{storage, video as oracle},
    support::{dice::Dice, job::*, pixels::*, video::*},
};
use overblend::{video::*, *};
use std::cell::Cell;

/// Each channel and place of a sample.
fn samples(planes: &Planes) -> Vec<(usize, usize, usize)> {
    let of_channel = |channel: usize| {
        let (width, height, _) =
            planes.format.layout.plane(channel.min(1), planes.width, planes.height);
        (0..height as usize).flat_map(move |y| (0..width as usize).map(move |x| (channel, x, y)))
    };
    (0..3).flat_map(of_channel).collect()
}

#[test]
fn back_ends_agree_on_video() {
    check(3000, |dice| Shot::any(dice).assert_back_ends_agree());
}

#[test]
fn every_sample_is_within_a_code_and_the_rest_keep_their_bits() {
    let worst = Cell::new(0f64);
    check(3000, |dice| {
        let mut shot = Shot::any(dice);
        if let Top::Layer(source) = &mut shot.top
            && let Content::Pixels(format) = source.recipe.content
        {
            let valid =
                storage::valid_pixels(dice, format, (source.width * source.height) as usize);
            let clear = source.pixels.iter().rev().take_while(|&&byte| byte == 0).count();
            let len = valid.len() - clear + clear % format.bytes_per_pixel();
            source.pixels[..len].copy_from_slice(&valid[..len]);
        }
        let (got, mut expected) = (shot.run(Backend::best()), shot.below.clone());
        for (channel, x, y) in samples(&got) {
            let (exact, alpha) = oracle::sample(&shot, channel, x, y);
            let error = (oracle::code(&got, channel, x, y) - exact).abs();
            assert!(error < 0.85, "{error} off in {channel} at ({x}, {y}): {}", shot.describe());
            worst.set(worst.get().max(error));
            if alpha > 0.0 {
                let ((plane, at), size) =
                    (oracle::place(&got, channel, x, y), oracle::sample_size(got.format.layout));
                expected.all[plane].0[at..at + size]
                    .copy_from_slice(&got.all[plane].0[at..at + size]);
            }
        }
        assert!(
            got == expected,
            "a sample with no alpha, or a gap, has changed: {}",
            shot.describe()
        );
    });
    println!("worst error on video: {:.3}", worst.get());
}

#[test]
fn opaque_colors_give_their_nearest_codes() {
    check(6000, |dice| {
        let (format, [r, g, b, _]) = (any_frame_format(dice), dice.word().to_le_bytes());
        let (full, gray) = (Mask::a1(&[255; 4], 4, 4).unwrap(), dice.pick(&[0, 255]));
        let art = [[gray, gray, gray, 255]; 16];
        let image = Image::new(&art, 4, 4, dice.pick(&[STRAIGHT, PREMULTIPLIED, PNG])).unwrap();
        let (solid, rgb) = (Layer::solid([r, g, b, 255]), [r, g, b]);
        let ways = [
            (solid, rgb),
            (solid.mask(full), rgb),
            (image.into(), [gray; 3]),
            (Layer::image(image).mask(full), [gray; 3]),
        ];
        let ((layer, rgb), mut planes) =
            (dice.pick(&ways), Planes::new(dice, format, (4, 4), false));
        planes.frame_mut().draw(layer).unwrap();
        let exact = oracle::encode(format, rgb.map(|code| f64::from(code) / 255.0));
        for (channel, x, y) in samples(&planes) {
            let got = oracle::code(&planes, channel, x, y);
            assert!(
                (got - exact[channel]).abs() < 0.5 + 1e-9,
                "{got} for {exact:?}: {layer:?} on {format}"
            );
        }
    });
}

const YUV: FrameFormat = FrameFormat::new(FrameLayout::Yuv420p);

fn on_black(layer: Layer<'_>) -> Vec<u8> {
    let mut samples = [[16u8; 16].as_slice(), &[128; 8]].concat();
    FrameMut::packed(&mut samples, 4, 4, YUV).unwrap().draw(layer).unwrap();
    samples
}

#[test]
fn known_values_on_black() {
    for (color, luma) in [([255u8; 4], 235), ([255, 0, 0, 128], 39)] {
        assert_eq!(on_black(Layer::solid(color))[0], luma);
        assert_eq!(on_black(Image::new(&[color; 16], 4, 4, PNG).unwrap().into())[0], luma);
    }
}

#[test]
fn transparent_pixels_leave_no_fringe() {
    let art = [[255u8; 4], [0, 255, 0, 0]].repeat(8);
    assert_eq!(on_black(Image::new(&art, 4, 4, PNG).unwrap().into())[16..], [128; 8]);
}

#[test]
fn a_clip_a_key_and_the_screen_door_cut_the_layer() {
    let (white, art) = (Layer::solid(Color::WHITE), [[255u8; 4], [0, 255, 0, 255]].repeat(8));
    assert_eq!(
        on_black(white.clip(Mask::a8(&[0, 255, 255], 3, 1).unwrap())),
        on_black(Layer::rectangle(Color::WHITE, 2, 1).at(1, 0))
    );
    let keyed = Layer::image(Image::new(&art, 4, 4, PNG).unwrap()).color_key([0, 255, 0, 255]);
    assert_eq!(on_black(keyed), on_black(white.mask(Mask::a8(&[255, 0].repeat(8), 4, 4).unwrap())));
    assert_eq!(
        on_black(white.opacity(0.5).screen_door())[..8],
        [235, 16, 235, 16, 16, 235, 16, 235]
    );
}

#[test]
fn an_opaque_frame_is_copied_and_a_clear_one_changes_nothing() {
    check(300, |dice| {
        let format = any_frame_format(dice);
        let [top, below] = [(); 2].map(|()| Planes::new(dice, format, (35, 3), false));
        let shot = |opacity| Shot {
            below: below.clone(),
            top: Top::Frame(top.clone(), opacity),
            at: (0, 0),
        };
        assert_eq!(shot(0.0).run(Backend::best()), below);
        let copy = shot(1.0).run(Backend::best());
        for (channel, x, y) in samples(&top) {
            assert_eq!(oracle::code(&copy, channel, x, y), oracle::code(&top, channel, x, y));
        }
    });
}

#[test]
fn far_offsets_and_empty_frames_draw_nothing() {
    let mut planes = Planes::new(&mut Dice::seeded(1), YUV, (5, 5), false);
    let before = planes.clone();
    for far in [i32::MIN, i32::MAX - 1] {
        planes.frame_mut().draw(Layer::rectangle(Color::WHITE, 9, 9).at(far, 0)).unwrap();
        planes.frame_mut().draw_frame(&before.frame(), 0, far, 1.0).unwrap();
    }
    assert_eq!(planes, before);
    FrameMut::packed(&mut [0u8; 0], 0, 7, YUV).unwrap().draw(Color::WHITE.into()).unwrap();
}

#[test]
fn misuse_is_refused_before_anything_is_written() {
    let refused = |result: Result<(), Error>, kind, message: &str| {
        let error = result.unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (kind, message));
    };
    let (bytes, mut samples) = ([0u8; 24], [7u8; 24]);
    let plane = (&bytes[..], 4);
    refused(
        Frame::new([plane; 2], 4, 4, YUV).map(drop),
        ErrorKind::SizeMismatch,
        "yuv420p has 3 planes, but 2 were given",
    );
    refused(
        Frame::new([plane; 4], 4, 4, YUV).map(drop),
        ErrorKind::SizeMismatch,
        "yuv420p has 3 planes, but 4 were given",
    );
    let short = "2x2 pixels need 4 bytes, but the buffer has 3";
    refused(
        Frame::new([plane, plane, (&bytes[..3], 2)], 3, 3, YUV).map(drop),
        ErrorKind::BufferTooShort,
        short,
    );
    let short = "5x3 pixels need 27 bytes, but the buffer has 24";
    refused(Frame::packed(&bytes, 5, 3, YUV).map(drop), ErrorKind::BufferTooShort, short);
    let huge = Frame::packed(&bytes, u32::MAX, u32::MAX, FrameFormat::new(FrameLayout::P010le));
    assert_eq!(huge.unwrap_err().kind(), ErrorKind::SizeOverflow);
    let gray = Image::new(&bytes, 2, 2, linear(Layout::Gray8, Alpha::Opaque)).unwrap();
    let large = "the plane of chroma is 2x2, but must be 1x1";
    refused(Frame::from_planes([gray; 3], YUV).map(drop), ErrorKind::SizeMismatch, large);
    let narrow = "the plane of luma has 1-byte pixels, but must have 2-byte ones";
    refused(
        Frame::from_planes([gray; 2], FrameFormat::new(FrameLayout::P010le)).map(drop),
        ErrorKind::SizeMismatch,
        narrow,
    );

    let (mut frame, white) =
        (FrameMut::packed(&mut samples, 4, 4, YUV).unwrap(), Layer::solid(Color::WHITE));
    let options = [
        (white.mask(Mask::rgb8(&bytes, 1, 1).unwrap()), "a per-channel mask"),
        (white.dither(), "dithering"),
        (white.overlap(Overlap::Disjoint), "an overlap"),
        (white.blend(Op::Multiply), "a blend mode"),
        (white.keep_alpha(), "keep_alpha"),
        (white.unbounded(), "an unbounded layer"),
    ];
    for (layer, name) in options {
        refused(
            frame.draw(layer),
            ErrorKind::InvalidCombination,
            &format!("{name} has no meaning on video"),
        );
    }
    let top = |format| Frame::packed(&bytes, 4, 4, format).unwrap();
    let opacity = "opacity is 2, but must be from 0 to 1";
    refused(frame.draw(white.opacity(2.0)), ErrorKind::InvalidNumber, opacity);
    refused(frame.draw_frame(&top(YUV), 0, 0, 2.0), ErrorKind::InvalidNumber, opacity);
    let split = "a frame at (0, -1) would split the chroma samples of yuv420p; use even numbers";
    refused(frame.draw_frame(&top(YUV), 0, -1, 1.0), ErrorKind::InvalidCombination, split);
    let other =
        "a frame of yuv420p/bt709/full/left cannot be drawn on one of yuv420p/bt709/limited/left";
    refused(
        frame.draw_frame(&top(YUV.with_range(Range::Full)), 0, 0, 1.0),
        ErrorKind::InvalidCombination,
        other,
    );
    assert_eq!(samples, [7; 24]);
}
