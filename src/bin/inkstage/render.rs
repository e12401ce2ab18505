//! `inkstage render`: a picture file, with no window.

use std::path::PathBuf;

use crate::flags::{GlFlags, SceneFlags};
use crate::output::Destination;
use crate::shot::{Shot, TILE};
use crate::{Result, Verdict};

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write: PNG, JPEG, WebP, GIF, BMP or TGA, by its extension
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Draw in tiles of at most this many pixels a side
    #[arg(long, value_name = "PX", default_value_t = TILE, value_parser = clap::value_parser!(u32).range(16..=8192))]
    tile: u32,

    #[command(flatten)]
    scene: SceneFlags,

    #[command(flatten)]
    gl: GlFlags,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let destination = Destination::for_picture(&args.output)?;
    let (shot, mut device) = Shot::offscreen(&args.scene, &args.gl, args.tile, GlFlags::device)?;
    let mut renderer = shot.renderer(&device)?;
    let (width, height) = args.scene.size;
    let picture = renderer.picture(&mut device, &shot.view(), width, height)?;
    destination.save(picture, renderer.background().is_none())?;
    Ok(Verdict::Done)
}
