//! `inkstage bench`: the time of finished frames.

use std::time::Instant;

use inkstage::glam::Vec3;

use crate::flags::{GlFlags, SceneFlags};
use crate::output::{Progress, print};
use crate::shot::Shot;
use crate::{Result, Verdict};

/// Frames that are drawn and not timed, in which the driver compiles and uploads.
const WARM_UP: u32 = 3;
/// Time moves on between frames, so that lights that flicker cost what they do in the viewer.
const FRAME_SECONDS: f32 = 1.0 / 60.0;

#[derive(clap::Args)]
pub struct Args {
    /// How many frames to time
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,

    /// Print the figures as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    scene: SceneFlags,

    #[command(flatten)]
    gl: GlFlags,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let (shot, mut device) = Shot::offscreen(
        &args.scene.aliased_if(true),
        &args.gl,
        (u32::MAX, false),
        GlFlags::device,
    )?;
    let mut renderer = shot.renderer(&device)?;
    let background = renderer.background().unwrap_or(Vec3::ONE).extend(1.0);
    let (mut times, mut stats, progress) =
        (Vec::new(), Default::default(), Progress::new("timing"));
    for index in 0..WARM_UP + args.frames {
        let start = Instant::now();
        let mut frame = device.frame();
        frame.clear(background);
        renderer.draw(&mut frame, &shot.view().at(shot.seconds + index as f32 * FRAME_SECONDS))?;
        frame.finish();
        stats = frame.stats();
        drop(frame);
        times.extend((index >= WARM_UP).then(|| 1000.0 * start.elapsed().as_secs_f64()));
        progress.set(index as f32 / (WARM_UP + args.frames) as f32);
    }
    drop(progress);
    device.check()?;

    times.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| times[((times.len() - 1) as f64 * share).round() as usize];
    let (style, (width, height)) = (renderer.style(), args.scene.size);
    let (backend, draws) = (stats.backend(), stats.combiner_draws + stats.glsl_draws);
    if args.json {
        print(serde_json::json!({
            "median_ms": at(0.5),
            "min_ms": at(0.0),
            "p90_ms": at(0.9),
            "frames": args.frames,
            "style": style.name(),
            "backend": backend.to_string(),
            "passes": stats.most_passes,
            "draws": draws,
            "triangles": shot.set.triangles(),
            "width": width,
            "height": height,
            "renderer": device.driver().renderer,
        }))?;
    } else {
        print(format_args!(
            "{style} on {backend} at {width}x{height}: median {:.2} ms, fastest {:.2} ms, over {} frames of {draws} draws",
            at(0.5),
            at(0.0),
            args.frames,
        ))?;
    }
    Ok(Verdict::Done)
}
