//! `inkstage compare`: one scene on both back ends, and their difference.

use std::path::PathBuf;

use image::{Rgba, RgbaImage, imageops};
use inkstage::backend::Backend;
use inkstage::render::Difference;

use crate::flags::{GlFlags, SceneFlags};
use crate::output::{Destination, count, is_standard_output, print, tell};
use crate::shot::{Shot, TILE};
use crate::text::Font;
use crate::values::between;
use crate::{Result, Verdict};

/// A pixel that differs by no more than this many 255ths counts as the same.
pub const TOLERANCE: u8 = 2;
/// How much the picture of the difference magnifies it.
pub const GAIN: u8 = 64;

#[derive(clap::Args)]
pub struct Args {
    /// Write a labelled sheet of the combiners' picture, GLSL's, and their difference
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Print the figures as JSON
    #[arg(long)]
    json: bool,

    /// A pixel differs if a channel is off by more than this many 255ths
    #[arg(long, value_name = "N", default_value_t = TOLERANCE)]
    tolerance: u8,

    /// Exit with 1 if more than this share of the pixels differ
    #[arg(long, value_name = "SHARE", default_value = "0.001", value_parser = between(0.0, 1.0))]
    allow: f32,

    #[command(flatten)]
    scene: SceneFlags,

    #[command(flatten)]
    gl: GlFlags,
}

pub fn run(args: &Args) -> Result<Verdict> {
    if args.gl.backend != Backend::Auto {
        tell("warning: `compare` draws with both back ends, and ignores --backend");
    }
    if args.output.as_deref().is_some_and(is_standard_output) {
        return Err("`compare` prints its result on standard output; give -o a file's name".into());
    }
    let destination = args.output.as_deref().map(Destination::for_picture).transpose()?;
    let (shot, mut device) = Shot::offscreen(
        &args.scene.aliased_if(true),
        &args.gl,
        (TILE, false),
        GlFlags::device_with_both,
    )?;
    destination
        .iter()
        .try_for_each(|destination| destination.refuse_if_among(shot.inputs(&args.scene)))?;
    for backend in [Backend::Glsl, Backend::Combiner] {
        device.set_backend(backend).map_err(|_| {
            let (version, api) = (&device.driver().version, device.caps().api());
            let way_out = match backend {
                Backend::Combiner => args.gl.way_to_combiners(),
                _ => "comparing needs a driver of GL 2.1 or later",
            };
            format!("this {api} context ({version}) has no {backend} back end; {way_out}")
        })?;
    }
    // One renderer, made for the combiners, so that both back ends run the very same pipelines.
    let mut renderer = shot.renderer(&device)?;
    let (width, height) = args.scene.size;
    let combiner = renderer.picture(&mut device, &shot.view(), width, height)?;
    let passes = renderer.stats().most_passes;
    device.set_backend(Backend::Glsl)?;
    // But a per-pixel style has a form of its own for each.
    let likeness = renderer.is_likeness();
    if likeness {
        renderer = shot.renderer(&device)?;
    }
    let source = if likeness { "its own program" } else { "the same pipelines" };
    let glsl = renderer.picture(&mut device, &shot.view(), width, height)?;

    let difference =
        Difference::between(&combiner, &glsl).ok_or("the two pictures differ in size")?;
    let (max, share) = (difference.max(), difference.share_over(args.tolerance));
    let agree = share <= f64::from(args.allow);
    let figures =
        format!("largest {max}/255, {:.4}% of pixels over {}/255", 100.0 * share, args.tolerance);
    if let Some(destination) = destination {
        let style = renderer.style();
        let panels = [
            ([format!("combiner: {style}"), count(passes, "pass", "es")], combiner),
            ([format!("GLSL: {style}"), source.into()], glsl),
            (
                [format!("difference x{GAIN}"), figures.clone()],
                difference.image(GAIN, args.tolerance),
            ),
        ];
        destination.save(sheet(&panels), false)?;
    }
    if args.json {
        print(serde_json::json!({
            "max_diff": max,
            "differing_share": share,
            "mean_diff": difference.mean(),
            "tolerance": args.tolerance,
            "agree": agree,
            "style": renderer.style().name(),
            "passes": passes,
            "same_pipelines": !likeness,
            "width": width,
            "height": height,
        }))?;
    } else {
        let note = match likeness {
            true => format!(
                "; the combiners draw a likeness of a per-pixel style, a mean of {:.2}/255 away",
                difference.mean()
            ),
            false => String::new(),
        };
        print(format_args!(
            "combiner and GLSL {}: {figures}{note}",
            if agree { "agree" } else { "differ" }
        ))?;
    }
    Ok(if agree { Verdict::Done } else { Verdict::Differs })
}

/// Pictures of one size side by side, each under its two lines of label.
fn sheet(panels: &[([String; 2], RgbaImage); 3]) -> RgbaImage {
    let (width, height) = panels[0].1.dimensions();
    let font = Font::fitting(width / 30);
    let (letter, line) = font.cell();
    let longest = panels.iter().flat_map(|(label, _)| label).map(String::len).max().unwrap_or(0);
    let (margin, top) = (line / 2, 3 * line);
    let pitch = width.max(longest as u32 * letter) + margin;
    let mut sheet =
        RgbaImage::from_pixel(3 * pitch + margin, top + height + margin, Rgba([48, 48, 48, 255]));
    for (x, (label, picture)) in (margin..).step_by(pitch as usize).zip(panels) {
        font.write(&mut sheet, (x, margin), Rgba([255; 4]), &label[0]);
        font.write(&mut sheet, (x, margin + line), Rgba([190, 190, 190, 255]), &label[1]);
        imageops::overlay(&mut sheet, picture, x.into(), top.into());
    }
    sheet
}
