//! `inkstage render`: a picture file or an animation, with no window.

use std::path::PathBuf;

use image::RgbaImage;
use inkstage::backend::Device;
use inkstage::glam::Vec3;
use inkstage::render::{Renderer, View};

use crate::animation::{self, AnimationFile};
use crate::flags::{GlFlags, SceneFlags};
use crate::output::Destination;
use crate::shot::{self, Shot, TILE};
use crate::{Result, Verdict, inset, output, transition};

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write: PNG, JPEG, WebP, GIF, BMP or TGA, by its extension; `-` for a PNG on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Add the "before", in `plain`, as a panel in the corner
    #[arg(long)]
    inset: bool,

    /// Draw in tiles of at most this many pixels a side
    #[arg(long, value_name = "PX", default_value_t = TILE, value_parser = clap::value_parser!(u32).range(16..=8192))]
    tile: u32,

    #[command(flatten)]
    scene: SceneFlags,

    #[command(flatten)]
    animation: animation::Flags,

    #[command(flatten)]
    gl: GlFlags,
}

pub fn run(args: &Args) -> Result<Verdict> {
    if let Some(frames) = args.animation.frames {
        let animation_file = AnimationFile::new(&args.output, frames, args.animation.fps)?;
        let mut offscreen = Offscreen::new(
            &args.scene,
            &args.gl,
            args.tile,
            args.inset || args.animation.transition,
        )?;
        animation_file.refuse_if_among(&Vec::from_iter(offscreen.shot.inputs(&args.scene)))?;
        let camera_path = args.animation.camera_path(frames, &args.scene, &offscreen.shot)?;
        animation_file.write(offscreen.is_transparent(), |frame| {
            offscreen.picture(&camera_path.view(frame), camera_path.inked(frame), args.inset)
        })?;
    } else {
        let destination = Destination::for_picture(&args.output)?;
        let mut offscreen = Offscreen::new(&args.scene, &args.gl, args.tile, args.inset)?;
        destination.refuse_if_among(offscreen.shot.inputs(&args.scene))?;
        destination.save(offscreen.still(args.inset)?, offscreen.is_transparent())?;
        // The program ends here, and the system frees all this faster than its own drops would.
        std::mem::forget(offscreen);
    }
    Ok(Verdict::Done)
}

/// Draws pictures of one scene off screen.
pub struct Offscreen {
    shot: Shot,
    size: (u32, u32),
    after: Renderer,
    /// Made when it is first needed.
    before: Option<Renderer>,
    device: Device,
    /// Whether the camera is one of the scene's, just as it is there.
    has_own_camera: bool,
    /// Whether no picture has been drawn yet.
    is_first: bool,
}

impl Offscreen {
    pub fn new(scene: &SceneFlags, gl: &GlFlags, tile: u32, with_before: bool) -> Result<Self> {
        let scene = &scene.aliased_if(gl.card.is_some());
        let (shot, device) = Shot::offscreen(scene, gl, (tile, with_before), GlFlags::device)?;
        let has_own_camera =
            shot.set.scene().camera.is_some() && scene.eye.or(scene.target).is_none();
        let (after, size) = (shot.renderer(&device)?, scene.size);
        Ok(Self { after, before: None, size, shot, device, has_own_camera, is_first: true })
    }

    pub fn is_transparent(&self) -> bool {
        self.after.background().is_none()
    }

    /// The picture from the shot's own camera.
    pub fn still(&mut self, with_inset: bool) -> Result<RgbaImage> {
        self.picture(&self.shot.view(), 1.0, with_inset)
    }

    /// `inked` is how far the transition has gone, from 0 to 1.
    fn picture(&mut self, view: &View, inked: f32, with_inset: bool) -> Result<RgbaImage> {
        let (width, height) = self.size;
        self.after.set_exposure(self.shot.exposure * transition::exposure(inked));
        let mut picture = self.after.picture(&mut self.device, view, width, height)?;
        if std::mem::replace(&mut self.is_first, false)
            && is_blank(&picture, self.after.background())
        {
            let reason = self.after.why_blank(view, width, height)?;
            let advice =
                if self.has_own_camera { "; `--camera auto` frames the model" } else { "" };
            output::tell(format_args!("warning: nothing is in view: {reason}{advice}"));
        }
        if inked < 1.0 {
            transition::mix(&mut picture, &self.plain(view, self.size)?, inked);
        }
        if with_inset {
            inset::add(&mut picture, |size| self.plain(view, size))?;
        }
        Ok(picture)
    }

    fn plain(&mut self, view: &View, (width, height): (u32, u32)) -> Result<RgbaImage> {
        let before = match &mut self.before {
            Some(before) => before,
            none => none.insert(self.shot.renderer_with(&self.device, &shot::before())?),
        };
        Ok(before.picture(&mut self.device, view, width, height)?)
    }
}

/// Whether a picture is all background.
fn is_blank(picture: &RgbaImage, background: Option<Vec3>) -> bool {
    let color = background.map(|color| (255.0 * color).round().to_array().map(|value| value as u8));
    picture.pixels().all(|&image::Rgba([red, green, blue, alpha])| {
        color.map_or(alpha == 0, |color| color == [red, green, blue])
    })
}
