//! The error bounds, against the oracle. `--nocapture` shows the worst errors.

use crate::{
    equivalence::reducible_recipes,
    helpers::*,
    oracle::{
        Sample,
        operators::{self, PORTER_DUFF},
        storage::{self, valid_pixels},
    },
    support::{dice::Dice, job::*, pixels::*},
};
use overblend::*;
use std::cell::Cell;

/// Every source colour, source alpha and destination colour, on every back end.
fn worst_over(src_format: Format, dst_format: Format) -> f64 {
    let transfer = dst_format.transfer();
    let light: Vec<f64> =
        (0..256).map(|code| storage::to_light(transfer, f64::from(code) / 255.0)).collect();
    let dst: Vec<[u8; 4]> = (0..=255).map(|d| [d, d, d, 255]).collect();
    let over = Blender::new(Op::SrcOver, dst_format, src_format);
    let blenders: Vec<_> = Backend::available().map(|backend| over.with_backend(backend)).collect();
    let mut worst = 0f64;
    for [s, a] in (0..=u16::MAX).map(u16::to_le_bytes) {
        let mut results = blenders.iter().map(|blender| {
            let mut row = dst.clone();
            blender.row(&mut row, &[[s, s, s, a]; 256]).unwrap();
            row
        });
        let result = results.next().unwrap();
        assert!(results.all(|other| other == result), "source {s} at alpha {a}");
        let alpha = f64::from(a) / 255.0;
        let source =
            light[usize::from(s)] * if src_format.alpha() == Alpha::Straight { alpha } else { 1.0 };
        for (d, [r, g, b, a]) in light.iter().zip(result) {
            assert_eq!([g, b, a], [r, r, 255]);
            let exact =
                255.0 * storage::from_light(transfer, (source + d * (1.0 - alpha)).min(1.0));
            worst = worst.max((f64::from(r) - exact).abs());
        }
    }
    println!("worst error of {src_format} over {dst_format}: {worst:.4}");
    worst
}

#[test]
fn every_linear_over_is_correctly_rounded() {
    assert!(worst_over(PREMULTIPLIED, PREMULTIPLIED) <= 0.5);
    assert!(worst_over(STRAIGHT, PREMULTIPLIED) <= 0.5);
    assert!(worst_over(STRAIGHT, STRAIGHT) <= 0.51);
}

#[test]
fn every_srgb_over_is_within_six_tenths() {
    let premultiplied = srgb(Layout::Rgba8, Alpha::Premultiplied);
    assert!(worst_over(premultiplied, premultiplied) <= 0.6);
    assert!(worst_over(PNG, PNG) <= 0.6);
}

const LEN: usize = 48;

/// A job whose pixels have colour within alpha.
fn valid_job(dice: &mut Dice, op: Op, format: Format, recipe: Recipe) -> Job {
    let mut job = Job::new(dice, op, format, recipe, LEN);
    job.dst = valid_pixels(dice, format, LEN);
    if let Content::Pixels(format) = recipe.content {
        job.source.pixels = valid_pixels(dice, format, LEN);
    }
    job
}

fn plain_job(dice: &mut Dice, ops: &[Op], [dst, src]: [Format; 2]) -> Job {
    let op = dice.pick(ops);
    valid_job(dice, op, dst, Recipe::plain(Content::Pixels(src)))
}

/// How far the light of a 16-bit result may be off where it is ill-conditioned, and 0 elsewhere.
fn slack(job: &Job, i: usize, alpha: f64) -> f64 {
    const FLOAT_ERROR: f64 = 1.0 / (1 << 20) as f64;
    let Content::Pixels(src_format) = job.source.recipe.content else { return 0.0 };
    let straight = |format: Format, bytes: &[u8]| {
        let [r, g, b, a] = storage::decode(format, &bytes[i * format.bytes_per_pixel()..]);
        [r / a, g / a, b / a]
    };
    let (s, d) = (straight(src_format, &job.source.pixels), straight(job.format, &job.dst));
    let least_above_0 =
        |values: [f64; 3]| values.into_iter().filter(|&x| x > 0.0).fold(1.0, f64::min);
    let spread = |[r, g, b]: [f64; 3]| least_above_0([r.max(g).max(b) - r.min(g).min(b); 3]);
    let distance_from_pole = match job.op {
        Op::ColorDodge => least_above_0(s.map(|c| 1.0 - c)),
        Op::ColorBurn | Op::ColorDivide => least_above_0(s),
        Op::VividLight => least_above_0(s.map(|c| c.min(1.0 - c))),
        Op::Hue => spread(s),
        Op::Saturation => spread(d),
        _ => 1.0,
    };
    let is_faint = job.format.alpha() == Alpha::Straight && alpha < 0.02;
    let is_steep =
        matches!(job.format.transfer(), Transfer::Gamma(_)) && !PORTER_DUFF.contains(&job.op);
    if is_faint || is_steep || distance_from_pole < 0.25 {
        FLOAT_ERROR / distance_from_pole
    } else {
        0.0
    }
}

/// Whether a pixel is so near a jump that rounding may put it on either side.
fn is_at_jump(job: &Job, i: usize) -> bool {
    let s = operators::straight(Sample::of(&job.source, job.format, i as i64, 0).light);
    let d = operators::straight(storage::decode(
        job.format,
        &job.dst[i * job.format.bytes_per_pixel()..],
    ));
    let is_near =
        |distance: f64| (operators::TIE / 2.0..2.0 * operators::TIE).contains(&distance.abs());
    let is_middle = |i: usize| {
        (s[i] + d[i] - 1.0).abs() < operators::TIE
            && (1e-12..operators::TIE).contains(&(d[i] - 0.5).abs())
    };
    [job.op, job.source.recipe.blend].into_iter().any(|op| match op {
        Op::HardMix => (0..3).any(|i| is_near(s[i] + d[i] - 1.0) || is_middle(i)),
        // `f32` cannot tell such a backdrop from white.
        Op::ColorBurn => {
            (0..3).any(|i| s[i] == 0.0 && (1e-12..operators::TIE).contains(&(1.0 - d[i]).abs()))
        }
        Op::DarkerColor | Op::LighterColor => is_near(operators::lum(s) - operators::lum(d)),
        _ => false,
    })
}

/// Holds the fastest back end to `bound`. The equivalence tests extend that to the others.
fn assert_within(what: &str, bound: f64, make: impl Fn(&mut Dice) -> Job) {
    let worst = Cell::new(0f64);
    check(3000, |dice| {
        let job = make(dice);
        let (format, size) = (job.format, job.format.bytes_per_pixel());
        for (i, (got, dst)) in
            job.run(Backend::best()).chunks(size).zip(job.dst.chunks(size)).enumerate()
        {
            let saturates = float_size(format.layout()) == 0;
            let exact = Sample::of(&job.source, format, i as i64, 0).draw(
                job.op,
                storage::decode(format, dst),
                saturates,
            );
            // Coverage 0 keeps even the colour of a straight pixel with no alpha.
            let is_uncovered = got == dst
                && job.source.recipe.coverage.is_some()
                && exact == storage::decode(format, dst);
            if is_at_jump(&job, i) {
                continue;
            }
            let slack = if is_16_bit(format.layout()) { slack(&job, i, exact[3]) } else { 0.0 };
            let error =
                if is_uncovered { 0.0 } else { storage::error_beyond(format, got, exact, slack) };
            worst.set(worst.get().max(error));
            let recipe = job.source.recipe;
            let src = job.source.pixels.chunks(job.source.pixels.len().div_ceil(LEN).max(1)).nth(i);
            assert!(
                error <= bound,
                "{error} off: {src:?} {} {dst:?} gave {got:?}, not {exact:?}; {format}, {recipe:?}",
                job.op
            );
        }
    });
    println!("worst error of {what}: {:.7}", worst.get());
}

fn pair(
    dice: &mut Dice,
    layouts: &[Layout],
    alphas: &[Alpha],
    transfers: &[Transfer],
) -> [Format; 2] {
    let [dst, src] =
        [(); 2].map(|()| Format::new(dice.pick(layouts), dice.pick(alphas), dice.pick(transfers)));
    [dst, dice.pick(&[dst, src])]
}

fn layouts(is_wanted: impl Fn(Layout) -> bool) -> Vec<Layout> {
    Layout::ALL.iter().copied().filter(|&layout| is_wanted(layout)).collect()
}

fn is_narrow(layout: Layout) -> bool {
    storage::full_codes(layout).iter().all(|&full| full <= 255.0)
}

fn is_16_bit(layout: Layout) -> bool {
    !is_narrow(layout) && float_size(layout) == 0
}

#[test]
fn premultiplied_porter_duff_is_correctly_rounded_even_above_alpha() {
    assert_within("8-bit premultiplied Porter-Duff", 0.5, |dice| {
        let [dst, src] =
            pair(dice, &QUADS, &[Alpha::Premultiplied, Alpha::Opaque], &[Transfer::Linear]);
        let op = dice.pick(PORTER_DUFF);
        Job::new(dice, op, dst, Recipe::plain(Content::Pixels(src)), LEN)
    });
}

#[test]
fn division_free_modes_on_premultiplied_bytes_are_correctly_rounded() {
    use Op::*;
    let ops = [
        Subtract, Modulate, Multiply, Screen, Overlay, Darken, Lighten, HardLight, Difference,
        Exclusion,
    ];
    assert_within("8-bit division-free modes", 0.5, |dice| {
        plain_job(dice, &ops, [PREMULTIPLIED; 2])
    });
}

#[test]
fn straight_porter_duff() {
    assert_within("8-bit straight Porter-Duff", 0.51, |dice| {
        let formats = pair(dice, &QUADS, Alpha::ALL, &[Transfer::Linear]);
        plain_job(dice, PORTER_DUFF, formats)
    });
}

#[test]
fn straight_multiply_and_screen() {
    assert_within("8-bit straight multiply and screen", 0.52, |dice| {
        let formats = pair(dice, &QUADS, &[Alpha::Straight], &[Transfer::Linear]);
        plain_job(dice, &[Op::Multiply, Op::Screen], formats)
    });
    let gray = Layer::solid([218, 218, 218, 255]);
    let got = on_pixel(STRAIGHT, [106u8, 219, 174, 255], |row| row.composite(Op::Multiply, gray));
    assert_eq!(got, [91, 187, 149, 255]);
}

#[test]
fn every_pair_of_straight_codes_under_the_separable_modes() {
    let pixels = |pixel: &dyn Fn(u8, u8) -> [u8; 4]| -> Vec<_> {
        (0..=u16::MAX).map(|i| pixel(i as u8, (i >> 8) as u8)).collect()
    };
    use Op::*;
    let is_separable =
        |op: &Op| !matches!(op, Hue | Saturation | Color | Luminosity | DarkerColor | LighterColor);
    for op in modes().into_iter().filter(is_separable) {
        for (sa, da) in [(255, 255), (140, 255), (201, 77)] {
            let (src, dst) = (pixels(&|s, _| [s, s, !s, sa]), pixels(&|_, d| [d, !d, d, da]));
            let got = blend_rows(Backend::best(), op, STRAIGHT, &src, &dst);
            for ((s, d), got) in src.iter().zip(&dst).zip(got) {
                let [above, below] = [s, d].map(|pixel| storage::decode(STRAIGHT, pixel));
                let exact =
                    operators::with_options(op, (Overlap::Uncorrelated, SrcOver), above, below);
                let error = storage::error(STRAIGHT, &got, exact);
                assert!(error <= 0.53, "{error} off: {s:?} {op} {d:?} gave {got:?}");
            }
        }
    }
}

#[test]
fn srgb_porter_duff() {
    assert_within("8-bit sRGB Porter-Duff", 0.6, |dice| {
        let formats = pair(dice, &layouts(is_narrow), Alpha::ALL, &[Transfer::Srgb]);
        plain_job(dice, PORTER_DUFF, formats)
    });
}

#[test]
fn solid_colors() {
    assert_within("solid colours", 0.6, |dice| {
        let [dst, _] = pair(dice, &QUADS, Alpha::ALL, &transfers());
        let (op, color) = (dice.pick(PORTER_DUFF), any_color(dice));
        valid_job(dice, op, dst, Recipe::plain(Content::Solid(color)))
    });
}

#[test]
fn every_operator_up_to_8_bits() {
    assert_within("any operator, up to 8 bits", 1.0, |dice| {
        let formats = pair(dice, &layouts(is_narrow), Alpha::ALL, &transfers());
        plain_job(dice, Op::ALL, formats)
    });
}

#[test]
fn porter_duff_between_any_integer_formats() {
    assert_within("Porter-Duff, any integer formats", 1.0, |dice| {
        let formats =
            pair(dice, &layouts(|layout| float_size(layout) == 0), Alpha::ALL, &transfers());
        plain_job(dice, PORTER_DUFF, formats)
    });
}

#[test]
fn every_operator_in_16_bits() {
    assert_within("any operator, 16 bits", 1.0, |dice| {
        let formats = pair(dice, &layouts(is_16_bit), Alpha::ALL, &transfers());
        plain_job(dice, Op::ALL, formats)
    });
}

#[test]
fn masks_and_opacity_are_within_one_of_the_nearest_code() {
    // Under 1.5 from the exact value is at most 1 from the nearest code.
    assert_within("masks, coverage and opacity", 1.5f64.next_down(), |dice| {
        let [dst, src] = match dice.one_in(2) {
            true => pair(dice, &layouts(is_narrow), Alpha::ALL, &transfers()),
            false => pair(dice, &QUADS, Alpha::ALL, &[Transfer::Linear]),
        };
        let (op, recipe) = (any_op(dice), Recipe::weighted(dice, dst));
        let content = if let Content::Solid(_) = recipe.content {
            recipe.content
        } else {
            Content::Pixels(src)
        };
        valid_job(dice, op, dst, Recipe { content, ..recipe })
    });
}

#[test]
fn overlaps_and_blend_modes_under_operators() {
    for (is_weighed, bound) in [(false, 1.0), (true, 1.5f64.next_down())] {
        assert_within(&format!("overlap and blend, weighed: {is_weighed}"), bound, |dice| {
            let [dst, src] = pair(dice, &layouts(is_narrow), Alpha::ALL, &transfers());
            let op = dice.pick(Op::ALL);
            let recipe = if is_weighed {
                Recipe::weighted(dice, dst)
            } else {
                Recipe::plain(Content::Pixels(src))
            };
            let recipe = Recipe { content: Content::Pixels(src), ..recipe.with_options(dice, op) };
            valid_job(dice, op, dst, recipe)
        });
    }
}

#[test]
fn tints_and_alpha_locks() {
    for (is_weighed, bound) in [(false, 1.0), (true, 1.5f64.next_down())] {
        assert_within(&format!("tint and alpha lock, weighed: {is_weighed}"), bound, |dice| {
            let [dst, src] = match dice.one_in(2) {
                true => pair(dice, &layouts(is_narrow), Alpha::ALL, &transfers()),
                false => pair(dice, &QUADS, Alpha::ALL, &[Transfer::Linear]),
            };
            let ops = [any_op(dice), dice.pick(&lockable()), Op::Plus];
            let (op, mut recipe) = (dice.pick(&ops), Recipe::weighted(dice, dst));
            if !is_weighed || matches!(recipe.content, Content::Pixels(_)) {
                recipe.content = Content::Pixels(src);
            }
            let recipe = if is_weighed { recipe } else { Recipe::plain(recipe.content) };
            let recipe = if dice.one_in(6) { recipe.with_options(dice, op) } else { recipe };
            let recipe = recipe.tinted_or_locked(dice, op);
            valid_job(dice, op, dst, recipe)
        });
    }
}

#[test]
fn tints_and_alpha_locks_on_deep_formats() {
    for (is_wanted, bound) in
        [(is_16_bit as fn(Layout) -> bool, 1.0), (|layout| float_size(layout) == 4, 1e-4)]
    {
        assert_within("deep tint and alpha lock", bound, |dice| {
            let formats = pair(dice, &layouts(is_wanted), Alpha::ALL, &[Transfer::Linear]);
            let mut job =
                plain_job(dice, &[Op::SrcOver, Op::Plus, Op::Multiply, Op::Overlay], formats);
            job.source.recipe = job.source.recipe.tinted_or_locked(dice, job.op);
            job
        });
    }
}

#[test]
fn dithering_is_within_a_code() {
    assert_within("dithering", 1.01, |dice| {
        let mut job = {
            let formats = pair(dice, &layouts(is_narrow), Alpha::ALL, &transfers());
            plain_job(dice, PORTER_DUFF, formats)
        };
        job.source.recipe.dithers = true;
        job
    });
}

#[test]
fn reduced_jobs() {
    for (is_weighed, bound) in [(false, 1.0), (true, 1.5f64.next_down())] {
        assert_within(&format!("jobs that are reduced, weighed: {is_weighed}"), bound, |dice| {
            let format = dice.pick(&renderer_formats());
            let mut recipes = reducible_recipes(format);
            recipes.retain(|recipe| {
                is_weighed == (recipe.opacity < 1.0 || recipe.mask.or(recipe.coverage).is_some())
            });
            let (op, recipe) = (dice.pick(Op::ALL), dice.pick(&recipes));
            valid_job(dice, op, format, recipe)
        });
    }
}

/// Fixed point is at its worst where light is least. This takes every pair of alphas.
#[test]
fn dark_srgb_porter_duff_is_within_six_tenths() {
    let (mut dice, mut worst) = (Dice::seeded(13), 0f64);
    let formats = Alpha::ALL.iter().map(|&alpha| srgb(Layout::Rgba8, alpha));
    for (dst_format, src_format) in
        formats.clone().flat_map(|dst| formats.clone().map(move |src| (dst, src)))
    {
        let mut dark = |format: Format, alpha: u8| {
            let most = if format.alpha() == Alpha::Straight { 255 } else { alpha };
            let code =
                |dice: &mut Dice, limit: u8| dice.below(usize::from(most.min(limit)) + 1) as u8;
            [code(&mut dice, 12), code(&mut dice, 30), code(&mut dice, 255), alpha]
        };
        for op in [Op::SrcOver, Op::SrcAtop, Op::DstAtop, Op::Xor, Op::Plus] {
            let alphas = (0..=u16::MAX).map(u16::to_le_bytes);
            let (src, dst): (Vec<_>, Vec<_>) =
                alphas.map(|[s, d]| (dark(src_format, s), dark(dst_format, d))).unzip();
            let mut result = dst.clone();
            Blender::new(op, dst_format, src_format).row(&mut result, &src).unwrap();
            for ((s, d), got) in src.iter().zip(&dst).zip(&result) {
                let exact = operators::apply(
                    op,
                    storage::decode(src_format, s),
                    storage::decode(dst_format, d),
                );
                let error = storage::error(dst_format, got, exact);
                assert!(
                    error <= 0.6,
                    "{error} off: {s:?} of {src_format} {op} {d:?} of {dst_format}"
                );
                worst = worst.max(error);
            }
        }
    }
    println!("worst error of dark sRGB Porter-Duff: {worst:.4}");
}

#[test]
fn float_formats() {
    for (layouts, bound) in
        [(layouts(|layout| float_size(layout) == 4), 1e-5), (vec![Layout::RgbaF16], 5e-4)]
    {
        assert_within(&format!("Porter-Duff in {}", layouts[0]), bound, |dice| {
            let formats = pair(dice, &layouts, Alpha::ALL, &transfers());
            plain_job(dice, PORTER_DUFF, formats)
        });
    }
}

#[test]
fn every_mode_on_f32_near_its_poles() {
    let straight = linear(Layout::RgbaF32, Alpha::Straight);
    // Dividing premultiplied colour by its alpha would move it further than it lies from a pole.
    let opaque = linear(Layout::RgbaF32, Alpha::Opaque);
    for (dst, bound) in [(straight, 1e-5), (opaque, 1e-5), (STRAIGHT, 1.0)] {
        assert_within(&format!("modes of f32 on {dst}"), bound, |dice| {
            plain_job(dice, &modes(), [dst, straight])
        });
    }
}

#[test]
fn premultiplied_f32_porter_duff_is_within_3_ulp() {
    let worst = Cell::new(0f64);
    check(3000, |dice| {
        let job = plain_job(dice, PORTER_DUFF, [FLOATS; 2]);
        let result = job.run(Backend::best());
        for at in (0..result.len()).step_by(16) {
            let [s, d, got] = [&job.source.pixels, &job.dst, &result]
                .map(|bytes| storage::decode(FLOATS, &bytes[at..]));
            for (got, exact) in got.into_iter().zip(operators::apply(job.op, s, d)) {
                let ulps = (got - exact).abs() / f64::from((exact as f32).next_up() - exact as f32);
                worst.set(worst.get().max(ulps));
                assert!(ulps <= 3.0, "{ulps} ULP: {s:?} {} {d:?}", job.op);
            }
        }
    });
    println!("worst error of f32 Porter-Duff: {:.2} ULP", worst.get());
}

#[test]
fn unary_operators_and_cross_dissolve() {
    check(4000, |dice| {
        let steep = [Transfer::gamma(dice.pick(&EXPONENTS)).unwrap()];
        let [format, other] = match dice.one_in(2) {
            true => {
                pair(dice, &layouts(|layout| float_size(layout) == 0), Alpha::ALL, &transfers())
            }
            false => pair(dice, &layouts(is_narrow), Alpha::ALL, &steep),
        };
        let kind = dice.below(4);
        let t = dice.fraction() as f32;
        let factor = (dice.fraction() * 3.0) as f32;
        let (before, to) = (valid_pixels(dice, format, 37), valid_pixels(dice, other, 37));
        let run = |backend| {
            let mut pixels = before.clone();
            let mut image =
                ImageMut::new(&mut pixels, 37, 1, format).unwrap().with_backend(backend);
            match kind {
                3 => image.cross_dissolve(row_image(&before, format), row_image(&to, other), t),
                _ => [ImageMut::darken, ImageMut::dissolve, ImageMut::opaque][kind](
                    &mut image, factor,
                ),
            }
            .unwrap();
            pixels
        };
        let after = run(Backend::SCALAR);
        assert!(Backend::available().all(|backend| run(backend) == after));
        for i in 0..37 {
            let (at, t) = (i * format.bytes_per_pixel(), f64::from(t));
            let a = storage::decode(format, &before[at..]);
            let b = storage::decode(other, &to[i * other.bytes_per_pixel()..]);
            let exact = match kind {
                3 => std::array::from_fn(|i| a[i] * (1.0 - t) + b[i] * t),
                _ => operators::unary(kind, factor.into(), a),
            };
            assert!(
                storage::error(format, &after[at..], exact) <= 0.6,
                "{kind} by {factor} on {format}"
            );
        }
    });
}

const EXPONENTS: [f32; 13] = [0.2, 0.3, 0.45, 0.8, 1.01, 1.4, 1.8, 2.4, 2.8, 3.0, 3.5, 4.0, 5.0];

#[test]
fn a_cross_dissolve_under_a_steep_curve() {
    let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::gamma(0.2).unwrap());
    let (from, to) = ([[172u8, 172, 172, 255]; WIDTH], [[0u8; 4]; WIDTH]);
    let got = on_pixel(format, [0u8; 4], |image| {
        image.cross_dissolve(row_image(&from, format), row_image(&to, format), 1.0 / 255.0)
    });
    assert_eq!(got, [169, 169, 169, 254]);
}

#[test]
fn power_curves_across_their_range() {
    for exponent in EXPONENTS {
        let transfer = [Transfer::gamma(exponent).unwrap()];
        let ops = [PORTER_DUFF, &[Op::Multiply, Op::Screen]].concat();
        assert_within(&format!("gamma {exponent}"), 1.0, |dice| {
            let formats =
                pair(dice, &[Layout::Rgba8, Layout::Bgra8, Layout::Rgb8], Alpha::ALL, &transfer);
            plain_job(dice, &ops, formats)
        });
        let codes: Vec<[u8; 4]> = (0..=255).map(|code| [code, code, code, 255]).collect();
        let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, transfer[0]);
        for backend in Backend::available() {
            assert_eq!(
                blend_rows(backend, Op::Xor, format, &codes, &[[0; 4]; 256]),
                codes,
                "{format}"
            );
        }
    }
}

#[test]
fn sixteen_bit_over_is_correctly_rounded() {
    assert_within("16-bit over", 0.5, |dice| {
        plain_job(
            dice,
            &[Op::SrcOver, Op::DstOver],
            [linear(Layout::Rgba16, Alpha::Premultiplied); 2],
        )
    });
}

#[test]
fn unary_operators_on_stored_values_give_one_result_on_every_back_end() {
    check(1500, |dice| {
        let layouts =
            [Layout::Argb8, Layout::Bgra8, Layout::Rgba16, Layout::RgbaF16, Layout::RgbaF32];
        let format = dice.pick(&[linear, linear, srgb])(dice.pick(&layouts), Alpha::Premultiplied);
        let (kind, factor, len) = (dice.below(4), dice.fraction() as f32, 1 + dice.below(90));
        let [before, to] = [(); 2].map(|()| {
            if dice.one_in(2) {
                valid_pixels(dice, format, len)
            } else {
                any_pixels(dice, format.layout(), len)
            }
        });
        let run = |backend| {
            let mut pixels = before.clone();
            let mut image =
                ImageMut::new(&mut pixels, len as u32, 1, format).unwrap().with_backend(backend);
            match kind {
                3 => {
                    image.cross_dissolve(row_image(&before, format), row_image(&to, format), factor)
                }
                _ => [ImageMut::darken, ImageMut::dissolve, ImageMut::opaque][kind](
                    &mut image, factor,
                ),
            }
            .unwrap();
            with_plain_nans(format.layout(), pixels)
        };
        let expected = run(Backend::SCALAR);
        Backend::available()
            .for_each(|backend| assert_eq!(run(backend), expected, "{backend}, {kind}, {format}"));
    });
}

/// The worst pixels of a search through every pair of pixels whose result is dark.
#[test]
fn the_hardest_dark_srgb_pixels() {
    use Alpha::{Premultiplied, PremultipliedEncoded as Encoded, Straight};
    let cases = [
        (Op::SrcOver, (Encoded, 10, 233), (Encoded, 7, 245)),
        (Op::DstAtop, (Encoded, 5, 248), (Premultiplied, 6, 11)),
        (Op::Xor, (Encoded, 6, 10), (Encoded, 5, 250)),
        (Op::Xor, (Encoded, 7, 163), (Straight, 5, 26)),
        (Op::Xor, (Premultiplied, 4, 19), (Premultiplied, 4, 19)),
        (Op::Xor, (Premultiplied, 4, 3), (Premultiplied, 4, 35)),
        (Op::Xor, (Encoded, 4, 203), (Straight, 255, 2)),
        (Op::Xor, (Encoded, 5, 254), (Straight, 255, 77)),
        (Op::DstAtop, (Straight, 16, 250), (Encoded, 2, 157)),
        (Op::DstAtop, (Encoded, 1, 178), (Premultiplied, 16, 91)),
        (Op::DstOver, (Straight, 254, 14), (Encoded, 5, 247)),
        (Op::DstOver, (Encoded, 5, 231), (Premultiplied, 6, 20)),
    ];
    for (op, src, dst) in cases {
        let [(src_format, s), (format, d)] =
            [src, dst].map(|(kind, c, a)| (srgb(Layout::Rgba8, kind), [c, c, c, a]));
        let got = on_pixel(format, d, |image| {
            image.composite(op, row_image(&[s; WIDTH], src_format).into())
        });
        let exact =
            operators::apply(op, storage::decode(src_format, &s), storage::decode(format, &d));
        assert!(storage::error(format, &got, exact) <= 0.6, "{s:?} {op} {d:?} gave {got:?}");
    }
}
