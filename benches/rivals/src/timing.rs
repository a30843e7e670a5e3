//! Timing contenders in turn.

use crate::support::dice::Dice;
use std::time::{Duration, Instant};

pub fn time(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// The median seconds of each of `count` contenders, which take turns for `rounds` rounds.
///
/// A shared machine changes its pace, so each time counts relative to the others of its round.
pub fn medians(count: usize, rounds: usize, mut run: impl FnMut(usize) -> Duration) -> Vec<f64> {
    let (mut order, mut dice): (Vec<_>, _) = ((0..count).collect(), Dice::seeded(5));
    let round = |_| {
        // Each leaves the caches in its own state, so none should always follow the same other.
        order.sort_by_cached_key(|_| dice.word());
        let mut seconds = vec![0.0; count];
        for &contender in &order {
            seconds[contender] = turn(|| run(contender));
        }
        let pace = (seconds.iter().map(|seconds| seconds.ln()).sum::<f64>() / count as f64).exp();
        (seconds, pace)
    };
    let rounds: Vec<_> = (0..rounds).map(round).collect();
    let usual_pace = median(rounds.iter().map(|&(_, pace)| pace));
    let relative = |i: usize| median(rounds.iter().map(|(seconds, pace)| seconds[i] / pace));
    (0..count).map(|i| relative(i) * usual_pace).collect()
}

/// Repeats for up to a millisecond. The first run only warms the caches, unless it is too long.
fn turn(mut run: impl FnMut() -> Duration) -> f64 {
    let first = run().as_secs_f64();
    if first > 0.02 {
        return first;
    }
    let repeats = (1e-3 / first).clamp(1.0, 20.0) as usize;
    median((0..repeats).map(|_| run().as_secs_f64().max(1e-9)))
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
