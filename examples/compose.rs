//! Composites one PNG onto another.
//!
//! ```text
//! cargo run --release --example compose -- over logo.png photo.png out.png --at 20,-10
//! ```

use image::{DynamicImage, ImageBuffer, ImageFormat, ImageReader, Pixel};
use overblend::{Image, ImageMut, ImagePixel, Layer, Op, Transfer};
use std::{
    env,
    error::Error,
    ffi::OsString,
    fs,
    io::Cursor,
    path::{Path, PathBuf},
    process::ExitCode,
    str::FromStr,
};

const USAGE: &str =
    "usage: compose OP SOURCE.png BACKDROP.png OUT.png [--at X,Y] [--opacity F] [--as-stored]";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Arguments {
    op: Op,
    source: PathBuf,
    backdrop: PathBuf,
    out: PathBuf,
    at: (i32, i32),
    opacity: f32,
    transfer: Transfer,
}

fn main() -> ExitCode {
    if env::args_os().any(|word| word == "--help" || word == "-h") {
        println!(
            "{USAGE}\n\nBlends in linear light unless --as-stored. Operators: {}",
            operator_names()
        );
        return ExitCode::SUCCESS;
    }
    match parse(env::args_os().skip(1)).and_then(|arguments| compose(&arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("compose: {}", error.to_string().replace('\n', " "));
            ExitCode::FAILURE
        }
    }
}

fn operator_names() -> String {
    Op::ALL.iter().map(Op::to_string).collect::<Vec<_>>().join(", ")
}

fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Arguments> {
    let (mut at, mut opacity, mut transfer, mut positional) =
        ((0, 0), 1.0, Transfer::Srgb, Vec::new());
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
            Some("--as-stored") => transfer = Transfer::Linear,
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
    Ok(Arguments { op, source, backdrop, out, at, opacity, transfer })
}

fn number<T: FromStr<Err: Error>>(flag: &str, text: &str) -> Result<T> {
    text.trim().parse().map_err(|error| format!("{flag} {text:?}: {error}").into())
}

fn compose(arguments: &Arguments) -> Result<()> {
    let (source, backdrop) = (read(&arguments.source)?, read(&arguments.backdrop)?);
    let is_deep = [&source, &backdrop]
        .iter()
        .any(|image| image.color().bytes_per_pixel() > image.color().channel_count());
    let result: DynamicImage = if is_deep {
        draw(arguments, &source.into_rgba16(), backdrop.into_rgba16())?.into()
    } else {
        draw(arguments, &source.into_rgba8(), backdrop.into_rgba8())?.into()
    };

    let mut png = Cursor::new(Vec::new());
    result.write_to(&mut png, ImageFormat::Png)?;
    fs::write(&arguments.out, png.into_inner())
        .map_err(|error| format!("cannot write {}: {error}", arguments.out.display()).into())
}

type Buffer<P> = ImageBuffer<P, Vec<<P as Pixel>::Subpixel>>;

fn draw<P: ImagePixel>(
    arguments: &Arguments,
    source: &Buffer<P>,
    mut backdrop: Buffer<P>,
) -> Result<Buffer<P>> {
    let Arguments { op, at: (x, y), opacity, transfer, .. } = *arguments;
    let layer = Layer::image(Image::from_buffer(source, transfer)?).at(x, y).opacity(opacity);
    ImageMut::from_buffer(&mut backdrop, transfer)?.composite(op, layer)?;
    Ok(backdrop)
}

fn read(path: &Path) -> Result<DynamicImage> {
    let decode = || -> Result<_> {
        let mut reader = ImageReader::open(path)?;
        reader.set_format(ImageFormat::Png);
        Ok(reader.decode()?)
    };
    decode().map_err(|error| format!("cannot read {}: {error}", path.display()).into())
}
