//! Whole layers and frames over a frame of video, beside libyuv and FFmpeg.

use crate::{
    backends::BACKENDS,
    cases::STRAIGHT,
    contenders::{Worker, libyuv},
    content,
    support::{dice::Dice, pixels::linear},
    timing::{medians, time},
};
use overblend::{Alpha, Backend, Image, Layer, Layout, Mask, video::*};
use std::{hint::black_box, time::Duration};

const WIDTH: u32 = 1920;
const HEIGHT: u32 = 1080;
const PIXELS: usize = (WIDTH * HEIGHT) as usize;

#[derive(Clone, Copy, PartialEq)]
enum Top {
    Rgba,
    Yuva,
    /// Two lines of text on a clear layer.
    Subtitles,
    Masked,
}

pub struct Race {
    pub name: String,
    /// On each of [`BACKENDS`] that the CPU has.
    pub milliseconds: [Option<f64>; 3],
    pub rivals: Vec<(&'static str, f64)>,
}

pub fn run(filter: &str, worker: &Worker) -> Vec<Race> {
    use FrameLayout::*;
    let jobs = [
        ("straight RGBA", Top::Rgba, Yuv420p),
        ("straight RGBA", Top::Rgba, Nv12),
        ("straight RGBA", Top::Rgba, Yuv420p10le),
        ("straight RGBA", Top::Rgba, P010le),
        ("straight RGBA", Top::Rgba, Yuv444p),
        ("`yuva420p`", Top::Yuva, Yuv420p),
        ("a colour through a mask", Top::Masked, Yuv420p),
        ("subtitles in clear RGBA", Top::Subtitles, Yuv420p),
    ];
    let named = jobs.map(|(name, top, layout)| (format!("{name} on `{layout}`"), top, layout));
    let is_wanted =
        |name: &str| filter.split('|').any(|text| format!("Video: {name}").contains(text));
    let races = named.into_iter().filter(|(name, ..)| is_wanted(name));
    races
        .map(|(name, top, layout)| race(name, top, layout, worker))
        .inspect(|race| {
            println!("{}: {:.3?} ms, {:.3?}", race.name, race.milliseconds, race.rivals)
        })
        .collect()
}

fn race(name: String, top: Top, layout: FrameLayout, worker: &Worker) -> Race {
    let (format, mut dice) = (FrameFormat::new(layout), Dice::seeded(1));
    // With the order of libyuv's ARGB.
    let (mut rgba, bgra) =
        (content::random(1, PIXELS, STRAIGHT), linear(Layout::Bgra8, Alpha::Straight));
    if top == Top::Subtitles {
        let is_text =
            |i: usize| (460..1460).contains(&(i % 1920)) && (920..1020).contains(&(i / 1920));
        rgba.chunks_mut(4).enumerate().for_each(|(i, pixel)| pixel[3] *= u8::from(is_text(i)));
    }
    let yuva: Vec<u8> = (0..PIXELS * 5 / 2).map(|_| dice.byte()).collect();
    let (image, alpha) = (Image::new(&rgba, WIDTH, HEIGHT, bgra).unwrap(), &yuva[PIXELS * 3 / 2..]);
    let over = Frame::packed(&yuva, WIDTH, HEIGHT, FrameFormat::new(FrameLayout::Yuv420p)).unwrap();
    let over = over.with_alpha(alpha, WIDTH as usize).unwrap();
    let text = Layer::solid([255, 240, 0, 255]).mask(Mask::a8(alpha, WIDTH, HEIGHT).unwrap());
    let (mut samples, mut spare) = (vec![1u8; 3 * PIXELS], vec![1u8; yuva.len()]);

    let backends = BACKENDS.map(|name| name.parse::<Backend>().ok());
    let ours: Vec<_> = backends.into_iter().flatten().collect();
    let rivals: &[_] = match (top, layout) {
        (Top::Subtitles, _) => &["reading its alpha"],
        (Top::Masked, _) | (_, FrameLayout::P010le) => &[],
        (_, FrameLayout::Yuv420p) => &["libyuv", "FFmpeg"],
        _ => &["FFmpeg"],
    };
    if rivals.contains(&"FFmpeg") {
        let top = if top == Top::Yuva { "yuva420p" } else { "rgba" };
        assert_eq!(worker.ask(&format!("overlay {top} {layout} {WIDTH} {HEIGHT}")), "ok");
    }
    let seconds = medians(ours.len() + rivals.len(), 15, |i| match ours.get(i) {
        Some(&backend) => time(|| {
            let frame = FrameMut::packed(&mut samples, WIDTH, HEIGHT, format).unwrap();
            let mut frame = frame.with_backend(backend);
            match top {
                Top::Yuva => frame.draw_frame(&over, 0, 0, 1.0),
                Top::Masked => frame.draw(text),
                _ => frame.draw(image.into()),
            }
            .unwrap();
        }),
        None => match rivals[i - ours.len()] {
            "FFmpeg" => Duration::from_nanos(worker.ask("draw").parse().unwrap()),
            "libyuv" if top == Top::Yuva => {
                time(|| libyuv::blend_frame(&yuva, &mut samples, WIDTH, HEIGHT))
            }
            "libyuv" => time(|| {
                libyuv::convert_to_frame(&rgba, &mut spare, WIDTH, HEIGHT);
                libyuv::blend_frame(&spare, &mut samples, WIDTH, HEIGHT);
            }),
            _ => time(|| _ = black_box(any_alpha(&rgba))),
        },
    });
    let mut milliseconds = seconds.into_iter().map(|seconds| seconds * 1e3);
    Race {
        name,
        milliseconds: backends.map(|backend| backend.and_then(|_| milliseconds.next())),
        rivals: rivals.iter().copied().zip(milliseconds).collect(),
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn any_alpha(rgba: &[u8]) -> bool {
    rgba.as_chunks().0.iter().fold(0, |all, &pixel| all | u32::from_le_bytes(pixel)) >> 24 != 0
}
