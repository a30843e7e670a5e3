//! The tables of docs/performance.md.

use crate::{
    chart,
    contenders::Kind,
    experiments::Finding,
    frames::{self, Frame},
    goals::{BACKENDS, GOALS, Ranking},
    race::{Outcome, Score},
};
use anyhow::{Context, Result};
use std::{fs, path::Path};

const COLUMNS: [&str; 7] =
    ["avx512", "avx2", "sse4.1", "Blend2D", "Blend2D/avx2", "Skia", "pixman"];

fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "))
}

fn table(header: &[&str], rows: impl Iterator<Item = String>) -> String {
    let rule = row(header.iter().map(|_| "---".into()));
    [row(header.iter().map(|name| name.to_string())), rule]
        .into_iter()
        .chain(rows)
        .map(|row| row + "\n")
        .collect()
}

/// Our back ends give the same bytes, and so do Blend2D's, so each error stands once.
fn cell(score: &Score) -> String {
    if score.kind == Kind::Limit || ["avx2", "sse4.1", "Blend2D/avx2"].contains(&score.name) {
        format!("{:.0}", score.speed)
    } else {
        format!("{:.0} ({:.1})", score.speed, score.error)
    }
}

pub fn case_row(outcome: &Outcome) -> String {
    let columns = COLUMNS.map(|name| outcome.score(name).map(cell).unwrap_or_default());
    let others = outcome.scores.iter().filter(|score| {
        !COLUMNS.contains(&score.name) && !matches!(score.kind, Kind::Yardstick | Kind::Released)
    });
    let others: Vec<_> = others.map(|score| format!("{} {}", score.name, cell(score))).collect();
    row([outcome.case.name.clone()].into_iter().chain(columns).chain([others.join(", ")]))
}

pub fn write(outcomes: &[Outcome], frames: &[Frame], findings: &[Finding]) -> Result<()> {
    let summary = GOALS.iter().flat_map(|goal| {
        BACKENDS.into_iter().filter_map(|backend| {
            let ranking = Ranking::new(outcomes, goal.group, backend)?;
            let ((worst, name), cases) = (ranking.0[0], ranking.0.len());
            let slower = ranking.0.iter().filter(|(ratio, _)| *ratio < 1.0).count();
            let (mean, worst) =
                (format!("{:.2}×", ranking.mean()), format!("{worst:.2}× `{name}`"));
            Some(row([
                goal.work.into(),
                backend.into(),
                mean,
                format!("{slower} of {cases}"),
                worst,
            ]))
        })
    });
    let experiments = findings.iter().map(|finding| {
        row([finding.name.into(), format!("{:.2}×", finding.ratio), finding.detail.clone()])
    });
    let cases = outcomes
        .iter()
        .filter(|outcome| !outcome.case.is_job() && outcome.case.yardstick.is_none())
        .map(case_row);
    let shares = outcomes.iter().filter_map(|outcome| {
        let speed = |name| outcome.score(name).map(cell).unwrap_or_default();
        let share =
            |backend| outcome.share(backend).map(|share| format!("{share:.2}")).unwrap_or_default();
        let (name, yardstick) = (outcome.case.name.clone(), outcome.case.yardstick?.name.into());
        Some(row([
            name,
            speed("avx512"),
            speed("avx2"),
            yardstick,
            share(0),
            share(1),
            speed("Skia"),
            speed("pixman"),
        ]))
    });
    let frames = frames.iter().map(|frame| {
        let times = frame
            .milliseconds
            .map(|time| time.map(|time| format!("{time:.2}")).unwrap_or_default());
        let ratios = [0, 1].map(|backend| {
            frame.ratio(backend).map(|ratio| format!("{ratio:.2}×")).unwrap_or_default()
        });
        row([frame.name.into(), frame.draws.to_string()].into_iter().chain(times).chain(ratios))
    });
    let tables = [
        ("frames", table(&[&["frame", "calls"], &frames::COLUMNS[..], &BACKENDS].concat(), frames)),
        ("summary", table(&["work", "back end", "geometric mean", "slower", "worst"], summary)),
        ("cases", table(&[&["case"], &COLUMNS[..], &["others"]].concat(), cases)),
        (
            "shares",
            table(
                &["case", "avx512", "avx2", "as a share of", "avx512", "avx2", "Skia", "pixman"],
                shares,
            ),
        ),
        ("experiments", table(&["comparison", "speed", "measured"], experiments)),
    ];

    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let mut page = fs::read_to_string(docs.join("performance.md"))?;
    for (name, table) in tables {
        let (opening, closing) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
        let span = page.find(&opening).zip(page.find(&closing));
        let (start, end) =
            span.with_context(|| format!("performance.md has no place for the {name}"))?;
        page.replace_range(start + opening.len()..end, &table);
    }
    fs::write(docs.join("performance.md"), page)?;
    frames::save_sample(&docs.join("images/text.png"))?;
    Ok(fs::write(docs.join("images/performance.svg"), chart::draw(outcomes))?)
}
