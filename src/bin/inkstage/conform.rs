//! `inkstage conform`: random pipelines on this driver, held to the CPU reference.

use inkstage::conform::{Case, Mismatch, Report, seeds};
use serde_json::json;

use crate::flags::GlFlags;
use crate::output::{Progress, print};
use crate::{Result, Verdict};

/// How many mismatches are shrunk and listed. A faulty driver repeats itself.
const LISTED: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// How many pipelines to draw
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    cases: u32,

    /// Which pipelines. With `--cases 1`, a mismatch's seed draws that case again
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    gl: GlFlags,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let mut device = args.gl.device(&args.gl.offscreen(Case::SIZE, 1)?)?;
    let (mut report, mut listed, mut failed) = (Report::default(), Vec::new(), Vec::new());
    let progress = Progress::new("drawing");
    for seed in seeds(args.seed).take(args.cases as usize) {
        let mismatch = report.check(&mut device, seed);
        if let Some(mismatch) = mismatch.map_err(|error| format!("seed {seed}: {error}"))? {
            failed.push(seed);
            if listed.len() < LISTED {
                listed.push(mismatch.shrunk(&mut device));
            }
        }
        progress.set(report.cases as f32 / args.cases as f32);
    }
    drop(progress);

    let (driver, samples) = (device.driver(), report.samples);
    let backends = Vec::from_iter(Report::backends(&device).iter().map(ToString::to_string));
    if args.json {
        let entry = |mismatch: &Mismatch| {
            json!({
                "seed": mismatch.case().seed(),
                "backends": Vec::from_iter(mismatch.backends().map(|it| it.to_string())),
                "listing": mismatch.to_string(),
            })
        };
        print(json!({
            "cases": report.cases,
            "mismatches": report.mismatches,
            "seed": args.seed,
            "renderer": driver.renderer,
            "version": driver.version,
            "card": args.gl.card.map(|card| card.name()),
            "backends": backends,
            "split": report.split,
            "pixels": {
                "drawn": samples.drawn,
                "telling": samples.telling,
                "discarded": samples.discarded,
                "left_out": samples.left_out,
                "excused": samples.excused,
            },
            "mean_tolerance": samples.mean_tolerance(),
            "mismatch_seeds": failed,
            "shrunk": Vec::from_iter(listed.iter().map(entry)),
        }))?;
    } else {
        listed.iter().try_for_each(print)?;
        let card = args.gl.card.map_or(String::new(), |card| format!(", held to the {card}"));
        print(format_args!("driver      {}, {}{card}", driver.renderer, driver.version))?;
        print(format_args!("checked     {} against the CPU", backends.join(" and ")))?;
        print(summary(&report))?;
    }
    Ok(if report.mismatches == 0 { Verdict::Done } else { Verdict::Differs })
}

fn summary(report: &Report) -> String {
    let Report { cases, mismatches, split, samples, .. } = report;
    let percent = |count: u64| 100.0 * count as f64 / samples.total().max(1) as f64;
    let [drawn, telling, discarded, left_out] =
        [samples.drawn, samples.telling, samples.discarded, samples.left_out].map(percent);
    let excused = match samples.excused {
        0 => String::new(),
        count => format!(", {:.1}% excused as known faults of Mesa", percent(count)),
    };
    let split = if *split > 0 { format!(", {split} of them in several passes") } else { "".into() };
    let listed = match *mismatches {
        0 => String::new(),
        count if count > LISTED as u64 => format!(" (the first {LISTED} are above)"),
        _ => " (run one again with its --seed and --cases 1)".into(),
    };
    format!(
        "pixels      {drawn:.1}% drawn ({telling:.1}% unsaturated), {discarded:.1}% discarded, {left_out:.1}% left out{excused}\n\
         tolerance   {:.1}/255 on average\n\
         cases       {cases}{split}\n\
         mismatches  {mismatches}{listed}",
        samples.mean_tolerance()
    )
}
