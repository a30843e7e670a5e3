//! Draws a title and a logo on each frame of a Y4M stream, from standard input to standard output.
//!
//! ```text
//! ffmpeg -i in.mp4 -f yuv4mpegpipe - |
//!     cargo run --release --example y4m -- "A title" [LOGO.png] [--matrix bt601|bt709|bt2020] |
//!     ffmpeg -i - -vf setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709 out.mp4
//! ```
//!
//! Y4M carries no colour tags, so the last command sets those of the clip again.

mod support;

use image::RgbaImage;
use overblend::{Color, Image, Layer, video::*};
use std::{
    io::{self, BufRead, Read, Write},
    process::ExitCode,
};
use support::{PNG, Result, Stencil, edge};

const USAGE: &str = "usage: y4m TITLE [LOGO.png] [--matrix NAME] < IN.y4m > OUT.y4m";

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("y4m: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result {
    let mut arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let mut matrix = None;
    if let Some(at) = arguments.iter().position(|argument| argument == "--matrix") {
        matrix = Some(arguments.get(at + 1).ok_or(USAGE)?.to_string_lossy().parse()?);
        arguments.drain(at..at + 2);
    }
    let (title, logo) = match &arguments[..] {
        [title] if !title.as_encoded_bytes().starts_with(b"--") => (title, ring()),
        [title, path] => {
            let logo = support::decode::unless_damaged(|| image::open(path).map_err(Into::into));
            (title, logo.map_err(|error| format!("{}: {error}", path.display()))?.into())
        }
        _ => return Err(USAGE.into()),
    };
    let Some(title) = title.to_str().filter(|title| title.is_ascii()) else {
        return Err("the font has only ASCII letters".into());
    };

    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let header = line(&mut input)?;
    let (width, height, format) = parse_header(&header)?;
    // Y4M does not say. Players guess by the size, so this does too.
    let guess = if width >= 1280 || height > 576 { Matrix::Bt709 } else { Matrix::Bt601 };
    let format = format.with_matrix(matrix.unwrap_or(guess));
    output.write_all(header.as_bytes())?;

    let (letters, margin) = (Stencil::text(title, (height / 120).max(1)), height as i32 / 20);
    let top = height as i32 - letters.height as i32 - 2 * margin;
    let layers = [
        Layer::rectangle(Color::BLACK, width, letters.height + margin as u32)
            .at(0, top)
            .opacity(0.6),
        Layer::solid(Color::WHITE).mask(letters.mask()?).at(margin, top + margin / 2),
        Layer::image(Image::new(&logo, logo.width(), logo.height(), PNG)?)
            .at(width as i32 - logo.width() as i32 - margin, margin),
    ];

    let plane_len = |index| {
        let (width, height, like) = format.layout.plane(index, width, height);
        u64::from(width) * u64::from(height) * like.bytes_per_pixel() as u64
    };
    let (len, mut samples) = ((0..3).map(plane_len).sum(), Vec::new());
    loop {
        let marker = line(&mut input)?;
        if marker.is_empty() {
            return Ok(output.flush()?);
        } else if !marker.starts_with("FRAME") {
            return Err("a frame does not start with FRAME".into());
        }
        samples.clear();
        if input.by_ref().take(len).read_to_end(&mut samples)? as u64 != len {
            return Err("the last frame is cut short".into());
        }
        let mut frame = FrameMut::packed(&mut samples, width, height, format)?;
        layers.into_iter().try_for_each(|layer| frame.draw(layer))?;
        output.write_all(marker.as_bytes())?;
        output.write_all(&samples)?;
    }
}

/// With its end, or empty at the end of the stream.
fn line(input: &mut impl BufRead) -> Result<String> {
    let mut bytes = Vec::new();
    input.take(1024).read_until(b'\n', &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn parse_header(header: &str) -> Result<(u32, u32, FrameFormat)> {
    let fields = header.strip_prefix("YUV4MPEG2 ").ok_or("the input is not a Y4M stream")?;
    let field = |tag: &str| fields.split_whitespace().find_map(|field| field.strip_prefix(tag));
    let side = |tag| {
        let side = field(tag).and_then(|side| side.parse::<u16>().ok()).filter(|&side| side > 0);
        side.map(u32::from).ok_or("the header needs a width and a height from 1 to 65535")
    };
    let (layout, siting) = match field("C").unwrap_or("420") {
        "420" | "420jpeg" => (FrameLayout::Yuv420p, Siting::Center),
        "420mpeg2" => (FrameLayout::Yuv420p, Siting::Left),
        "420paldv" => (FrameLayout::Yuv420p, Siting::TopLeft),
        "422" => (FrameLayout::Yuv422p, Siting::Left),
        "444" => (FrameLayout::Yuv444p, Siting::Left),
        "420p10" => (FrameLayout::Yuv420p10le, Siting::Left),
        "422p10" => (FrameLayout::Yuv422p10le, Siting::Left),
        "444p10" => (FrameLayout::Yuv444p10le, Siting::Left),
        other => {
            return Err(format!("cannot draw on C{other}; try ffmpeg's -pix_fmt yuv420p").into());
        }
    };
    if matches!(field("I"), Some("t" | "b" | "m")) {
        eprintln!(
            "y4m: the stream is interlaced, so its fields' colours mix; try ffmpeg's -vf bwdif"
        );
    }
    let range = if field("XCOLORRANGE=") == Some("FULL") { Range::Full } else { Range::Limited };
    Ok((side("W")?, side("H")?, FrameFormat::new(layout).with_range(range).with_siting(siting)))
}

/// The logo, unless one is given.
fn ring() -> RgbaImage {
    RgbaImage::from_fn(64, 64, |x, y| {
        let distance = (x as f32 - 31.5).hypot(y as f32 - 31.5);
        [255, 4 * y as u8, 40, edge(8.0 - (distance - 22.0).abs(), 1.5)].into()
    })
}
