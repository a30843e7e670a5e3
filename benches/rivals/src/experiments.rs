//! overblend against itself: expressions, threads, shortcuts, denormals and its slowest work.

use crate::{
    cases::{BYTES, FLOATS, PNG, SHORTS, SRGB, STRAIGHT},
    content, overheads, overlay, runs,
    support::pixels::{all_formats, linear, srgb},
    timing::{medians, time},
};
use overblend::{
    Alpha, Backend, Blender, Color, Expr, Format, Image, ImageMut, Layer, Layout, Mask, Op,
};
use rayon::ThreadPool;

/// One line of the table.
pub struct Finding {
    pub name: &'static str,
    pub ratio: f64,
    pub detail: String,
}

const UHD: (u32, u32) = (3840, 2160);
const SMALL: (u32, u32) = (256, 256);

type Draw<'a> = &'a dyn Fn(&mut ImageMut<'_>) -> Result<(), overblend::Error>;
type Experiment<'a> = (&'static str, Option<f64>, &'a dyn Fn() -> (f64, String));

pub fn run(filter: &str, pool: &ThreadPool) -> Vec<Finding> {
    let experiments: [Experiment<'_>; 28] = [
        ("`Blender::new`, against the latest release's", None, &overheads::new_blender),
        ("a clipped edge pixel by a span, against one with no clip", Some(0.25), &|| {
            overheads::clipped_edge(true)
        }),
        ("a clipped edge pixel by a paint, against one with no clip", Some(0.25), &|| {
            overheads::clipped_edge(false)
        }),
        (
            "nested groups on 1920×1080, against a frame that just holds them",
            Some(0.5),
            &overheads::nested_groups,
        ),
        (
            "`imageops::overlay` against `image`'s, on the worst type of pixel",
            Some(2.0),
            &overlay::on_every_pixel_type,
        ),
        ("a paint on runs of one pixel, against a plain inline loop", Some(1.0), &|| {
            runs::against_plain_loop(1)
        }),
        ("a paint on runs of four", Some(1.0), &|| runs::against_plain_loop(4)),
        ("a paint on runs of sixteen", Some(4.0), &|| runs::against_plain_loop(16)),
        ("a colour through a mask and a clip, against the mask alone", Some(0.67), &|| {
            clipped(true)
        }),
        ("an image through a mask and a clip, against the mask alone", Some(0.67), &|| {
            clipped(false)
        }),
        ("a tinted sprite, against one with opacity: the worst format", Some(0.8), &|| {
            with_option(
                Op::SrcOver,
                |layer| layer.tint([255, 128, 64, 204]),
                |layer| layer.opacity(0.8),
            )
        }),
        ("a locked multiply, against an unlocked one: the worst format", Some(0.8), &|| {
            with_option(Op::Multiply, |layer| layer.keep_alpha(), |layer| layer)
        }),
        ("a locked over likewise", Some(0.8), &|| {
            with_option(Op::SrcOver, |layer| layer.keep_alpha(), |layer| layer)
        }),
        ("3,000 sprites in one render, against as many composites", Some(0.5), &sprites),
        ("eight layers in one render, against eight composites: linear 8-bit", Some(1.0), &|| {
            eight_layers(BYTES)
        }),
        ("conversion from sRGB to linear, against a scalar loop over a table", Some(1.0), &|| {
            by_table(Backend::best())
        }),
        ("conversion from sRGB to linear, on the second-best back end", Some(1.0), &|| {
            by_table(second_best())
        }),
        (
            "conversion of a Cairo surface to linear, against three that round three times",
            Some(1.0),
            &in_three_calls,
        ),
        ("eight layers in one render, against eight composites: sRGB 8-bit", Some(1.5), &|| {
            eight_layers(SRGB)
        }),
        ("eight layers in one render, against eight composites: PNGs", Some(1.5), &|| {
            eight_layers(PNG)
        }),
        ("eight layers in one render, against eight composites: f32", Some(1.5), &|| {
            eight_layers(FLOATS)
        }),
        ("two threads against one: soft-light in sRGB", Some(1.7), &|| two_threads(pool)),
        ("100 layers hidden by an opaque one, against that one alone", None, &hidden_layers),
        (
            "over with its shortcuts against dst-over with none, on random alpha",
            Some(0.95),
            &|| shortcuts(Backend::best()),
        ),
        ("the same on the second-best back end", Some(0.95), &|| shortcuts(second_best())),
        ("f32 over on denormal colour, against normal", None, &|| denormals(Op::SrcOver)),
        ("f32 soft-light on denormal colour, against normal", None, &|| denormals(Op::SoftLight)),
        ("the slowest operator and format, against the scalar reference", Some(5.0), &slowest),
    ];
    let wanted = experiments
        .into_iter()
        .filter(|(name, ..)| filter.split('|').any(|wanted| name.contains(wanted)));
    let finding = |(name, goal, experiment): Experiment<'_>| {
        let (ratio, detail) = experiment();
        let goal = goal.map(|goal| format!(", goal {goal}")).unwrap_or_default();
        println!("{name}: {ratio:.2}{goal} ({detail})");
        Finding { name, ratio, detail }
    };
    wanted.map(finding).collect()
}

fn random_image(seed: u64, (width, height): (u32, u32), format: Format) -> Vec<u8> {
    content::random(seed, (width * height) as usize, format)
}

fn view(pixels: &[u8], (width, height): (u32, u32), format: Format) -> Image<'_> {
    Image::new(pixels, width, height, format).expect("the size is right")
}

/// The median seconds of each way to draw on one backdrop.
fn race(
    backdrop: &[u8],
    size: (u32, u32),
    format: Format,
    backend: Backend,
    draws: &[Draw<'_>],
) -> Vec<f64> {
    let mut pixels = backdrop.to_vec();
    medians(draws.len(), if size == UHD { 7 } else { 61 }, |i| {
        pixels.copy_from_slice(backdrop);
        let image = ImageMut::new(&mut pixels, size.0, size.1, format).expect("the size is right");
        time(|| draws[i](&mut image.with_backend(backend)).expect("the drawing is valid"))
    })
}

/// How many times as fast the first is as the second.
fn compare(
    size: (u32, u32),
    format: Format,
    backend: Backend,
    draws: [Draw<'_>; 2],
) -> (f64, String) {
    let seconds = race(&random_image(2, size, format), size, format, backend, &draws);
    (
        seconds[1] / seconds[0],
        format!("{:.3} ms against {:.3} ms, {backend}", seconds[0] * 1e3, seconds[1] * 1e3),
    )
}

fn eight_layers(format: Format) -> (f64, String) {
    let images: Vec<_> = (10..18).map(|seed| random_image(seed, UHD, format)).collect();
    let layers =
        || images.iter().map(|pixels| (Op::SrcOver, Layer::image(view(pixels, UHD, format))));
    compare(
        UHD,
        format,
        Backend::best(),
        [&|frame| frame.render(&Expr::destination().stack(layers())), &|frame| {
            layers().try_for_each(|(op, layer)| frame.composite(op, layer))
        }],
    )
}

fn clipped(is_solid: bool) -> (f64, String) {
    let [pixels, weights, clip] = [1, 3, 4].map(|seed| random_image(seed, SMALL, BYTES));
    let [mask, clip] = [&weights, &clip]
        .map(|bytes| Mask::a8(bytes, SMALL.0, SMALL.1).expect("the size is right"));
    let layer =
        if is_solid { Layer::solid(Color::WHITE) } else { view(&pixels, SMALL, BYTES).into() }
            .mask(mask);
    compare(
        SMALL,
        BYTES,
        Backend::best(),
        [&|frame| frame.composite(Op::SrcOver, layer.clip(clip)), &|frame| {
            frame.composite(Op::SrcOver, layer)
        }],
    )
}

type Setting = fn(Layer<'_>) -> Layer<'_>;

/// The least ratio among the usual formats, and each of them.
fn with_option(op: Op, option: Setting, plain: Setting) -> (f64, String) {
    let panel = linear(Layout::Rgb565, Alpha::Opaque);
    let pairs = [BYTES, STRAIGHT, SRGB, PNG, SHORTS, FLOATS].map(|format| (format, format));
    let others = [(linear(Layout::Bgra8, Alpha::Straight), BYTES), (BYTES, panel)];
    let mut ratios = Vec::new();
    for (src, dst) in pairs.into_iter().chain(others) {
        let pixels = random_image(1, SMALL, src);
        let layer = Layer::image(view(&pixels, SMALL, src));
        let draws: [Draw<'_>; 2] = [&|frame| frame.composite(op, option(layer)), &|frame| {
            frame.composite(op, plain(layer))
        }];
        let name = if src == dst { dst.to_string() } else { format!("{src} on {dst}") };
        ratios.push((compare(SMALL, dst, Backend::best(), draws).0, name));
    }
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let each: Vec<_> = ratios.iter().map(|(ratio, name)| format!("{name} {ratio:.2}")).collect();
    (ratios[0].0, each.join(", "))
}

fn sprites() -> (f64, String) {
    let pixels = random_image(1, (32, 32), BYTES);
    let sprite = Layer::image(view(&pixels, (32, 32), BYTES));
    let layers = || (0..3000).map(|i| (Op::SrcOver, sprite.at(i * i * 17 % 3800, i * 389 % 2120)));
    let scene = Expr::destination().stack(layers());
    compare(
        UHD,
        BYTES,
        Backend::best(),
        [&|frame| frame.render(&scene), &|frame| {
            layers().try_for_each(|(op, layer)| frame.composite(op, layer))
        }],
    )
}

fn second_best() -> Backend {
    Backend::available().filter(|&backend| backend != Backend::best()).last().unwrap_or_default()
}

fn by_table(backend: Backend) -> (f64, String) {
    let (pixels, mut result) = (random_image(1, SMALL, PNG), random_image(2, SMALL, PNG));
    let to = linear(Layout::Rgba8, Alpha::Straight);
    let table: [u8; 256] =
        std::hint::black_box(std::array::from_fn(|code| (code * code / 255) as u8));
    let blender = Blender::new(Op::Src, to, PNG).with_backend(backend);
    let seconds = medians(2, 61, |i| {
        time(|| match i {
            0 => blender.row(&mut result, &pixels).expect("the lengths match"),
            _ => {
                for (to, &[r, g, b, a]) in
                    result.as_chunks_mut().0.iter_mut().zip(pixels.as_chunks().0)
                {
                    *to = [table[r as usize], table[g as usize], table[b as usize], a];
                }
            }
        })
    });
    (
        seconds[1] / seconds[0],
        format!("{:.3} ms against {:.3} ms, {backend}", seconds[0] * 1e3, seconds[1] * 1e3),
    )
}

fn in_three_calls() -> (f64, String) {
    const SIZE: (u32, u32) = (1024, 1024);
    let cairo = srgb(Layout::Bgra8, Alpha::PremultipliedEncoded);
    let pixels = random_image(1, SIZE, cairo);
    let source = view(&pixels, SIZE, cairo);
    compare(
        SIZE,
        BYTES,
        Backend::best(),
        [&|frame| frame.convert_from(source), &|frame| {
            let mut frame = frame
                .sub_image(0, 0, SIZE.0, SIZE.1)?
                .with_format(srgb(Layout::Bgra8, Alpha::Straight))?;
            frame.convert_from(source)?;
            frame.convert_in_place(linear(Layout::Bgra8, Alpha::Straight))?;
            frame.convert_in_place(BYTES)
        }],
    )
}

fn two_threads(pool: &ThreadPool) -> (f64, String) {
    let pixels = random_image(1, UHD, PNG);
    let layer = Layer::image(view(&pixels, UHD, PNG));
    compare(
        UHD,
        PNG,
        Backend::best(),
        [&|frame| pool.install(|| frame.par_composite(Op::SoftLight, layer)), &|frame| {
            frame.composite(Op::SoftLight, layer)
        }],
    )
}

fn hidden_layers() -> (f64, String) {
    let (below, mut cover) = (random_image(1, UHD, PNG), random_image(3, UHD, PNG));
    cover.chunks_mut(4).for_each(|pixel| pixel[3] = 255);
    let cover = Expr::from(view(&cover, UHD, PNG));
    let hidden = cover
        .clone()
        .over(Expr::from(Color::BLACK).stack([(Op::Multiply, view(&below, UHD, PNG)); 100]));
    compare(
        UHD,
        PNG,
        Backend::best(),
        [&|frame| frame.render(&hidden), &|frame| frame.render(&cover)],
    )
}

fn shortcuts(backend: Backend) -> (f64, String) {
    let pixels = random_image(1, SMALL, BYTES);
    let layer = Layer::image(view(&pixels, SMALL, BYTES));
    compare(
        SMALL,
        BYTES,
        backend,
        [&|frame| frame.composite(Op::SrcOver, layer), &|frame| {
            frame.composite(Op::DstOver, layer)
        }],
    )
}

fn denormals(op: Op) -> (f64, String) {
    const SIZE: (u32, u32) = (128, 128);
    let [tiny, normal] =
        [1e-40f32, 0.25].map(|c| [c, c, c, 0.5].map(f32::to_ne_bytes).concat().repeat(128 * 128));
    let mut pixels = normal.clone();
    let seconds = medians(2, 61, |i| {
        let source = [&tiny, &normal][i];
        pixels.copy_from_slice(source);
        let mut frame =
            ImageMut::new(&mut pixels, SIZE.0, SIZE.1, FLOATS).expect("the size is right");
        time(|| frame.composite(op, view(source, SIZE, FLOATS).into()).expect("the layer is valid"))
    });
    let speed = |seconds: f64| 128.0 * 128.0 / seconds / 1e6;
    (
        seconds[1] / seconds[0],
        format!("{:.0} against {:.0} Mpx/s", speed(seconds[0]), speed(seconds[1])),
    )
}

/// Every operator on every format.
fn slowest() -> (f64, String) {
    const LEN: usize = 4096;
    let mut results = Vec::new();
    for format in all_formats() {
        let [src, backdrop] = [1, 2].map(|seed| content::random(seed, LEN, format));
        let mut dst = backdrop.clone();
        for &op in Op::ALL {
            let blenders = [Backend::best(), Backend::SCALAR]
                .map(|backend| Blender::new(op, format, format).with_backend(backend));
            let seconds = medians(2, 3, |i| {
                dst.copy_from_slice(&backdrop);
                time(|| blenders[i].row(&mut dst, &src).expect("the lengths match"))
            });
            results.push((
                LEN as f64 / seconds[0] / 1e6,
                seconds[1] / seconds[0],
                format!("{op} on {format}"),
            ));
        }
    }
    let (speed, gain, name) =
        results.iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are formats");
    (*gain, format!("{name}, {speed:.0} Mpx/s"))
}
