//! Every layout: over beside plain loops, and a sweep that is measured by plain 8-bit over.

use super::{
    case::*,
    names::{INK, TINT},
};
use crate::support::dice::Dice;
use crate::support::pixels::linear;
use overblend::{Alpha, Format, Layout, MaskLayout, Op};
use overblend::{Layout::*, Transfer};

const SWEEP_JOBS: usize = 400;

fn case(name: String, group: Group, dst: Format, src: Format) -> Case {
    Case { height: 32, ..Case::new(name, group) }.formats(dst, src)
}

pub fn beside_plain_loops() -> Vec<Case> {
    let mut cases = Vec::new();
    let opaque = [Gray8, Rgb8, Rgb565, Argb2101010, Gray16, Rgb16, GrayF32, RgbF32];
    let translucent = [GrayAlpha8, Rgba8, GrayAlpha16, Rgba16, GrayAlphaF32, RgbaF32];
    let formats = opaque.map(|layout| linear(layout, Alpha::Opaque)).into_iter();
    for dst in formats.chain(translucent.map(|layout| linear(layout, Alpha::Premultiplied))) {
        let over = |what: &str, dst, src| case(format!("{what} on {dst}"), Group::Plain, dst, src);
        let (layout, weights) = (dst.layout(), Weights::Random(MaskLayout::A8));
        cases.push(Case { content: Content::Solid(INK), weights, ..over("text", dst, dst) });
        if translucent.contains(&layout) {
            let straight = linear(layout, Alpha::Straight);
            cases.extend([over("the same", dst, dst), over("the same", straight, straight)]);
        } else if !matches!(layout, Rgb565 | Argb2101010) {
            cases.push(Case { weights, ..over("the same through a mask", dst, dst) });
        }
        if !layout.to_string().starts_with("gray") {
            cases.push(over("bgra8", dst, BYTES));
        }
    }
    cases
}

pub fn sweep(seed: u64) -> Vec<Case> {
    let mut dice = Dice::seeded(seed + 2);
    let is_separable = |op: &Op| {
        !matches!(
            op,
            Op::Hue
                | Op::Saturation
                | Op::Color
                | Op::Luminosity
                | Op::DarkerColor
                | Op::LighterColor
        )
    };
    let mut modes = Op::ALL[Op::Multiply as usize..].to_vec();
    modes.retain(|op| is_separable(op) && !matches!(op, Op::Saturate | Op::PlusDarker));
    let porter_duff = &Op::ALL[..=Op::Plus as usize];
    let kinds = [
        (Group::Formats, porter_duff, Transfer::Linear),
        (Group::FormatModes, &modes, Transfer::Linear),
        (Group::CurvedFormats, porter_duff, Transfer::Srgb),
    ];
    let mut any = |(group, ops, transfer): (Group, &[Op], Transfer)| {
        let (op, dst) =
            (dice.pick(ops), Format::new(dice.pick(Layout::ALL), dice.pick(Alpha::ALL), transfer));
        let png = Format::new(Rgba8, Alpha::Straight, transfer);
        let (source, src, content) = match dice.below(3) {
            0 => ("the same", dst, Content::Random),
            1 => ("straight rgba8", png, Content::Random),
            _ => ("a colour", png, Content::Solid(dice.pick(&[INK, TINT]))),
        };
        let (weight, weights, opacity) = dice.pick(&[
            ("", Weights::None, 1.0),
            (" with opacity", Weights::None, 0.6),
            (" through a mask", Weights::Random(MaskLayout::A8), 1.0),
        ]);
        let yardstick = Some(Yardstick { name: "8-bit over", over: Some(BYTES), goals: [0.0; 2] });
        Case {
            op,
            content,
            weights,
            opacity,
            yardstick,
            ..case(format!("{op} of {source}{weight} on {dst}"), group, dst, src)
        }
    };
    kinds.into_iter().flat_map(|kind| vec![kind; SWEEP_JOBS]).map(&mut any).collect()
}

/// Whole frames of straight alpha, as in editors and in Python.
pub fn frames() -> Vec<Case> {
    let frame = |op: Op, layout| {
        let format = linear(layout, Alpha::Straight);
        Case { op, ..case(format!("{op} on {format}"), Group::Straight, format, format) }
            .sized((1920, 1080))
    };
    let modes = Op::ALL.iter().filter(|&&op| op == Op::SrcOver || op as u8 >= Op::Multiply as u8);
    let fade = Case {
        unary: Some(Unary::CrossDissolve),
        name: "cross-fade of rgb8, 1920×1080".into(),
        ..frame(Op::Src, Rgb8)
    };
    modes
        .map(|&op| frame(op, Rgba8))
        .chain([Op::SrcOver, Op::Multiply, Op::Overlay, Op::SoftLight].map(|op| frame(op, RgbaF32)))
        .chain([fade])
        .collect()
}
