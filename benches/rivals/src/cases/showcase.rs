//! Single cases, in which every rival that can draw them races.

use super::{case::*, names::INK};
use overblend::{MaskLayout, Op};

pub fn all() -> Vec<Case> {
    use Op::*;
    let operator = |group| move |op: Op| Case { op, ..Case::new(op, group) };
    let solid = |name, group, weights| Case {
        content: Content::Solid(INK),
        weights,
        ..Case::new(name, group)
    };
    let other = |name: &str| Case::new(name, Group::Others);
    let random = Weights::Random(MaskLayout::A8);
    let sprites = |group| Case { content: Content::Sprites, ..Case::new("sprites", group) };

    let mut cases = vec![
        Case::new("over", Group::Over),
        solid("solid through a random mask", Group::Over, random),
        solid("solid through a mask of glyphs", Group::Over, Weights::Glyphs),
        Case { misalignment: 16, ..other("over, 16 bytes off a cache line") },
        Case { weights: random, ..other("image through a random mask") },
        Case { opacity: 0.6, ..other("image at opacity 0.6") },
        sprites(Group::Others),
    ];
    let porter_duff = [DstOver, SrcIn, DstIn, SrcOut, DstOut, SrcAtop, DstAtop, Xor, Plus];
    let modes = [Multiply, Screen, Overlay, Darken, Lighten, HardLight, Difference, Exclusion];
    let hard = [ColorDodge, ColorBurn, SoftLight, Hue, Saturation, Color, Luminosity];
    cases.extend(porter_duff.into_iter().chain(modes).map(operator(Group::Operators)));
    cases.extend(hard.map(operator(Group::HardModes)));
    cases.extend([
        other("straight over").formats(STRAIGHT, STRAIGHT),
        Case { op: Src, ..other("premultiply") }.formats(BYTES, STRAIGHT),
        Case { op: Src, ..other("unpremultiply") }.formats(STRAIGHT, BYTES),
    ]);
    for size in [(1920, 1080), (7680, 4320)] {
        cases.extend(
            [sprites(Group::Large), Case::new("over", Group::Large)].map(|c| c.sized(size)),
        );
    }
    cases.extend([1, 4, 7, 16, 33, 64].map(|len| Case {
        calls: Calls::Spans(len),
        height: 12,
        ..other(&format!("span of {len}"))
    }));
    cases
}
