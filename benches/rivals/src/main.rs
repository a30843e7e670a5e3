//! Measures overblend beside other libraries. Start it with the `run` script.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../../../tests/suite/oracle/mod.rs"]
mod oracle;
#[path = "../../../tests/support/mod.rs"]
mod support;

mod arena;
mod backends;
mod cases;
mod chart;
mod contenders;
mod content;
mod experiments;
mod frames;
mod goals;
mod overheads;
mod overlay;
mod race;
mod report;
mod runs;
mod scenes;
mod timing;
mod video;

use anyhow::Result;
use std::hash::{BuildHasher, RandomState};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let seed = match std::env::var("SEED") {
        Ok(seed) => seed.parse()?,
        Err(_) => RandomState::new().hash_one(0) % 1_000_000,
    };
    println!("SEED={seed}");
    for (name, _) in backends::RELEASED
        .into_iter()
        .filter(|(name, _)| name.parse::<overblend::Backend>().is_err())
    {
        println!("Skipped: this CPU has no {name}.");
    }
    let (cases, filter) = match &arguments[..] {
        [flag, path] if flag == "--image" => (vec![cases::from_file(path)?], None),
        [] => (cases::all(seed), Some("")),
        [filter] => (cases::all(seed), Some(filter.as_str())),
        _ => anyhow::bail!("usage: run [TEXT | --image FILE.png]"),
    };
    // Left alone, the scheduler often wakes both threads of the pool on one core.
    let cores = core_affinity::get_core_ids().unwrap_or_default();
    let pin = move |thread: usize| {
        if let Some(&core) = cores.iter().rev().nth(thread) {
            core_affinity::set_for_current(core);
        }
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).start_handler(pin.clone()).build()?;
    // The Python worker inherits this core, and so shares its caches.
    pin(0);

    let mut arena = arena::Arena::new()?;
    let worker = contenders::Worker::start(&arena)?;
    let mut outcomes = Vec::new();
    let is_wanted = |case: &cases::Case| {
        let text = format!("{:?}: {}", case.group, case.name);
        filter.unwrap_or_default().split('|').any(|wanted| text.contains(wanted))
    };
    for case in cases.into_iter().filter(is_wanted) {
        let outcome = race::run(case, &mut arena, &worker);
        println!("{}", report::case_row(&outcome));
        outcomes.push(outcome);
    }
    goals::print(&outcomes);
    let frames = filter.map_or(Ok(Vec::new()), frames::run)?;
    let findings = filter.map_or_else(Vec::new, |filter| experiments::run(filter, &pool));
    let video = filter.map_or_else(Vec::new, |filter| video::run(filter, &worker));
    if arguments.is_empty() {
        report::write(&outcomes, &frames, &findings, &video)?;
    }
    Ok(())
}
