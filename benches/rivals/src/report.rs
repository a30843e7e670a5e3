//! The tables of docs/performance.md.

use crate::{
    chart,
    contenders::Kind,
    experiments::Finding,
    goals::TARGETS,
    race::{Outcome, Score},
};
use anyhow::{Context, Result};
use std::{fs, path::Path};

const COLUMNS: [&str; 4] = ["Blend2D", "Skia", "pixman", "tiny-skia"];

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

fn with_error(score: &Score) -> String {
    format!("{:.0} ({:.1})", score.speed, score.error)
}

pub fn case_row(outcome: &Outcome) -> String {
    let mut cells = vec![outcome.case.name.clone()];
    // All back ends give the same bytes, so the error stands once.
    let ours = outcome.of_kind(Kind::Ours).enumerate();
    cells.extend(
        ours.map(
            |(i, score)| if i == 0 { with_error(score) } else { format!("{:.0}", score.speed) },
        ),
    );
    cells.push(outcome.of_kind(Kind::Limit).map(|score| format!("{:.0}", score.speed)).collect());
    cells.extend(COLUMNS.map(|name| {
        outcome.scores.iter().filter(|score| score.name == name).map(with_error).collect()
    }));
    let others = outcome.of_kind(Kind::Rival).filter(|score| !COLUMNS.contains(&score.name));
    cells.push(
        others
            .map(|score| format!("{} {}", score.name, with_error(score)))
            .collect::<Vec<_>>()
            .join(", "),
    );
    row(cells)
}

fn verdict(ratio: f64, goal: f64) -> String {
    if ratio >= goal { "met" } else { "**missed**" }.into()
}

pub fn write(outcomes: &[Outcome], findings: &[Finding]) -> Result<()> {
    let backends: Vec<&str> = outcomes[0].of_kind(Kind::Ours).map(|score| score.name).collect();
    let goals = TARGETS.iter().map(|target| {
        let ratios: Vec<f64> =
            backends.iter().map(|backend| target.measure(outcomes, backend)).collect();
        let start = [target.work.into(), target.against().into(), format!("{}×", target.ratio)];
        row(start
            .into_iter()
            .chain(ratios.iter().map(|ratio| format!("{ratio:.2}×")))
            .chain([verdict(ratios[0], target.ratio)]))
    });
    let experiments = findings.iter().map(|Finding { name, goal, ratio, detail }| {
        let goal = goal.map(|goal| format!("{goal}×, {}", verdict(*ratio, goal)));
        row([name.to_string(), format!("{ratio:.2}×"), goal.unwrap_or_default(), detail.clone()])
    });
    let tables = [
        (
            "goals",
            table(
                &[&["work", "against", "goal"], &backends[..], &["best back end"]].concat(),
                goals,
            ),
        ),
        (
            "cases",
            table(
                &[&["case"], &backends[..], &["limit"], &COLUMNS, &["others"]].concat(),
                outcomes.iter().map(case_row),
            ),
        ),
        ("experiments", table(&["comparison", "speed", "goal", "measured"], experiments)),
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
    Ok(fs::write(docs.join("images/performance.svg"), chart::draw(outcomes))?)
}
