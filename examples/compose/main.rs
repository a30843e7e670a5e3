//! Composites one PNG or JPEG onto another.
//!
//! ```text
//! cargo run --release --example compose -- over logo.png photo.png out.png --at 20,-10
//! ```

#[path = "../support/decode.rs"]
mod decode;
mod exif;
mod file;
mod jpeg;
mod space;
mod tags;

use file::{Container, File};
use image::{ImageBuffer, Pixel};
use overblend::{Image, ImageMut, ImagePixel, Layer, Op, Transfer};
use space::Space;
use std::{
    env, error::Error, ffi::OsString, fmt::Display, path::PathBuf, process::ExitCode, str::FromStr,
};

const USAGE: &str = "usage: compose OP SOURCE BACKDROP OUT [--at X,Y] [--opacity F] [--as-stored]";

const HELP: &str = "\
Files are PNG or JPEG. The output keeps the backdrop's colour tags, resolution, orientation,
Exif and XMP. It replaces OUT only once it is whole, so OUT may be one of the inputs.

It blends in linear light, by each file's own gamma. --as-stored blends the stored values, as
editors and browsers do: use it for their look of overlay, soft-light and the other modes.";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Arguments {
    op: Op,
    source: PathBuf,
    backdrop: PathBuf,
    out: PathBuf,
    at: (i32, i32),
    opacity: f32,
    as_stored: bool,
}

fn main() -> ExitCode {
    if env::args_os().any(|word| word == "--help" || word == "-h") {
        println!("{USAGE}\n\n{HELP}\n\nOperators: {}", operator_names());
        return ExitCode::SUCCESS;
    }
    match parse(env::args_os().skip(1)).and_then(|arguments| compose(&arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            note(error);
            ExitCode::FAILURE
        }
    }
}

fn operator_names() -> String {
    Op::ALL.iter().map(Op::to_string).collect::<Vec<_>>().join(", ")
}

fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Arguments> {
    let (mut at, mut opacity, mut as_stored, mut positional) = ((0, 0), 1.0, false, Vec::new());
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or_else(|| format!("{} needs a value", word.display()));
        match word.to_str() {
            Some("--at") => {
                let value = value()?.display().to_string();
                let (x, y) = value
                    .split_once(',')
                    .ok_or_else(|| format!("--at takes X,Y, not {value:?}"))?;
                at = (number("--at", x)?, number("--at", y)?);
            }
            Some("--opacity") => opacity = number("--opacity", &value()?.to_string_lossy())?,
            Some("--as-stored") => as_stored = true,
            Some(flag) if flag.starts_with("--") => {
                return Err(format!("unknown option {flag}; {USAGE}").into());
            }
            _ => positional.push(PathBuf::from(word)),
        }
    }
    let [op, source, backdrop, out] = positional.try_into().map_err(|_| USAGE)?;
    let op = op
        .to_string_lossy()
        .parse()
        .map_err(|error| format!("{error}; try one of {}", operator_names()))?;
    Ok(Arguments { op, source, backdrop, out, at, opacity, as_stored })
}

fn number<T: FromStr<Err: Error>>(flag: &str, text: &str) -> Result<T> {
    text.trim().parse().map_err(|error| format!("{flag} {text:?}: {error}").into())
}

fn compose(arguments: &Arguments) -> Result<()> {
    let container = Container::for_path(&arguments.out)?;
    let (source, backdrop) = (File::read(&arguments.source)?, File::read(&arguments.backdrop)?);
    for (path, file) in [(&arguments.source, &source), (&arguments.backdrop, &backdrop)] {
        if file.tags.frames > 1 {
            note(format!("{} is animated; only its still picture is used", path.display()));
        }
    }
    let spaces = [&source, &backdrop].map(|file| Space::of(&file.tags));
    for (path, space) in [&arguments.source, &arguments.backdrop].into_iter().zip(&spaces) {
        if !arguments.as_stored && !space.has_known_curve() {
            note(format!(
                "the curve of {} is not one that is known, so it is blended as sRGB",
                path.display()
            ));
        }
    }
    let transfers = spaces.each_ref().map(|space| match arguments.as_stored {
        true => Transfer::Linear,
        false => space.transfer(),
    });
    if !spaces[0].converts_to(&spaces[1], arguments.as_stored) {
        let [from, to] = spaces.each_ref().map(Space::name);
        note(format!(
            "the two files' colour spaces differ (the source has {from}, the backdrop {to}), and the source's colours are not converted"
        ));
    }

    if !backdrop.tags.dropped.is_empty() {
        note(format!("not kept from the backdrop: {}", backdrop.tags.dropped.join(", ")));
    }

    let is_deep = [&source, &backdrop]
        .iter()
        .any(|file| file.pixels.color().bytes_per_pixel() > file.pixels.color().channel_count());
    let (src, dst) = (source.pixels, backdrop.pixels);
    let pixels = if is_deep {
        draw(arguments, &src.into_rgba16(), dst.into_rgba16(), transfers)?.into()
    } else {
        draw(arguments, &src.into_rgba8(), dst.into_rgba8(), transfers)?.into()
    };
    let bytes = File { pixels, tags: backdrop.tags }.encode(container, arguments.as_stored)?;
    file::replace(&arguments.out, &bytes)
        .map_err(|error| format!("cannot write {}: {error}", arguments.out.display()).into())
}

type Buffer<P> = ImageBuffer<P, Vec<<P as Pixel>::Subpixel>>;

fn draw<P: ImagePixel>(
    &Arguments { op, at: (x, y), opacity, .. }: &Arguments,
    source: &Buffer<P>,
    mut backdrop: Buffer<P>,
    [from, to]: [Transfer; 2],
) -> Result<Buffer<P>> {
    let layer = Layer::image(Image::from_buffer(source, from)?).at(x, y).opacity(opacity);
    ImageMut::from_buffer(&mut backdrop, to)?.composite(op, layer)?;
    Ok(backdrop)
}

/// Tells the user one thing, in one line.
fn note(message: impl Display) {
    eprintln!("compose: {}", message.to_string().replace('\n', " "));
}
