//! Names, and the traits of the public types.

use crate::{helpers::*, support::pixels::all_formats};
use overblend::*;
use std::{
    fmt::{Debug, Display},
    hash::{BuildHasher, Hash, RandomState},
    panic::{RefUnwindSafe, UnwindSafe},
    str::FromStr,
};

fn assert_round_trips<
    T: Display + FromStr<Err = Error> + Debug + Eq + Hash + Copy + Send + Sync,
>(
    values: impl IntoIterator<Item = T>,
) {
    for value in values {
        assert_eq!(value.to_string().parse(), Ok(value));
        assert_eq!(value.to_string().to_uppercase().replace('-', "_").parse(), Ok(value));
    }
}

#[test]
fn displayed_names_parse() {
    assert_round_trips(Op::ALL.iter().copied());
    assert_round_trips(all_formats());
    assert_round_trips(Backend::available());
}

#[test]
fn operators_are_named_after_their_variants() {
    assert_eq!(Op::ALL.len(), 43);
    for op in Op::ALL {
        assert_eq!(op.to_string().replace('-', ""), format!("{op:?}").to_lowercase());
        assert_eq!(
            op.to_string().replace("src", "source").replace("dst", "destination").parse(),
            Ok(*op)
        );
    }
}

#[test]
fn aliases_parse() {
    let aliases = "copy=src over=src-over normal=src-over rover=dst-over in=src-in inside=src-in \
        rin=dst-in out=src-out outside=src-out rout=dst-out atop=src-atop ratop=dst-atop add=plus \
        lighter=plus plus-lighter=plus";
    for (alias, name) in aliases.split(' ').filter_map(|pair| pair.split_once('=')) {
        assert_eq!(alias.parse::<Op>().unwrap().to_string(), name);
    }
}

#[test]
fn unknown_names_are_quoted_on_one_line() {
    let message = |text: &str| text.parse::<Op>().unwrap_err().to_string();
    assert_eq!(message("ovre"), r#"unknown operator "ovre""#);
    assert_eq!(message("over\n"), r#"unknown operator "over\n""#);
    assert_eq!(message(&"€".repeat(99)), format!("unknown operator \"{}\"...", "€".repeat(9)));
    for text in [
        "",
        "rgba8",
        "rgba8/straight",
        "rgba8/straight/srgb/",
        "rgba8/straight/gamma-x",
        "rgba8/straight/delta-2",
    ] {
        assert_eq!(text.parse::<Format>().unwrap_err().kind(), ErrorKind::UnknownName);
    }
    let foreign = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    assert_eq!(foreign.parse::<Backend>().unwrap_err().kind(), ErrorKind::UnknownName);
}

#[test]
fn equal_things_compare_equal() {
    assert_eq!(Transfer::gamma(1.0), Ok(Transfer::Linear));
    assert_eq!(Transfer::gamma(f32::NAN), Transfer::gamma(f32::NAN));
    assert_eq!(Format::new(Layout::Rgb8, Alpha::Straight, Transfer::Srgb).alpha(), Alpha::Opaque);
    let blender = Blender::new(Op::Xor, PNG, FLOATS);
    assert_eq!((blender.op(), blender.dst_format(), blender.src_format()), (Op::Xor, PNG, FLOATS));
    assert_eq!(blender, blender.with_backend(Backend::best()));
    assert_ne!(blender, blender.with_backend(Backend::SCALAR));
    let hasher = RandomState::new();
    assert_ne!(hasher.hash_one(blender), hasher.hash_one(Blender::new(Op::Src, PNG, FLOATS)));
}

/// All back ends give the same bytes, so nothing else would show a choice that is ignored.
#[test]
fn the_chosen_back_end_is_kept() {
    for backend in Backend::available() {
        assert_eq!(Blender::new(Op::Xor, PNG, PNG).with_backend(backend).backend(), backend);
        let mut image = ImageMut::new::<u8>(&mut [], 0, 1, PNG).unwrap().with_backend(backend);
        assert_eq!(image.sub_image(0, 0, 0, 0).unwrap().backend(), backend);
    }
}

// Checked when the tests compile.
const _: () = {
    const fn is_shareable<T: Debug + Send + Sync + UnwindSafe + RefUnwindSafe + Clone>() {}
    const fn is_sendable<T: Debug + Send + Sync>() {}
    const fn is_error<T: std::error::Error + Eq + Hash + 'static>() {}
    is_shareable::<(Blender, Color, Error, Expr, Image, Layer, Mask, Span)>();
    is_sendable::<ImageMut>();
    is_error::<Error>();
};
