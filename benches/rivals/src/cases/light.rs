//! Linear light, deep formats and unary operators, each as a share of other work in the same race.

use super::{case::*, names::INK};
use crate::support::pixels::srgb;
use overblend::Transfer;
use overblend::{Alpha, Format, Layout, MaskLayout, Op};

const SCREEN: Format = srgb(Layout::Bgra8, Alpha::Opaque);
const CAIRO: Format = srgb(Layout::Bgra8, Alpha::PremultipliedEncoded);
const PHOTO: Format = srgb(Layout::Rgb8, Alpha::Opaque);

fn case(name: impl ToString, dst: Format, src: Format, yardstick: Yardstick) -> Case {
    Case { yardstick: Some(yardstick), ..Case::new(name, Group::Shares) }.formats(dst, src)
}

pub fn all() -> Vec<Case> {
    [curves(), deep(), unary()].concat()
}

fn curves() -> Vec<Case> {
    use Op::*;
    let of_srgb = |goal| Yardstick { name: "sRGB over", over: Some(SRGB), goals: [goal; 2] };
    let text = |name, dst, weights, goal| Case {
        content: Content::Solid(INK),
        weights,
        ..case(name, dst, dst, of_srgb(goal))
    };
    let gamma = |exponent, alpha| {
        Format::new(Layout::Bgra8, alpha, Transfer::gamma(exponent).expect("it is in range"))
    };
    let power = |name, format, goal| case(name, format, format, of_srgb(goal));
    let window = |case| Case { has_opaque_backdrop: true, ..case };
    let plain = Yardstick { name: "plain over", over: Some(BYTES), goals: [0.25, 0.15] };

    let mut cases = vec![
        case("sRGB over", SRGB, SRGB, plain),
        case("over, PNG on PNG", PNG, PNG, of_srgb(0.7)),
        case("over, PNG on a framebuffer", SCREEN, PNG, of_srgb(0.7)),
        case("over, PNG on an RGB photo", PHOTO, PNG, of_srgb(0.7)),
        Case { opacity: 0.6, ..case("the same at opacity 0.6", PHOTO, PNG, of_srgb(0.7)) },
        text("text on a framebuffer", SCREEN, Weights::Glyphs, 0.7),
        text("LCD text on a framebuffer", SCREEN, Weights::Random(MaskLayout::Rgb8), 0.7),
        case("over, Cairo surface on another", CAIRO, CAIRO, of_srgb(0.5)),
        case("over, Cairo surface on a framebuffer", SCREEN, CAIRO, of_srgb(0.6)),
        text("text on a Cairo surface", CAIRO, Weights::Glyphs, 0.6),
        window(text("text on an opaque Cairo surface", CAIRO, Weights::Glyphs, 0.9)),
        window(Case {
            content: Content::Sprites,
            ..case("sprites on an opaque Cairo surface", CAIRO, CAIRO, of_srgb(0.9))
        }),
        power("over, gamma 2.2", gamma(2.2, Alpha::Premultiplied), 0.5),
        power("over, gamma 2.2, straight", gamma(2.2, Alpha::Straight), 0.5),
        Case { op: Xor, ..power("xor, gamma 2.2", gamma(2.2, Alpha::Premultiplied), 0.5) },
        power("over, gamma 1.8", gamma(1.8, Alpha::Premultiplied), 0.4),
        power("over, gamma 4", gamma(4.0, Alpha::Premultiplied), 0.4),
    ];
    for op in [DstOver, SrcIn, DstOut, SrcAtop, Xor, Plus, Multiply, Screen] {
        cases.push(Case { op, ..case(format!("sRGB {op}"), SRGB, SRGB, of_srgb(0.7)) });
        cases.push(Case { op, ..case(format!("{op}, PNG on PNG"), PNG, PNG, of_srgb(0.7)) });
    }
    cases
}

fn deep() -> Vec<Case> {
    let of_floats = |goal| Yardstick { name: "f32 over", over: Some(FLOATS), goals: [goal; 2] };
    let limit = Yardstick { name: "the limit", over: None, goals: [0.9, 0.8] };
    let cases = [
        case("f32 over", FLOATS, FLOATS, limit),
        Case { op: Op::Xor, ..case("f32 xor", FLOATS, FLOATS, of_floats(0.7)) },
        Case { opacity: 0.6, ..case("f32 over at opacity 0.6", FLOATS, FLOATS, of_floats(0.7)) },
        case("16-bit over", SHORTS, SHORTS, of_floats(1.0)),
        case("f16 over", HALVES, HALVES, of_floats(1.0)),
    ];
    // Both images then fit in the second-level cache.
    cases.map(|case| Case { height: 64, ..case }).into()
}

fn unary() -> Vec<Case> {
    let formats =
        [("8-bit", BYTES), ("sRGB", SRGB), ("16-bit", SHORTS), ("f16", HALVES), ("f32", FLOATS)];
    let works = [
        ("cross-dissolve", Unary::CrossDissolve),
        ("dissolve", Unary::Dissolve),
        ("darken", Unary::Darken),
        ("opaque", Unary::Opaque),
    ];
    let of_format = |(name, format)| {
        let over = Yardstick { name: "its over", over: Some(format), goals: [0.8; 2] };
        works.map(|(work, unary)| Case {
            unary: Some(unary),
            height: 64,
            ..case(format!("{name} {work}"), format, format, over)
        })
    };
    formats.into_iter().flat_map(of_format).collect()
}
