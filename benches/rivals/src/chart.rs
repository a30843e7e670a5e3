//! The chart of the README.

use crate::{
    backends::BACKENDS,
    goals::{GOALS, Ranking},
    race::Outcome,
};

const LABELS: f64 = 260.0;
/// The width of a factor of two.
const OCTAVE: f64 = 62.0;
const RATIOS: [f64; 9] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0];
const ROW: usize = 40;
const TOP: usize = 66;

/// A dot for every case, at its ratio to the fastest rival.
pub fn draw(outcomes: &[Outcome]) -> String {
    let height = TOP + ROW * GOALS.len();
    let x = |ratio: f64| LABELS + OCTAVE * (ratio.clamp(RATIOS[0], RATIOS[8]) / RATIOS[0]).log2();
    let has_avx512 = outcomes.iter().any(|outcome| outcome.score(BACKENDS[0]).is_some());
    let legend = if has_avx512 {
        "AVX-512, AVX2 and SSE4.1, from the top"
    } else {
        "AVX2 above, SSE4.1 below"
    };
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='800' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='800' height='{height}' fill='white'/>\n\
         <text x='12' y='24' font-weight='bold'>Each case against its fastest rival: {legend}. Bars are geometric means.</text>\n"
    );
    for ratio in RATIOS {
        let (x, color) = (x(ratio), if ratio == 1.0 { "black" } else { "#ddd" });
        svg += &format!(
            "<path d='M{x} 56V{height}' stroke='{color}'/><text x='{x}' y='50' text-anchor='middle'>{ratio}×</text>\n"
        );
    }
    for (goal, top) in GOALS.iter().zip((TOP..).step_by(ROW)) {
        let label = (LABELS - 12.0, top + 16, goal.work);
        svg += &format!(
            "<text x='{}' y='{}' text-anchor='end'>{}</text>\n",
            label.0, label.1, label.2
        );
        for (backend, (y, color)) in BACKENDS.iter().zip([
            (top + 1, "#1f6feb"),
            (top + 12, "#d9730d"),
            (top + 23, "#2da44e"),
        ]) {
            let Some(ranking) = Ranking::new(outcomes, goal.group, backend) else { continue };
            let dots: String =
                ranking.0.iter().map(|case| format!("M{:.0} {y}h0", x(case.0))).collect();
            svg += &format!(
                "<path d='{dots}' stroke='{color}' stroke-width='5' stroke-linecap='round' opacity='.6'/>\n\
                 <path d='M{:.0} {}v10' stroke='black' stroke-width='2'/>\n",
                x(ranking.mean()),
                y - 5,
            );
        }
    }
    svg + "</svg>\n"
}
