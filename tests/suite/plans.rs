//! The planner's tables, by the stages that they choose. Nothing is drawn.

use crate::{
    helpers::*,
    support::{job::modes, pixels::*},
};
use overblend::*;

/// The stages of a job that is written as `source op destination weight`.
fn stages(job: &str, backend: Backend) -> String {
    let [src, op, dst, weight] = job.split(' ').collect::<Vec<_>>()[..] else {
        panic!("{job} is no job")
    };
    let format = |name: &str| {
        format!("{name}{}", if name.ends_with("srgb") { "" } else { "/linear" }).parse().unwrap()
    };
    let (span, src) = match src {
        "ink" => (Span::solid(Color::WHITE), PNG),
        "tint" => (Span::solid([1, 2, 3, 4]), PNG),
        image => (Span::pixels(&[0u8; 0]), format(image)),
    };
    let mask = |layout| Mask::with_stride(&[], 0, 1, 0, layout).unwrap();
    let span = match weight {
        "bare" => span,
        "faded" => span.opacity(0.5),
        "masked" => span.mask(mask(MaskLayout::A8)),
        "bits" => span.mask(mask(MaskLayout::A1)),
        "clipped" => span.constant_coverage(9).clip(mask(MaskLayout::A8)),
        _ => span.dither(0, 0),
    };
    Blender::new(op.parse().unwrap(), format(dst), src)
        .with_backend(backend)
        .stages(span)
        .to_string()
}

#[test]
fn each_kind_of_job_gets_its_stages() {
    // These have every special loop.
    let Some(backend) = ["avx2", "neon"].into_iter().find_map(|name| name.parse().ok()) else {
        return eprintln!("skipped: this CPU has neither avx2 nor neon");
    };
    #[rustfmt::skip]
    let rows = [
        ("bgra8/premultiplied over bgra8/premultiplied bare", "bytes::over::image"),
        ("ink over bgra8/opaque masked", "bytes::text::ink"),
        ("ink over bgra8/opaque clipped", "bytes::over::masked_color"),
        ("ink over rgb565/opaque masked", "bytes::fields::masked"),
        ("ink over rgb565/opaque bits", "in chunks, fetch masks, bytes::fields::masked"),
        ("ink over rgb8/opaque masked", "bytes::narrow::masked_color"),
        ("ink over gray8/opaque masked", "luminance, bytes::plane::masked_gray"),
        ("ink over bgra8/opaque/srgb masked", "light::text"),
        // Reductions.
        ("ink over bgra8/premultiplied bare", "bytes::operators::fill"),
        ("tint atop bgra8/opaque bare", "bytes::over::color"),
        ("tint dst-over rgb8/opaque masked", "nothing"),
        ("rgb8/opaque over rgb8/opaque bare", "copy"),
        ("tint hue a8/premultiplied bare", "bytes::plane::constant"),
        ("a8/straight over bgra8/premultiplied bare", "matte as a mask, bytes::text::ink"),
        // Staging.
        ("ink over bgra8/opaque bits", "in chunks, fetch masks, bytes::text::ink"),
        ("tint plus rgb565/opaque bare", "in chunks, fetch destination, bytes::operators::plus_color, put back"),
        // Floats.
        ("ink over argb2101010/opaque masked", "floats::over::text"),
        ("tint over argb2101010/opaque masked", "in whole vectors, floats::in_place::porter_duff"),
        ("rgba-f32/straight xor rgba-f32/straight faded", "in whole vectors, floats::in_place::porter_duff"),
        ("rgba-f32/straight over rgba-f32/straight bare", "in whole vectors, floats::in_place::porter_duff"),
        ("rgb16/opaque over rgb16/opaque faded", "samples as grey, in whole vectors, floats::in_place::porter_duff"),
        ("rgba8/straight overlay rgba8/straight faded", "straight::mode"),
        ("rgba8/straight hue rgba8/straight faded", "in blocks, load source, load destination, mix, store"),
        ("rgba8/straight xor rgba8/straight masked", "light::straight::any_source"),
        ("rgba16/straight overlay rgba16/straight bare", "in blocks, load source, load destination, mix, store"),
        ("rgba16/straight/srgb dst-in rgba16/straight/srgb bare", "in blocks, load source, load destination, decode destination, mix, encode, store"),
        ("tint over rgb565/opaque dithered", "in blocks, load source, load destination, mix, dither, store"),
        // Conversions.
        ("rgba8/straight/srgb src bgra8/straight/srgb bare", "repack"),
        ("rgb8/opaque/srgb src rgb8/opaque bare", "by a table, if it is large, load source, store"),
        // A stray mask.
        (
            "rgba16/premultiplied over rgba16/premultiplied masked",
            "in whole vectors, floats::in_place::porter_duff, \
             where the masks are full, shorts::over",
        ),
    ];
    for (job, expected) in rows {
        assert_eq!(stages(job, backend), expected, "{job}");
    }
}

#[test]
fn over_and_text_on_linear_formats_need_no_blocks() {
    let Some(backend) = ["avx2", "neon"].into_iter().find_map(|name| name.parse().ok()) else {
        return eprintln!("skipped: this CPU has neither avx2 nor neon");
    };
    // An opaque matte stores nothing, and half floats are as fast in blocks.
    let is_drawn = |format: &Format| match format.layout() {
        Layout::A8 => format.alpha() != Alpha::Opaque,
        layout => layout != Layout::RgbaF16,
    };
    for format in all_formats()
        .into_iter()
        .filter(|format| format.transfer() == Transfer::Linear)
        .filter(is_drawn)
    {
        let name = format!("{}/{}", format.layout(), format.alpha());
        for job in ["ink over {} masked", "rgba8/straight over {} faded", "{} over {} masked"] {
            let stages = stages(&job.replace("{}", &name), backend);
            assert!(
                !stages.contains("in blocks") && !stages.contains("reference"),
                "{job} for {name}: {stages}"
            );
        }
    }
}

#[test]
fn every_job_has_a_plan() {
    let bytes = [0; 4];
    for (dst, &op) in
        all_formats().into_iter().flat_map(|dst| Op::ALL.iter().map(move |op| (dst, op)))
    {
        for backend in Backend::available() {
            let blender = Blender::new(op, dst, PNG).with_backend(backend);
            let mask = |layout| mask_view(layout, &bytes, 1, 1);
            let span =
                Span::pixels(&bytes).mask(mask(MaskLayout::A1)).clip(mask(MaskLayout::Luminance));
            for span in [
                span,
                span.blend(modes()[0]).dither(0, 0).color_key(Color::BLACK).screen_door(0, 0),
            ] {
                assert!(!blender.stages(span).names().is_empty());
            }
        }
    }
}
