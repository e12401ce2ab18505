//! `inkstage screen`: makes a screen, and shows how it draws.

use std::path::PathBuf;

use image::{DynamicImage, GrayImage};
use inkstage::scene::load_image;
use inkstage::screen::{CalibratedScreen, Calibration, Pattern, Screen};

use crate::output::{Destination, print};
use crate::values::{between, size};
use crate::{Result, Verdict};

/// The preview's strips, each this many mip levels farther than the last: a 30-fold range.
const STRIPS: u32 = 8;
const LEVELS_APART: f32 = 0.7;

#[derive(clap::Args)]
pub struct Args {
    /// A pattern's name, an image, or several stroke layers with the darkest first. With none, lists the patterns
    #[arg(value_name = "NAME|FILE")]
    sources: Vec<PathBuf>,

    /// Write the screen: a repeating grey image of thresholds, for --screen or a level file
    #[arg(short, long, value_name = "FILE", requires = "sources")]
    output: Option<PathBuf>,

    /// Write strips from white to black as `ink` draws them, each 1.6 times as far away as the last
    #[arg(long, value_name = "FILE", requires = "sources")]
    preview: Option<PathBuf>,

    /// Take a single file as a stroke layer, not as an image of thresholds
    #[arg(long)]
    layers: bool,

    /// Varies a pattern's strokes
    #[arg(long, value_name = "N", default_value_t = Pattern::SEED)]
    seed: u64,

    /// The distance between the preview's strokes, in pixels
    #[arg(long, value_name = "PX", default_value = "8", value_parser = between(3.0, 64.0), requires = "preview")]
    spacing: f32,

    /// The preview's size in pixels. The screen itself is 256x256 for a pattern, and else as large as its files
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size, requires = "preview")]
    size: (u32, u32),
}

pub fn run(args: &Args) -> Result<Verdict> {
    let Some(first) = args.sources.first() else {
        print(Vec::from_iter(Pattern::ALL.iter().map(|pattern| pattern.name())).join("\n"))?;
        return Ok(Verdict::Done);
    };
    let [output, preview] =
        [&args.output, &args.preview].map(|path| path.as_deref().map(Destination::for_picture));
    let (output, preview) = (output.transpose()?, preview.transpose()?);
    if output.is_none() && preview.is_none() {
        return Err(
            "there is nothing to write; add -o FILE for the screen, or --preview FILE".into()
        );
    }
    output
        .iter()
        .try_for_each(|it| it.refuse_if_among(args.sources.iter().chain(&args.preview)))?;
    preview.iter().try_for_each(|it| it.refuse_if_among(&args.sources))?;

    let layered = args.layers || args.sources.len() > 1;
    let is_pattern =
        |it: &&PathBuf| !it.exists() && it.to_string_lossy().parse::<Pattern>().is_ok();
    if let Some(name) = args.sources.iter().find(is_pattern).filter(|_| layered) {
        let name = name.display();
        return Err(format!("`{name}` is a pattern, and only image files can be layers").into());
    }
    let name = first.to_string_lossy();
    let pattern = match name.parse::<Pattern>() {
        _ if layered => None,
        Err(_) if first.exists() || name.contains(['.', '/', '\\']) => None,
        pattern => Some(pattern?),
    };
    let images = args.sources.iter().filter(|_| pattern.is_none()).map(load_image);
    let images = images.collect::<std::result::Result<Vec<_>, _>>()?;
    let named = |error| {
        format!(
            "{}: {error}",
            Vec::from_iter(args.sources.iter().map(|it| it.to_string_lossy())).join(", ")
        )
    };
    let screen = match pattern {
        Some(pattern) => pattern.screen(args.seed),
        None if layered => Screen::from_layers(&Vec::from_iter(&images)).map_err(named)?,
        None => Screen::from_image(&images[0]),
    };

    let save =
        |to: Destination, image: GrayImage| to.save(DynamicImage::from(image).into_rgba8(), false);
    if let Some(destination) = preview {
        let calibration = Calibration::new(1024, args.spacing)?.engraved();
        let calibrated = match pattern {
            Some(pattern) => CalibratedScreen::from_pattern(pattern, args.seed, calibration),
            None => CalibratedScreen::from_screen(&screen, calibration).map_err(named)?,
        };
        save(destination, calibrated.preview(args.size.0, args.size.1, STRIPS, LEVELS_APART))?;
    }
    output.map(|destination| save(destination, screen.image().clone())).transpose()?;
    Ok(Verdict::Done)
}
