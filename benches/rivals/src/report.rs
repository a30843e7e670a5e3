//! The tables of docs/performance.md and docs/measurements.md.

use crate::{
    backends::BACKENDS,
    cases::{Case, Group},
    chart,
    contenders::Kind,
    experiments::Finding,
    frames::{self, Frame},
    goals::{FORMAT_GOALS, GOALS, Ranking},
    race::{Outcome, Score},
    video::Race,
};
use anyhow::{Context, Result};
use std::{fs, path::Path};

const COLUMNS: [&str; 8] =
    ["avx512", "avx2", "sse4.1", "Blend2D", "Blend2D/avx2", "Blend2D/sse4", "Skia", "pixman"];

fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "))
}

/// Columns with no figures, such as those of a back end that this CPU lacks, are left out.
fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: Vec<_> = rows.collect();
    let kept: Vec<_> =
        (0..header.len()).filter(|&i| rows.iter().any(|row| !row[i].is_empty())).collect();
    let line = |cell: &dyn Fn(usize) -> String| row(kept.iter().map(|&i| cell(i))) + "\n";
    let body: String = rows.iter().map(|cells| line(&|i| cells[i].clone())).collect();
    line(&|i| header[i].into()) + &line(&|_| "---".into()) + &body
}

/// Our back ends give the same bytes, and so do Blend2D's, so each error stands once.
fn cell(outcome: &Outcome, score: &Score) -> String {
    let first = outcome.scores.iter().find(|other| other.kind == Kind::Ours).map(|ours| ours.name);
    let repeats =
        score.kind == Kind::Ours && Some(score.name) != first || score.name.starts_with("Blend2D/");
    match score.kind == Kind::Limit || repeats {
        true => format!("{:.0}", score.speed),
        false => format!("{:.0} ({:.1})", score.speed, score.error),
    }
}

fn speed(outcome: &Outcome, name: &str) -> String {
    outcome.score(name).map(|score| cell(outcome, score)).unwrap_or_default()
}

fn case_cells(outcome: &Outcome) -> Vec<String> {
    let others = outcome.scores.iter().filter(|score| {
        !COLUMNS.contains(&score.name) && !matches!(score.kind, Kind::Yardstick | Kind::Released)
    });
    let others: Vec<_> =
        others.map(|score| format!("{} {}", score.name, cell(outcome, score))).collect();
    let columns = COLUMNS.map(|name| speed(outcome, name));
    [outcome.case.name.clone()].into_iter().chain(columns).chain([others.join(", ")]).collect()
}

pub fn case_row(outcome: &Outcome) -> String {
    row(case_cells(outcome))
}

fn cases(outcomes: &[Outcome], is_wanted: impl Fn(&Case) -> bool) -> String {
    let rows = outcomes.iter().filter(|outcome| is_wanted(&outcome.case)).map(case_cells);
    table(&[&["case"], &COLUMNS[..], &["others"]].concat(), rows)
}

fn summary(outcomes: &[Outcome]) -> String {
    let rows = GOALS.iter().flat_map(|goal| {
        BACKENDS.into_iter().filter_map(|backend| {
            let ranking = Ranking::new(outcomes, goal.group, backend)?;
            let ((worst, name), cases) = (ranking.0[0], ranking.0.len());
            let slower = ranking.0.iter().filter(|(ratio, _)| *ratio < 1.0).count();
            let (mean, worst) =
                (format!("{:.2}×", ranking.mean()), format!("{worst:.2}× `{name}`"));
            Some(vec![
                goal.work.into(),
                backend.into(),
                mean,
                format!("{slower} of {cases}"),
                worst,
            ])
        })
    });
    table(&["work", "back end", "geometric mean", "slower", "worst"], rows)
}

fn formats(outcomes: &[Outcome]) -> String {
    let rows = FORMAT_GOALS.into_iter().flat_map(|(group, work, _)| {
        (0..BACKENDS.len()).filter_map(move |backend| {
            let ranking = Ranking::by(outcomes, group, |outcome| outcome.share(backend))?;
            let (quartile, (worst, name)) = (ranking.lower_quartile(), ranking.0[0]);
            let (quartile, worst) = (format!("{quartile:.3}"), format!("{worst:.3}, {name}"));
            Some(vec![work.into(), BACKENDS[backend].into(), quartile, worst])
        })
    });
    table(&["operators", "back end", "lower quartile", "worst"], rows)
}

fn shares(outcomes: &[Outcome]) -> String {
    let rows = outcomes.iter().filter(|outcome| outcome.case.group == Group::Shares).filter_map(
        |outcome| {
            let [avx512, avx2, skia, pixman] =
                ["avx512", "avx2", "Skia", "pixman"].map(|name| speed(outcome, name));
            let share = |backend| {
                outcome.share(backend).map(|share| format!("{share:.2}")).unwrap_or_default()
            };
            let (name, yardstick) =
                (outcome.case.name.clone(), outcome.case.yardstick?.name.into());
            Some(vec![name, avx512, avx2, yardstick, share(0), share(1), skia, pixman])
        },
    );
    table(&["case", "avx512", "avx2", "as a share of", "avx512", "avx2", "Skia", "pixman"], rows)
}

fn frame_times(frames: &[Frame]) -> String {
    let rows = frames.iter().map(|frame| {
        let times = frame
            .milliseconds
            .map(|time| time.map(|time| format!("{time:.2}")).unwrap_or_default());
        let ratios = [0, 1, 2].map(|backend| {
            frame.ratio(backend).map(|ratio| format!("{ratio:.2}×")).unwrap_or_default()
        });
        [frame.name.into(), frame.draws.to_string()]
            .into_iter()
            .chain(times)
            .chain(ratios)
            .collect()
    });
    table(&[&["frame", "calls"], &frames::COLUMNS[..], &BACKENDS].concat(), rows)
}

fn video_times(races: &[Race]) -> String {
    let rows = races.iter().map(|race| {
        let ours =
            race.milliseconds.map(|time| time.map(|time| format!("{time:.2}")).unwrap_or_default());
        let rivals: Vec<_> =
            race.rivals.iter().map(|(name, time)| format!("{name} {time:.2}")).collect();
        [race.name.clone()].into_iter().chain(ours).chain([rivals.join(", ")]).collect()
    });
    table(&[&["job"], &BACKENDS[..], &["others"]].concat(), rows)
}

/// Replaces what stands between each table's two comments.
fn fill(path: &Path, tables: &[(&str, String)]) -> Result<()> {
    let mut page = fs::read_to_string(path)?;
    for (name, table) in tables {
        let (opening, closing) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
        let span = page.find(&opening).zip(page.find(&closing));
        let (start, end) = span.with_context(|| format!("{path:?} has no place for the {name}"))?;
        page.replace_range(start + opening.len()..end, table);
    }
    Ok(fs::write(path, page)?)
}

pub fn write(
    outcomes: &[Outcome],
    frames: &[Frame],
    findings: &[Finding],
    video: &[Race],
) -> Result<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let headlines = [
        ("frames", frame_times(frames)),
        ("summary", summary(outcomes)),
        ("formats", formats(outcomes)),
    ];
    fill(&docs.join("performance.md"), &headlines)?;
    fill(&docs.join("video.md"), &[("video", video_times(video))])?;
    let experiments = findings.iter().map(|finding| {
        vec![finding.name.into(), format!("{:.2}×", finding.ratio), finding.detail.clone()]
    });
    let is_single =
        |case: &Case| !case.is_job() && !case.is_of_formats() && case.yardstick.is_none();
    let details = [
        ("cases", cases(outcomes, is_single)),
        ("plain", cases(outcomes, |case| case.group == Group::Plain)),
        ("straight", cases(outcomes, |case| case.group == Group::Straight)),
        ("shares", shares(outcomes)),
        ("experiments", table(&["comparison", "speed", "measured"], experiments)),
    ];
    fill(&docs.join("measurements.md"), &details)?;
    frames::save_sample(&docs.join("images/text.png"))?;
    Ok(fs::write(docs.join("images/performance.svg"), chart::draw(outcomes))?)
}
