//! The chart of the README.

use crate::{contenders::Kind, race::Outcome};

const SHOWN: [&str; 10] = [
    "over",
    "xor",
    "multiply",
    "solid through a mask of glyphs",
    "image through a random mask",
    "sprites",
    "soft-light",
    "straight over",
    "sRGB over, premultiplied",
    "over, 7680×4320",
];

const LABELS: f64 = 220.0;
const BARS: f64 = 420.0;
const ROW: usize = 40;
const TOP: usize = 44;

/// A pair of bars for each case: overblend, and the fastest rival.
pub fn draw(outcomes: &[Outcome]) -> String {
    let pair = |name: &&'static str| {
        let outcome = outcomes.iter().find(|outcome| outcome.case.name == *name)?;
        Some((*name, outcome.of_kind(Kind::Ours).next()?, outcome.fastest_rival()?))
    };
    let pairs: Vec<_> = SHOWN.iter().filter_map(pair).collect();
    let fastest =
        pairs.iter().map(|(_, ours, rival)| ours.speed.max(rival.speed)).fold(0.0, f64::max);
    let height = TOP + ROW * pairs.len();

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='800' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='800' height='{height}' fill='white'/>\n\
         <text x='12' y='24' font-weight='bold'>Millions of pixels a second on one thread: overblend and the fastest rival</text>\n"
    );
    for (i, (name, ours, rival)) in pairs.into_iter().enumerate() {
        let top = TOP + ROW * i;
        svg += &format!(
            "<text x='{}' y='{}' text-anchor='end'>{name}</text>\n",
            LABELS - 8.0,
            top + 19
        );
        let ours_label = format!("{:.0}, {:.1}×", ours.speed, ours.speed / rival.speed);
        let rival_label = format!("{:.0} {}", rival.speed, rival.name);
        for (y, speed, label, color) in [
            (top, ours.speed, ours_label, "#1f6feb"),
            (top + 15, rival.speed, rival_label, "#a8b1bb"),
        ] {
            let width = (BARS * speed / fastest).max(1.0);
            svg += &format!(
                "<rect x='{LABELS}' y='{y}' width='{width:.0}' height='14' fill='{color}'/>"
            );
            svg += &format!(
                "<text x='{:.0}' y='{}' font-size='12'>{label}</text>\n",
                LABELS + width + 6.0,
                y + 11
            );
        }
    }
    svg + "</svg>\n"
}
