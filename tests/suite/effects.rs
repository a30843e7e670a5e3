//! Masks, coverage, unbounded layers, colour keys and screen doors, by example.

use crate::{helpers::*, support::pixels::*};
use overblend::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn draw<const N: usize>(op: Op, dst: [u8; 4], layer: Layer<'_>) -> [[u8; 4]; N] {
    let mut row = [dst; N];
    ImageMut::new(&mut row, N as u32, 1, PREMULTIPLIED).unwrap().composite(op, layer).unwrap();
    row
}

#[test]
fn a_mask_scales_the_source_and_coverage_mixes_the_result() {
    let weights = Mask::a8(&[0, 51, 255], 3, 1).unwrap();
    assert_eq!(
        draw(Op::Src, BLUE, Layer::solid(RED).mask(weights)),
        [[0; 4], [51, 0, 0, 51], RED, BLUE]
    );
    assert_eq!(
        draw(Op::Src, BLUE, Layer::solid(RED).coverage(weights)),
        [BLUE, [51, 0, 204, 255], RED, BLUE]
    );
}

#[test]
fn a_per_channel_mask_gives_each_channel_its_own_alpha() {
    let text = Layer::solid(Color::BLACK).mask(Mask::rgb8(&[255, 102, 0], 1, 1).unwrap());
    assert_eq!(draw(Op::SrcOver, [255; 4], text), [[0, 153, 255, 255]]);
    let glass = Layer::solid(Color::WHITE).mask(Mask::rgba8(&[255, 102, 0, 51], 1, 1).unwrap());
    assert_eq!(draw(Op::SrcOver, [0; 4], glass), [[255, 102, 0, 51]]);
}

#[test]
fn a_1_bit_mask_starts_at_the_highest_bit() {
    let layer = Layer::solid(RED).mask(Mask::a1(&[0b1010_0000], 3, 1).unwrap());
    assert_eq!(draw(Op::SrcOver, BLUE, layer), [RED, BLUE, RED]);
}

#[test]
fn only_an_unbounded_layer_reaches_outside_its_rectangle() {
    let layer = Layer::rectangle(RED, 1, 1).at(1, 0);
    assert_eq!(draw(Op::SrcIn, BLUE, layer), [BLUE, RED, BLUE]);
    assert_eq!(draw(Op::SrcIn, BLUE, layer.unbounded()), [[0; 4], RED, [0; 4]]);
    assert_eq!(draw(Op::SrcIn, BLUE, layer.at(-9, 0).unbounded()), [[0; 4]; 3]);
    assert_eq!(draw(Op::SrcOver, BLUE, layer.unbounded()), [BLUE, RED, BLUE]);
}

#[test]
fn an_opaque_format_ignores_its_alpha_byte_and_shows_translucency_over_black() {
    let screen = linear(Layout::Bgra8, Alpha::Opaque);
    let draw = |op, color: [u8; 4]| {
        on_pixel(screen, [10u8, 20, 30, 0], |image| image.composite(op, Layer::solid(color)))
    };
    assert_eq!(draw(Op::SrcOver, [0; 4]), [10, 20, 30, 255]);
    assert_eq!(draw(Op::DstOver, RED), [10, 20, 30, 255]);
    assert_eq!(draw(Op::Src, [255, 0, 0, 51]), [0, 0, 51, 255]);
}

#[test]
fn a_colour_key_cuts_out_one_stored_colour_in_every_format() {
    let key = [255, 0, 255, 255];
    let art: Vec<u8> = [key, RED].repeat(10).concat();
    for format in all_formats().into_iter().filter(|format| format.layout() != Layout::A8) {
        let sprite = convert_row(
            Backend::best(),
            Format::new(Layout::Rgba8, Alpha::Straight, format.transfer()),
            format,
            &art,
        );
        let row: [_; 20] =
            draw(Op::Src, BLUE, Layer::image(row_image(&sprite, format)).color_key(key));
        assert!(row.chunks(2).all(|pair| pair[0] == [0; 4] && pair[1][3] == 255), "{format}");
    }
}

#[test]
fn a_colour_key_ignores_alpha_and_near_misses() {
    let sprite = [[9u8, 8, 7, 40], [9, 8, 6, 255]];
    let layer = Layer::image(row_image(&sprite, STRAIGHT)).color_key([9, 8, 7, 0]);
    assert_eq!(draw(Op::SrcOver, BLUE, layer), [BLUE, sprite[1]]);
}

fn screen_door(layer: Layer<'_>) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; 32 * 32];
    ImageMut::new(&mut pixels, 32, 32, STRAIGHT)
        .unwrap()
        .composite(Op::SrcOver, layer.screen_door())
        .unwrap();
    pixels
}

#[test]
fn a_screen_door_covers_as_much_as_its_alpha() {
    for alpha in 0..=255 {
        let pixels = screen_door(Layer::solid([10, 200, 30, alpha]));
        assert!(pixels.iter().all(|pixel| [[0; 4], [10, 200, 30, 255]].contains(pixel)));
        let share = pixels.iter().filter(|pixel| pixel[3] == 255).count() as f64 / 1024.0;
        assert!((share - f64::from(alpha) / 255.0).abs() <= 1.0 / 512.0, "alpha {alpha}");
    }
}

#[test]
fn a_screen_door_is_open_at_exactly_its_threshold() {
    assert!(
        screen_door(Layer::solid(RED).opacity(1.0 / 512.0)).iter().all(|pixel| *pixel == [0; 4])
    );
}

#[test]
fn a_screen_door_is_ordered_and_anchored_to_the_destination() {
    let half = screen_door(Layer::solid(RED).opacity(0.5));
    assert!(
        half.iter().enumerate().all(|(i, pixel)| (*pixel == RED) == ((i % 32 + i / 32) % 2 == 0))
    );

    let whole = screen_door(Layer::solid(RED).opacity(0.3));
    assert_eq!(screen_door(Layer::rectangle(RED, 50, 50).opacity(0.3).at(-3, -5)), whole);
    let mut row = [[0u8; 4]; 20];
    Blender::new(Op::SrcOver, STRAIGHT, STRAIGHT)
        .span(&mut row, Span::solid(RED).opacity(0.3).screen_door(5, 7))
        .unwrap();
    assert_eq!(row, whole[7 * 32 + 5..][..20]);

    let mut pixels = vec![[0u8; 4]; 32 * 32];
    let mut image = ImageMut::new(&mut pixels, 32, 32, STRAIGHT).unwrap();
    for (_, mut band) in image.sub_image(5, 3, 20, 9).unwrap().bands(2).unwrap() {
        band.composite(Op::SrcOver, Layer::solid(RED).opacity(0.3).screen_door()).unwrap();
    }
    assert!((3..12).all(|y| pixels[y * 32..][5..25] == whole[y * 32..][5..25]));
}

#[test]
fn a_blender_takes_colours_of_every_depth() {
    let over = Blender::new(Op::SrcOver, PREMULTIPLIED, PREMULTIPLIED);
    for red in
        [Color::from(RED), Color::rgba16(65535, 0, 0, 65535), Color::rgba_f32(1.0, 0.0, 0.0, 1.0)]
    {
        let mut row = [BLUE; 2];
        over.solid(&mut row[..1], red).unwrap();
        over.solid_masked(&mut row[1..], red, &[51]).unwrap();
        assert_eq!(row, [RED, [51, 0, 204, 255]]);
    }
}
