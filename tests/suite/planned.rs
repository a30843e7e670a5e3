//! Kernels that are planned while compiling.

use crate::{
    helpers::*,
    support::{job::*, patch::Patch, pixels::*},
};
use overblend::{planned::Kernel, *};

const PANEL: Format = linear(Layout::Rgb565, Alpha::Opaque);
const TEXT: Kernel = Kernel::color(Op::SrcOver, PANEL).mask(MaskLayout::A8);
const SPRITE: Kernel = Kernel::image(Op::SrcOver, PANEL, STRAIGHT);

const TINTED: Kernel = SPRITE.tint();

/// It is a `const fn` all the same, so this is the plan that a constant would get.
fn kernel_for(op: Op, dst: Format, recipe: Recipe) -> Kernel {
    let mut kernel = match recipe.content {
        Content::Pixels(src) => Kernel::image(op, dst, src),
        Content::Solid(_) => Kernel::color(op, dst),
    };
    kernel = recipe.mask.into_iter().fold(kernel, Kernel::mask);
    kernel = recipe.coverage.into_iter().fold(kernel, Kernel::coverage);
    let options = [
        (recipe.key.is_some(), Kernel::color_key as fn(Kernel) -> Kernel),
        (recipe.screen_door, Kernel::screen_door),
        (recipe.dithers, Kernel::dither),
        (recipe.tint.is_some(), Kernel::tint),
        (recipe.keeps_alpha, Kernel::keep_alpha),
    ];
    kernel = options
        .into_iter()
        .filter(|&(is_set, _)| is_set)
        .fold(kernel, |kernel, (_, set)| set(kernel));
    kernel.opacity().overlap(recipe.overlap).blend(recipe.blend)
}

#[test]
fn a_kernel_gives_the_bytes_of_composite() {
    check(2500, |dice| {
        let mut patch = Patch::any(dice);
        if let Content::Solid(color) = &mut patch.source.recipe.content {
            let [r, g, b, a] = dice.word().to_le_bytes();
            *color = Color::rgba8(r, g, b, dice.pick(&[a, 255]));
            *color = dice.pick(&[*color, color.premultiplied()]);
        }
        // A kernel takes no tint that brightens.
        patch.source.recipe.tint = patch.source.recipe.tint.map(|_| any_color(dice));
        let Patch { op, format, stride, .. } = patch;
        let (width, height) = (patch.width as u32, patch.height as u32);
        let (mut kernel, mut layer) = (
            kernel_for(op, format, patch.source.recipe),
            patch.source.layer().at(dice.below(4) as i32 - 2, 0),
        );
        let clip = any_weights(dice, patch.width * patch.height);
        if dice.one_in(4) {
            (kernel, layer) =
                (kernel.clip(MaskLayout::A8), layer.clip(Mask::a8(&clip, width, height).unwrap()));
        }
        let draw = |backend, draw: &dyn Fn(&mut ImageMut<'_>) -> Result<(), Error>| {
            let mut pixels = patch.dst.clone();
            draw(
                &mut ImageMut::with_stride(&mut pixels, width, height, stride, format)
                    .unwrap()
                    .with_backend(backend),
            )
            .unwrap();
            with_plain_nans(format.layout(), pixels)
        };
        let expected = draw(Backend::best(), &|image| image.composite(op, layer));
        for backend in Backend::available() {
            assert!(
                draw(backend, &|image| kernel.draw(image, layer)) == expected,
                "{backend}: {kernel:?} {layer:?}"
            );
        }
    });
}

#[test]
fn constants_draw_layers_and_rows() {
    let (glyph, art) = (Mask::a8(&[255, 128, 0], 3, 1).unwrap(), [[0u8, 0, 255, 128]; 3]);
    let (mut planned, mut in_rows) = ([0x07e0u16; 3], [0x07e0u16; 3]);
    let mut frame = ImageMut::new(&mut planned, 3, 1, PANEL).unwrap();
    TEXT.draw(&mut frame, Layer::solid([255, 0, 0, 255]).mask(glyph)).unwrap();
    SPRITE.draw(&mut frame, row_image(&art, STRAIGHT).into()).unwrap();
    TEXT.row(&mut in_rows, Span::solid([255, 0, 0, 255]).mask(glyph)).unwrap();
    SPRITE.row(&mut in_rows, Span::pixels(&art)).unwrap();
    assert_eq!([planned, in_rows], [[0x7810, 0x41f0, 0x03f0]; 2]);
    assert_eq!(TEXT.stages().names(), ["bytes::fields::masked"]);
}

#[test]
fn another_kind_is_refused_and_nothing_is_written() {
    let (weights, art) = ([255; 4], [255u8; 8]);
    let [a8, lcd] = [Mask::a8(&weights, 1, 1).unwrap(), Mask::rgb8(&weights, 1, 1).unwrap()];
    let (ink, image) = (Layer::solid(Color::WHITE), |format| {
        Layer::image(Image::new(&art, 1, 1, format).unwrap())
    });
    let cases = [
        (&TEXT, ink, "planned for a mask of its own layout"),
        (&TEXT, ink.mask(lcd), "planned for a mask of its own layout"),
        (&TEXT, ink.mask(a8).coverage(a8), "planned for no coverage"),
        (&TEXT, ink.mask(a8).clip(a8), "planned for no clip"),
        (&TEXT, ink.mask(a8).opacity(0.5), "planned for layers with no opacity"),
        (&TEXT, ink.mask(a8).tint(Color::BLACK), "planned for layers with no tint"),
        (&TEXT, ink.mask(a8).keep_alpha(), "alpha lock"),
        (&TINTED, image(STRAIGHT).tint([2.0, 1.0, 1.0, 1.0]), "tints that do not brighten"),
        (&TEXT, ink.mask(a8).dither(), "dithering"),
        (&TEXT, ink.mask(a8).overlap(Overlap::Disjoint), "another overlap"),
        (&TEXT, ink.mask(a8).unbounded(), "not unbounded"),
        (&TEXT, Layer::solid([0.5f32; 4]).mask(a8), "planned for colours of 8 bits"),
        (&TEXT, image(STRAIGHT).mask(a8), "a colour, not an image"),
        (&SPRITE, ink, "an image, not a colour"),
        (
            &SPRITE,
            image(PNG),
            "the source is rgba8/straight/srgb, but the kernel was planned for rgba8/straight/linear",
        ),
    ];
    let mut pixels = [7u16; 2];
    for (kernel, layer, message) in cases {
        let error =
            kernel.draw(&mut ImageMut::new(&mut pixels, 1, 1, PANEL).unwrap(), layer).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidCombination && error.to_string().contains(message),
            "{error}"
        );
    }
    let error = SPRITE
        .draw(&mut ImageMut::new(&mut pixels, 1, 1, PNG).unwrap(), image(STRAIGHT))
        .unwrap_err();
    assert!(error.to_string().starts_with("the destination is rgba8/straight/srgb"));
    assert!(
        TEXT.row(&mut pixels[..1], Span::solid(Color::WHITE).mask(a8).constant_coverage(9))
            .is_err()
    );
    assert!(TEXT.row(&mut pixels[..1], Span::pixels(&art[..4]).mask(a8)).is_err());
    assert_eq!(
        SPRITE.row(&mut pixels, Span::pixels(&art[..4])).unwrap_err().kind(),
        ErrorKind::SizeMismatch
    );
    assert_eq!(pixels, [7; 2]);
}
