//! Every back end gives the scalar one's bits.

use crate::{
    helpers::*,
    support::{dice::Dice, job::*, patch::Patch, pixels::*},
};
use overblend::*;
use std::io::Write;

/// `OVERBLEND_EXPECT_BACKEND` names the back end that an emulated CPU should get.
#[test]
fn the_best_back_end_is_chosen() {
    let ran: Vec<_> = Backend::available().map(Backend::name).collect();
    let skipped: Vec<_> = ["sse4.1", "avx2", "avx512", "neon"]
        .into_iter()
        .filter(|name| !ran.contains(name))
        .collect();
    // Past the test harness's capture, so that every run shows it.
    writeln!(
        std::io::stderr(),
        "back ends run: {ran:?}; skipped, as this CPU lacks them: {skipped:?}"
    )
    .unwrap();

    let chosen = Blender::new(Op::SrcOver, PNG, PNG).backend().name();
    assert_eq!(ran[..2], ["scalar", "portable"]);
    assert_eq!((ran.last(), chosen), (Some(&chosen), detected()));
    if let Ok(expected) = std::env::var("OVERBLEND_EXPECT_BACKEND") {
        assert_eq!(chosen, expected);
    }
}

/// The back end that the standard library's own detection calls for.
fn detected() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
            ($($feature:tt)*) => { $(std::is_x86_feature_detected!($feature))&&* };
        }
        let avx2 = has!("avx2" "f16c");
        let intrinsics = has!("avx512f" "avx512bw" "avx512dq" "avx512vl" "avx512vbmi" "bmi2");
        let ice_lake = has!("avx512bitalg" "avx512cd" "avx512ifma" "avx512vbmi2" "avx512vnni")
            && has!("avx512vpopcntdq" "gfni" "vaes" "vpclmulqdq");
        let ladder = [
            ("avx512", avx2 && intrinsics && ice_lake),
            ("avx2", avx2),
            ("sse4.1", has!("sse4.1")),
        ];
        ladder.iter().find(|(_, is_there)| *is_there).map_or("portable", |(name, _)| name)
    }
    #[cfg(not(target_arch = "x86_64"))]
    if cfg!(target_arch = "aarch64") { "neon" } else { "portable" }
}

#[test]
fn on_any_job() {
    check(12_000, |dice| {
        let offsets = [dice.below(64), dice.below(64)];
        Job::any_with_options(dice).assert_back_ends_agree(offsets[0], offsets[1]);
    });
}

#[test]
fn on_any_rectangle() {
    check(6000, |dice| Patch::any(dice).assert_back_ends_agree());
}

/// Every source and weight that a job on `dst` may be reduced by, or have a special loop for.
pub fn reducible_recipes(dst: Format) -> Vec<Recipe> {
    let colors = [255, 140].map(|alpha| Content::Solid(Color::rgba8(200, 90, 20, alpha)));
    let formats = renderer_formats().into_iter().chain([STRAIGHT]);
    let images =
        formats.map(|src| Content::Pixels(Format::new(src.layout(), src.alpha(), dst.transfer())));
    let weighted = |content| {
        let plain = Recipe::plain(content);
        [
            plain,
            Recipe { opacity: 0.7, ..plain },
            Recipe { mask: Some(MaskLayout::A8), ..plain },
            Recipe { mask: Some(MaskLayout::Rgb8), ..plain },
            Recipe { coverage: Some(MaskLayout::A8), ..plain },
        ]
    };
    images.chain(colors).flat_map(weighted).collect()
}

#[test]
fn for_every_reduction_and_special_loop() {
    let mut dice = Dice::seeded(11);
    for format in renderer_formats().into_iter().chain([
        STRAIGHT,
        linear(Layout::Argb8, Alpha::Straight),
        linear(Layout::Abgr8, Alpha::Opaque),
        PNG,
        srgb(Layout::Bgra8, Alpha::Opaque),
        srgb(Layout::Rgba8, Alpha::Premultiplied),
        Format::new(Layout::Bgra8, Alpha::Premultiplied, transfers()[2]),
    ]) {
        for recipe in reducible_recipes(format) {
            for &op in Op::ALL {
                let size = (dice.pick(&[3, 7, 21, 21, 69]), dice.pick(&[2, 2, 5]));
                Patch::new(&mut dice, op, format, recipe, size).assert_back_ends_agree();
            }
        }
    }
}

#[test]
fn for_every_tinted_or_locked_loop() {
    let mut dice = Dice::seeded(13);
    for format in all_formats() {
        let sources = [format, Format::new(Layout::Bgra8, Alpha::Straight, format.transfer())];
        let recipes = match format.layout() {
            Layout::Bgra8 | Layout::Rgb8 => reducible_recipes(format),
            _ => sources.map(|src| Recipe::plain(Content::Pixels(src))).to_vec(),
        };
        for recipe in recipes {
            for op in [Op::SrcOver, dice.pick(&lockable()[..10]), dice.pick(Op::ALL)] {
                let (recipe, size) =
                    (recipe.tinted_or_locked(&mut dice, op), (dice.pick(&[5, 77]), 2));
                Patch::new(&mut dice, op, format, recipe, size).assert_back_ends_agree();
            }
        }
    }
    // Colour above alpha takes every path of the locked formulas.
    for op in lockable() {
        let recipe = Recipe { keeps_alpha: true, ..Recipe::plain(Content::Pixels(PREMULTIPLIED)) };
        Patch::new(&mut dice, op, PREMULTIPLIED, recipe, (203, 3)).assert_back_ends_agree();
    }
}

/// The loops that keep any `Linear` format in registers, with their ends.
#[test]
fn for_every_layout_source_and_weight() {
    let mut dice = Dice::seeded(12);
    for format in all_formats().into_iter().filter(|format| format.transfer() == Transfer::Linear) {
        let contents = [
            Content::Pixels(format),
            Content::Pixels(STRAIGHT),
            Content::Pixels(PREMULTIPLIED),
            Content::Solid(Color::rgba8(9, 200, 90, 255)),
            Content::Solid(any_color(&mut dice)),
        ];
        for plain in contents.map(Recipe::plain) {
            let a8 = Some(MaskLayout::A8);
            for recipe in [
                plain,
                Recipe { opacity: 0.3, ..plain },
                Recipe { mask: a8, ..plain },
                Recipe { coverage: a8, ..plain },
            ] {
                for op in [
                    Op::SrcOver,
                    dice.pick(&Op::ALL[..=Op::Subtract as usize]),
                    dice.pick(&modes()),
                ] {
                    let size = (dice.pick(&[5, 32, 77]), 2);
                    Patch::new(&mut dice, op, format, recipe, size).assert_back_ends_agree();
                }
            }
        }
    }
}

/// The inside of a shape or a shadow, with one pixel that differs in some runs.
#[test]
fn through_masks_with_long_even_runs() {
    check(1500, |dice| {
        let alpha = dice.pick(&[
            Alpha::Premultiplied,
            Alpha::Opaque,
            Alpha::Straight,
            Alpha::PremultipliedEncoded,
        ]);
        let format = Format::new(Layout::Bgra8, alpha, dice.pick(&transfers()));
        let recipe = dice.pick(&reducible_recipes(format));
        let mut job = Job::new(dice, Op::SrcOver, format, recipe, 300);
        for weights in [&mut job.source.mask, &mut job.source.coverage] {
            for run in weights.chunks_mut(128) {
                let any = dice.byte();
                run.fill(dice.pick(&[0, 255, any]));
                run[dice.below(run.len())] ^= dice.pick(&[0, 1]);
            }
        }
        job.assert_back_ends_agree(0, 0);
    });
}

#[test]
fn for_every_operator_and_format() {
    let mut dice = Dice::seeded(1);
    for format in all_formats() {
        for &op in Op::ALL {
            Job::new(&mut dice, op, format, Recipe::plain(Content::Pixels(format)), 53)
                .assert_back_ends_agree(1, 3);
        }
    }
}

#[test]
fn for_every_conversion() {
    let (mut dice, formats) = (Dice::seeded(2), all_formats());
    for &to in &formats {
        for &from in &formats {
            Job::new(&mut dice, Op::Src, to, Recipe::plain(Content::Pixels(from)), 19)
                .assert_back_ends_agree(0, 0);
        }
    }
}

/// An operator, a format and a recipe for each family of kernels.
pub fn kernel_families() -> Vec<(Op, Format, Recipe)> {
    let image = |format| Recipe::plain(Content::Pixels(format));
    let solid = Recipe::plain(Content::Solid(Color::rgba8(200, 90, 20, 255)));
    let (a8, rgb) = (Some(MaskLayout::A8), linear(Layout::Rgb8, Alpha::Opaque));
    let mut families = vec![
        (Op::Xor, PREMULTIPLIED, image(PREMULTIPLIED)),
        (
            Op::Multiply,
            PREMULTIPLIED,
            Recipe { mask: a8, ..image(linear(Layout::Abgr8, Alpha::Opaque)) },
        ),
        (Op::Hue, PREMULTIPLIED, image(PREMULTIPLIED)),
        (Op::Src, linear(Layout::Bgra8, Alpha::Opaque), Recipe { coverage: a8, ..solid }),
        (Op::DstOver, PNG, image(PNG)),
        (Op::SrcOver, STRAIGHT, image(STRAIGHT)),
        (Op::SrcOver, FLOATS, image(FLOATS)),
        (Op::Src, STRAIGHT, image(PREMULTIPLIED)),
        (Op::Src, PREMULTIPLIED, image(STRAIGHT)),
        (Op::Src, PREMULTIPLIED, image(PNG)),
        (Op::Src, PREMULTIPLIED, image(rgb)),
        (Op::Src, rgb, image(STRAIGHT)),
        (Op::Src, rgb, image(rgb)),
        (Op::Src, rgb, solid),
    ];
    let matte = linear(Layout::A8, Alpha::Premultiplied);
    let packed = linear(Layout::Rgb565, Alpha::Opaque);
    let lcd = Some(MaskLayout::Rgb8);
    let gamma = Format::new(Layout::Rgba8, Alpha::Straight, transfers()[2]);
    families.extend([
        (Op::Plus, matte, image(matte)),
        (Op::SrcOver, matte, Recipe { mask: a8, ..solid }),
        (Op::DstIn, matte, Recipe { mask: a8, ..image(PREMULTIPLIED) }),
        (Op::DstIn, PREMULTIPLIED, image(matte)),
        (Op::Src, packed, image(packed)),
        (Op::Src, packed, solid),
        (Op::SrcOver, packed, Recipe { mask: lcd, ..solid }),
        (Op::SrcOver, PNG, Recipe { mask: lcd, ..solid }),
        (Op::DstOut, PREMULTIPLIED, Recipe { mask: lcd, ..solid }),
        (Op::Xor, gamma, image(gamma)),
        (
            Op::SrcOver,
            Format::new(Layout::Rgb8, Alpha::Opaque, gamma.transfer()),
            Recipe { coverage: a8, ..image(gamma) },
        ),
        (Op::Hue, PREMULTIPLIED, Recipe { coverage: a8, ..image(PREMULTIPLIED) }),
        (Op::SrcOver, STRAIGHT, Recipe { mask: a8, ..solid }),
        (Op::SrcOver, rgb, Recipe { mask: a8, ..solid }),
        (Op::SrcOver, srgb(Layout::Rgb8, Alpha::Opaque), image(PNG)),
        (Op::Multiply, PNG, image(srgb(Layout::Rgb8, Alpha::Opaque))),
        (Op::Clear, linear(Layout::Rgb16, Alpha::Opaque), solid),
        (Op::SrcOver, STRAIGHT, Recipe { keeps_alpha: true, ..image(STRAIGHT) }),
        (Op::Screen, PREMULTIPLIED, Recipe { keeps_alpha: true, ..image(PREMULTIPLIED) }),
    ]);
    for format in
        [Layout::Rgba16, Layout::RgbaF16].map(|layout| linear(layout, Alpha::Premultiplied))
    {
        families.extend([Op::SrcOver, Op::Xor].map(|op| (op, format, image(format))));
    }
    let cairo = srgb(Layout::Bgra8, Alpha::PremultipliedEncoded);
    let alpha_first = linear(Layout::Argb8, Alpha::Premultiplied);
    let screen = linear(Layout::Argb8, Alpha::Opaque);
    families.extend([
        (Op::Overlay, cairo, image(cairo)),
        (Op::Darken, linear(Layout::Bgra8, Alpha::Opaque), image(screen)),
        (Op::Xor, matte, image(PREMULTIPLIED)),
        (Op::Multiply, PREMULTIPLIED, Recipe { coverage: a8, ..image(PREMULTIPLIED) }),
        (Op::SrcOver, alpha_first, image(alpha_first)),
        (Op::SrcOver, screen, image(alpha_first)),
        (Op::SrcOver, screen, Recipe { coverage: a8, ..solid }),
    ]);
    for format in [PREMULTIPLIED, PNG, srgb(Layout::Rgba8, Alpha::Premultiplied)] {
        for recipe in [image(format), image(STRAIGHT), solid] {
            let faded = Recipe { opacity: 0.7, ..recipe };
            let recipes = [
                recipe,
                faded,
                Recipe { mask: a8, ..recipe },
                Recipe { mask: Some(MaskLayout::A1), ..faded },
                Recipe { coverage: a8, ..recipe },
            ];
            families.extend(recipes.map(|recipe| (Op::SrcOver, format, recipe)));
        }
    }
    for (&layout, &mask) in Layout::ALL.iter().zip(MASKS.iter().cycle()) {
        let format = linear(layout, Alpha::Straight);
        families.push((
            Op::SrcAtop,
            format,
            Recipe { mask: Some(mask), coverage: Some(mask), ..image(format) },
        ));
    }
    families
}

#[test]
fn at_every_length_and_misalignment() {
    let mut dice = Dice::seeded(3);
    for (op, format, recipe) in kernel_families() {
        for len in 0..=67 {
            Job::new(&mut dice, op, format, recipe, len)
                .assert_back_ends_agree(len % 64, len * 7 % 64);
        }
        let job = Job::new(&mut dice, op, format, recipe, 150);
        (0..64).for_each(|offset| job.assert_back_ends_agree(offset, offset * 5 % 64));
    }
}

#[test]
fn for_every_byte_under_every_mask() {
    let src: Vec<[u8; 4]> = (0..=u16::MAX).map(|i| [i as u8; 4]).collect();
    let weights: Vec<u8> = (0..=u16::MAX).map(|i| (i >> 8) as u8).collect();
    for backend in Backend::available() {
        let mut dst = vec![[0u8; 4]; src.len()];
        Blender::new(Op::Src, PREMULTIPLIED, PREMULTIPLIED)
            .with_backend(backend)
            .row_masked(&mut dst, &src, &weights)
            .unwrap();
        for ((got, s), &m) in dst.iter().zip(&src).zip(&weights) {
            assert_eq!(
                *got,
                [(f64::from(s[0]) * f64::from(m) / 255.0).round() as u8; 4],
                "{backend}"
            );
        }
    }
}

#[test]
fn between_spans_and_layers() {
    check(3000, |dice| {
        let job = Job::any_with_options(dice);
        let mut pixels = job.dst.clone();
        ImageMut::new(&mut pixels, job.source.width, 1, job.format)
            .unwrap()
            .composite(job.op, job.source.layer())
            .unwrap();
        assert_eq!(with_plain_nans(job.format.layout(), pixels), job.run(Backend::best()));
    });
}
