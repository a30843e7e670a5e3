//! Threads change nothing but the time.

use crate::{
    helpers::*,
    support::{dice::Dice, job::*, pixels::*, tree::*},
};
use overblend::*;

const SIZE: (usize, usize) = (523, 389);

#[test]
fn every_thread_count_gives_the_serial_bytes() {
    let pools = [1, 2, 5]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    check(12, |dice| {
        let (format, op) = (any_format(dice), any_op(dice));
        let source = |dice: &mut Dice, width, height| {
            let recipe = Recipe { screen_door: dice.one_in(2), ..Recipe::any(dice, format) };
            Source::new(dice, recipe, width, height)
        };
        let tree = Tree::grow(
            dice,
            &Grammar {
                op: &|_| Op::SrcOver,
                source: &source,
                largest_factor: 1.0,
                has_options: true,
            },
            20,
            SIZE,
        );
        let scene = Scene {
            format,
            width: SIZE.0,
            height: SIZE.1,
            dst: any_pixels(dice, format.layout(), SIZE.0 * SIZE.1),
            tree,
        };
        let source = source(dice, 500, 350);
        let layer = source.layer().at(dice.pick(&[-7, 31]), dice.pick(&[-3, 45]));
        let layer = if dice.one_in(2) { layer.unbounded() } else { layer };
        let pixels = any_pixels(dice, Layout::Rgba8, SIZE.0 * SIZE.1);
        let other = Image::new(&pixels, SIZE.0 as u32, SIZE.1 as u32, PNG).unwrap();

        let serial = [
            scene.render(Backend::best()),
            scene.draw(|mut image| image.composite(op, layer).unwrap()),
            scene.draw(|mut image| image.convert_from(other).unwrap()),
        ];
        for pool in &pools {
            let parallel = pool.install(|| {
                [
                    scene.draw(|mut image| image.par_render(&scene.tree.expr()).unwrap()),
                    scene.draw(|mut image| image.par_composite(op, layer).unwrap()),
                    scene.draw(|mut image| image.par_convert_from(other).unwrap()),
                ]
            });
            assert!(parallel == serial, "{} threads", pool.current_num_threads());
        }
    });
}

#[test]
fn small_images_work_too() {
    let layer = Layer::solid([9, 8, 7, 255]);
    assert_eq!(
        on_pixel(PNG, [0u8; 4], |image| image.par_composite(Op::SrcOver, layer)),
        [9, 8, 7, 255]
    );
    assert_eq!(on_pixel(PNG, [0u8; 4], |image| image.par_render(&layer.into())), [9, 8, 7, 255]);
}
