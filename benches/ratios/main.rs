//! Every figure of docs/performance.md, as a ratio within one run.
//!
//! `cargo bench` runs them all, and `cargo bench -- frames draws` just those. `start` needs F3D, Xvfb
//! and GNU time, and its first row needs ../shared. `map` needs OpenArena.

mod draws;
mod endurance;
mod frames;
mod start;

use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Bench = fn() -> Result<()>;

const SIZE: (u32, u32) = (1280, 720);
const BENCHES: [(&str, Bench); 5] = [
    ("frames", frames::run),
    ("draws", draws::run),
    ("start", start::run),
    ("map", start::map),
    ("endurance", endurance::run),
];

fn main() -> Result<()> {
    let asked: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in BENCHES {
        if asked.is_empty() || asked.iter().any(|word| word == name) {
            println!("{name}");
            run()?;
        }
    }
    Ok(())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median milliseconds of each of `N` jobs. They take turns, so that a noisy machine slows all
/// alike, and the first rounds are a warm-up.
fn in_turn<const N: usize>(
    rounds: usize,
    mut job: impl FnMut(usize, usize) -> Result<()>,
) -> Result<[f64; N]> {
    const WARM_UP: usize = 3;
    let mut times: [Vec<f64>; N] = std::array::from_fn(|_| Vec::new());
    for round in 0..WARM_UP + rounds {
        for (index, times) in times.iter_mut().enumerate() {
            let start = Instant::now();
            job(index, round)?;
            times.extend((round >= WARM_UP).then(|| 1000.0 * start.elapsed().as_secs_f64()));
        }
    }
    Ok(times.map(median))
}

fn report(what: &str, (over, under): (f64, f64), unit: &str, limit: f64) {
    let verdict = if over / under <= limit { "within" } else { "OVER" };
    println!("  {what:44}{:6.2}  ({over:.1} / {under:.1} {unit}; {verdict} {limit})", over / under);
}
