//! Animations: what each frame shows, and the files that the frames go to.

use std::path::{Path, PathBuf};

use image::{ImageFormat, RgbaImage};
use inkstage::render::View;

use crate::Result;
use crate::flags::SceneFlags;
use crate::output::{Destination, Progress, is_standard_output, tell};
use crate::shot::Shot;
use crate::values::between;

#[derive(clap::Args)]
#[command(next_help_heading = "Animation")]
pub struct Flags {
    /// Write this many frames: as one looping GIF, or else as numbered files
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub frames: Option<u32>,

    /// How the camera moves [default: the level's tour, else a turntable]
    #[arg(long, requires = "frames")]
    path: Option<Motion>,

    /// How much of the tour the frames cover, from --time on [default: all of it]
    #[arg(long, requires = "frames", value_parser = between(0.001, 1e6))]
    seconds: Option<f32>,

    /// The frames a second at which the animation plays
    #[arg(long, value_name = "N", default_value = "25", requires = "frames", value_parser = between(0.1, 240.0))]
    pub fps: f32,

    /// Start in `plain`, and turn to ink by the last frame
    #[arg(long, requires = "frames")]
    pub transition: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Motion {
    Tour,
    Turntable,
    Still,
}

impl Flags {
    pub fn camera_path(&self, frames: u32, scene: &SceneFlags, shot: &Shot) -> Result<CameraPath> {
        let (tour, aimed) = (&shot.set.scene().tour, scene.eye.or(scene.target).is_some());
        let usual = if tour.is_empty() || aimed { Motion::Turntable } else { Motion::Tour };
        let motion = self.path.unwrap_or(usual);
        let seconds = match (motion, self.seconds) {
            (Motion::Tour, _) if tour.is_empty() => {
                return Err("this scene has no tour; use --path turntable".into());
            }
            (Motion::Tour, _) if aimed => {
                return Err("the tour places the camera; leave out --eye and --target".into());
            }
            (Motion::Tour, seconds) => seconds.unwrap_or(tour.duration()),
            (_, Some(_)) => return Err("--seconds is for a tour; use --frames and --fps".into()),
            (_, None) => frames as f32 / self.fps,
        };
        let (shot, fov, transition) = (shot.clone(), scene.fov, self.transition);
        Ok(CameraPath { shot, motion, frames, seconds, fov, transition })
    }
}

/// What each frame shows.
pub struct CameraPath {
    shot: Shot,
    motion: Motion,
    frames: u32,
    seconds: f32,
    fov: Option<f32>,
    transition: bool,
}

impl CameraPath {
    /// The last frame stops one step short of the first, so that a loop has no stutter.
    pub fn view(&self, frame: u32) -> View {
        let (shot, share) = (&self.shot, frame as f32 / self.frames as f32);
        let seconds = shot.seconds + share * self.seconds;
        let mut camera = match self.motion {
            Motion::Tour => shot.set.scene().tour.camera_at(seconds).unwrap_or(shot.camera),
            Motion::Turntable => shot.turntable.camera_at(share),
            Motion::Still => shot.camera,
        };
        camera.fov = self.fov.unwrap_or(camera.fov);
        View::new(camera, shot.set.up()).at(seconds)
    }

    /// How far the transition has gone, from 0 to 1.
    pub fn inked(&self, frame: u32) -> f32 {
        let last = self.frames - 1;
        if self.transition && frame < last { frame as f32 / last as f32 } else { 1.0 }
    }
}

/// Where the frames go.
pub struct AnimationFile {
    frames: u32,
    files: Files,
}

enum Files {
    /// With the hundredths of a second between frames.
    Gif(Destination, u16),
    Numbered(Numbering),
}

/// From 1, the best, to 30: the quantiser learns its palette from one pixel in this many.
const QUANTISER_SPEED: i32 = 10;

impl AnimationFile {
    /// Checks that the files can be written.
    pub fn new(output: &Path, frames: u32, fps: f32) -> Result<Self> {
        if is_standard_output(output) {
            return Err(
                "`-o -` writes one picture; for --frames, name a GIF or numbered files".into()
            );
        }
        let files = if ImageFormat::from_path(output).is_ok_and(|format| format == ImageFormat::Gif)
        {
            // A GIF counts in hundredths of a second, and browsers slow a delay of 1 down to 10.
            let hundredths = (100.0 / fps).round().max(2.0) as u16;
            let rate = 100.0 / f32::from(hundredths);
            if (rate / fps - 1.0).abs() > 0.05 {
                tell(format_args!(
                    "warning: a GIF cannot play at {fps} frames a second; this one plays at {rate:.0}"
                ));
            }
            Files::Gif(Destination::new(output)?, hundredths)
        } else {
            let numbering = Numbering::new(output, frames);
            Destination::for_picture(&numbering.path(0))?;
            Files::Numbered(numbering)
        };
        Ok(Self { frames, files })
    }

    /// Refuses to replace a file that the command reads.
    pub fn refuse_if_among(&self, inputs: &[&PathBuf]) -> Result<()> {
        let check = |destination: &Destination| destination.refuse_if_among(inputs.iter().copied());
        match &self.files {
            Files::Gif(destination, _) => check(destination),
            Files::Numbered(numbering) => (0..self.frames)
                .map(|frame| numbering.path(frame))
                .filter(|path| path.exists())
                .try_for_each(|path| check(&Destination::new(&path)?)),
        }
    }

    pub fn write(
        &self,
        transparent: bool,
        mut draw: impl FnMut(u32) -> Result<RgbaImage>,
    ) -> Result<()> {
        let progress = Progress::new("drawing frames");
        let mut draw = |frame: u32| {
            progress.set(frame as f32 / self.frames as f32);
            draw(frame)
        };
        match &self.files {
            Files::Numbered(numbering) => (0..self.frames).try_for_each(|frame| {
                Destination::new(&numbering.path(frame))?.save(draw(frame)?, transparent)
            }),
            Files::Gif(destination, delay) => destination.write(|file| {
                let mut first = Some(draw(0)?);
                let (width, height) = first.as_ref().map_or((0, 0), RgbaImage::dimensions);
                let (width, height) = (u16::try_from(width)?, u16::try_from(height)?);
                // Each frame has its own palette. But Pillow drops one of just the 256 greys, which
                // ink often has, and reads the frame with the file's.
                let greys = Vec::from_iter((0..=255).flat_map(|grey: u8| [grey; 3]));
                let mut encoder = gif::Encoder::new(file, width, height, &greys)?;
                encoder.set_repeat(gif::Repeat::Infinite)?;
                for frame in 0..self.frames {
                    let mut picture = first.take().map_or_else(|| draw(frame), Ok)?;
                    // A GIF's pixel is clear or solid, and its clear pixels must share one colour.
                    for pixel in picture.pixels_mut().filter(|pixel| pixel[3] < 128) {
                        pixel.0 = [255, 255, 255, 0];
                    }
                    let frame =
                        gif::Frame::from_rgba_speed(width, height, &mut picture, QUANTISER_SPEED);
                    let dispose = gif::DisposalMethod::Background;
                    encoder.write_frame(&gif::Frame { delay: *delay, dispose, ..frame })?;
                }
                encoder.into_inner()?;
                Ok(())
            }),
        }
    }
}

/// The names of numbered files.
struct Numbering {
    folder: PathBuf,
    prefix: String,
    digits: usize,
    suffix: String,
}

impl Numbering {
    /// The number takes the place of `%d` or `%04d` in the name, or else follows its stem.
    fn new(output: &Path, frames: u32) -> Self {
        let digits = (frames - 1).to_string().len().max(4);
        if output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator) {
            let (folder, prefix, suffix) = (output.into(), String::new(), ".png".into());
            return Self { folder, prefix, digits, suffix };
        }
        let folder = output.parent().unwrap_or(output).into();
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        let pattern = name.split_once('%').and_then(|(prefix, rest)| {
            let (width, suffix) = rest.split_once('d')?;
            let digits: u8 = if width.is_empty() { 1 } else { width.parse().ok()? };
            Some((prefix.to_owned(), digits.into(), suffix))
        });
        let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let (prefix, digits, suffix) = pattern.unwrap_or((format!("{stem}-"), digits, extension));
        Self { folder, prefix, digits, suffix: suffix.into() }
    }

    fn path(&self, frame: u32) -> PathBuf {
        let Self { folder, prefix, digits, suffix } = self;
        folder.join(format!("{prefix}{frame:0digits$}{suffix}"))
    }
}
