//! Pixels per second by operator, format and back end, on 256×256 pixels of random alpha.
//!
//! `cargo bench -- avx2/over` runs those whose name contains `avx2/over`.

#[allow(unreachable_pub, reason = "the comparison with other libraries uses it too")]
#[path = "../limit/add.rs"]
mod add;

use criterion::{BatchSize, Criterion, Throughput};
use overblend::*;
use std::time::Duration;

const SIDE: u32 = 256;
const PIXELS: usize = (SIDE * SIDE) as usize;

const BYTES: Format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
const STRAIGHT: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
const SRGB: Format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Srgb);
const PNG: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Srgb);
const FLOATS: Format = Format::new(Layout::RgbaF32, Alpha::Premultiplied, Transfer::Linear);

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next)
        .skip(2)
        .map(|state| (state >> 56) as u8)
        .take(len)
        .collect()
}

fn random_pixels(seed: u64, format: Format) -> Vec<u8> {
    let mut pixels = vec![0; PIXELS * format.bytes_per_pixel()];
    let straight = Format::new(Layout::Rgba8, Alpha::Straight, format.transfer());
    Blender::new(Op::Src, format, straight).row(&mut pixels, &noise(seed, 4 * PIXELS)).unwrap();
    pixels
}

/// Times `work` on a fresh backdrop each time.
fn time(
    criterion: &mut Criterion,
    group: &str,
    name: &str,
    format: Format,
    work: impl Fn(&mut [u8]),
) {
    criterion
        .benchmark_group(group)
        .throughput(Throughput::Elements(PIXELS as u64))
        .bench_function(name, |bencher| {
            let backdrop = random_pixels(2, format);
            bencher.iter_batched_ref(
                || backdrop.clone(),
                |pixels| work(pixels),
                BatchSize::PerIteration,
            );
        });
}

/// Times `draw`, which is given a destination and a source, on every back end.
fn bench(
    criterion: &mut Criterion,
    name: &str,
    [dst, src]: [Format; 2],
    draw: impl Fn(&mut ImageMut<'_>, Image<'_>) -> Result<(), Error>,
) {
    let source = random_pixels(1, src);
    let source = Image::new(&source, SIDE, SIDE, src).unwrap();
    for backend in Backend::available() {
        time(
            criterion,
            backend.name(),
            &format!("{name} {}", dst.to_string().replace('/', " ")),
            dst,
            |pixels| {
                draw(
                    &mut ImageMut::new(pixels, SIDE, SIDE, dst).unwrap().with_backend(backend),
                    source,
                )
                .unwrap();
            },
        );
    }
}

fn operators(criterion: &mut Criterion) {
    for &op in Op::ALL.iter().filter(|&&op| op != Op::SrcOver) {
        for format in [BYTES, PNG, FLOATS] {
            bench(criterion, &op.to_string(), [format; 2], |dst, src| {
                dst.composite(op, src.into())
            });
        }
    }
}

fn formats(criterion: &mut Criterion) {
    let layouts = Layout::ALL
        .iter()
        .map(|&layout| Format::new(layout, Alpha::Premultiplied, Transfer::Linear));
    let encoded = Format::new(Layout::Rgba8, Alpha::PremultipliedEncoded, Transfer::Srgb);
    let gamma = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::gamma(2.2).unwrap());
    let deep = Format::new(Layout::Rgba16, Alpha::Straight, Transfer::Srgb);
    for format in layouts.chain([STRAIGHT, SRGB, PNG, encoded, gamma, deep]) {
        bench(criterion, "over", [format; 2], |dst, src| dst.composite(Op::SrcOver, src.into()));
    }
}

fn effects(criterion: &mut Criterion) {
    let weights = noise(3, 4 * PIXELS);
    let [a1, a8, rgb8] =
        [Mask::a1, Mask::a8, Mask::rgb8].map(|mask| mask(&weights, SIDE, SIDE).unwrap());
    let with_layout =
        |layout| Mask::with_stride(&weights, SIDE, SIDE, 4 * SIDE as usize, layout).unwrap();
    let ink = Layer::solid([32, 96, 192, 255]);
    for format in [BYTES, SRGB] {
        let pixels = random_pixels(1, format);
        let view = Image::new(&pixels, SIDE, SIDE, format).unwrap();
        let image = Layer::image(view);
        let layers = [
            ("solid", ink.opacity(0.5)),
            ("solid a8", ink.mask(a8)),
            ("solid a1", ink.mask(a1)),
            ("solid lcd", ink.mask(rgb8)),
            ("mask", image.mask(a8)),
            ("opacity", image.opacity(0.6)),
            ("opacity and mask", image.opacity(0.6).mask(a8)),
            ("coverage", image.coverage(a8)),
            ("key", image.color_key(Color::BLACK)),
            ("screen door", image.screen_door()),
            ("dither", image.dither()),
            ("solid, mask and clip", ink.mask(a8).clip(a8)),
            ("solid a4", ink.mask(with_layout(MaskLayout::A4))),
            ("solid a1 lsb", ink.mask(with_layout(MaskLayout::A1Lsb))),
            ("solid bgra", ink.mask(with_layout(MaskLayout::Bgra8))),
            ("solid rgbx", ink.mask(with_layout(MaskLayout::Rgbx8))),
            ("alpha mask", ink.mask(Mask::alpha(view).unwrap())),
            ("luminance mask", ink.mask(Mask::luminance(view).unwrap())),
            ("disjoint", image.overlap(Overlap::Disjoint)),
            ("conjoint", image.overlap(Overlap::Conjoint)),
            ("flipped", view.flipped().into()),
        ];
        for (name, layer) in layers {
            bench(criterion, name, [format; 2], |dst, _| dst.composite(Op::SrcOver, layer));
        }
        bench(criterion, "unbounded", [format; 2], |dst, _| {
            dst.composite(Op::SrcIn, image.at(64, 64).unbounded())
        });
        bench(criterion, "multiply under atop", [format; 2], |dst, _| {
            dst.composite(Op::SrcAtop, image.blend(Op::Multiply))
        });
        let sum = Expr::from(image).arithmetic(Expr::destination(), [0.5; 4]);
        bench(criterion, "arithmetic", [format; 2], |dst, _| dst.render(&sum));
        bench(criterion, "darken by", [format; 2], |dst, _| dst.darken(0.5));
        bench(criterion, "dissolve by", [format; 2], |dst, _| dst.dissolve(0.5));
        bench(criterion, "opaque by", [format; 2], |dst, _| dst.opaque(0.5));
        bench(criterion, "cross-dissolve", [format; 2], |dst, src| {
            dst.cross_dissolve(src, src, 0.3)
        });
        bench(criterion, "8 layers", [format; 2], |dst, _| {
            dst.render(&Expr::destination().stack([(Op::SrcOver, image); 8]))
        });
    }
}

fn conversions(criterion: &mut Criterion) {
    let bgra = Format::new(Layout::Bgra8, Alpha::Premultiplied, Transfer::Linear);
    let conversions = [
        ("premultiply to", [BYTES, STRAIGHT]),
        ("unpremultiply to", [STRAIGHT, BYTES]),
        ("reorder to", [bgra, BYTES]),
        ("decode to", [STRAIGHT, PNG]),
        ("encode to", [PNG, STRAIGHT]),
        ("widen to", [FLOATS, PNG]),
        ("narrow to", [PNG, FLOATS]),
    ];
    for (name, formats) in conversions {
        bench(criterion, name, formats, |dst, src| dst.convert_from(src));
    }
}

fn main() {
    // There are some 900 of them, so each is short.
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(250))
        .sample_size(20)
        .nresamples(2000)
        .configure_from_args();
    let source = random_pixels(1, BYTES);
    time(&mut criterion, "limit", "add bytes", BYTES, |pixels| add::add_bytes(pixels, &source));
    for group in [formats, operators, effects, conversions] {
        group(&mut criterion);
    }
    criterion.final_summary();
}
