//! What `ink`, `woodcut` and `comic` share: their parameters, the threshold and a calibrated screen.

use std::sync::Arc;

use glam::Mat4;

use super::{
    Anchor, CONTRAST, EXPOSURE, INK, PAPER, ParamKind, ScreenSource, StyleInput, StylePass,
    ToneSource, paper,
};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Blend, Coords, Factor, Format, Function, Image, Scale, Stage};
use crate::scene::ScreenChoice;
use crate::screen::drawing::MOST_AMOUNT;
use crate::screen::{CalibratedScreen, Calibration, Pattern, STROKE_SLANT, ToneCurve, from_greys};
use crate::style::{Error, Param};

pub(crate) const PARAMS: &[Param] = &[SPACING, ANGLE, DRAWING, INK, PAPER, EXPOSURE, CONTRAST];

pub(crate) const SPACING: Param = Param::new("spacing", "5", ParamKind::Number(3.0, 64.0))
    .meaning("the distance between strokes, in pixels");
pub(crate) const DRAWING: Param = Param::new("drawing", "1", ParamKind::Number(0.0, MOST_AMOUNT))
    .meaning("how much of what textures show is drawn as lines; 0 for none");
const ANGLE: Param = Param::new("angle", "0", ParamKind::Number(-360.0, 360.0))
    .meaning("turns the strokes anticlockwise, in degrees");

/// The side of a screen's top level: three levels of the full tile, and a megabyte at most.
pub(crate) const SCREEN_SIZE: u32 = 1024;

/// `I - G`, to be scaled by 4.
pub(crate) fn threshold() -> Function {
    Function::subtract(Previous, Texture)
}

/// A calibrated screen as a texture.
#[derive(Clone)]
pub(crate) struct StrokeScreen {
    pub(crate) curve: ToneCurve,
    image: Arc<Image>,
    /// Of the screen coordinates, in degrees.
    turn: f32,
}

impl StrokeScreen {
    pub(crate) fn new(
        input: &StyleInput,
        source: Option<ScreenSource>,
        format: Format,
    ) -> Result<Self, Error> {
        let own = input.choice.style.pattern().unwrap_or(Pattern::Hatching);
        let mut source = source.unwrap_or(ScreenSource::Pattern(own));
        // Layers that are drawn as detail keep their size in the world, and are no part of the screen.
        if let (ScreenSource::Layers(layers), Some(ScreenChoice::Layers(detail))) =
            (&mut source, &input.choice.detail)
            && layers.iter().any(|layer| !detail.contains(layer))
        {
            layers.retain(|layer| !detail.contains(layer));
        }
        let spacing = input.choice.values.number(&SPACING);
        let strokes = input.cache.get((source.key(), spacing.to_bits(), format), || {
            let source = source.recognised();
            let calibration = Calibration::new(SCREEN_SIZE.min(input.max_texture_size), spacing)?;
            // Screen coordinates are slanted, which suits strokes. A pattern that has a right way up,
            // such as bricks, is turned back upright.
            let strokes = [Pattern::Stripes, Pattern::Hatching, Pattern::CrossHatching];
            let (screen, slants) = match &source {
                ScreenSource::Pattern(pattern) => (
                    CalibratedScreen::from_pattern(*pattern, Pattern::SEED, calibration),
                    strokes.contains(pattern),
                ),
                given => {
                    let screen = given.screen()?;
                    let calibrated =
                        CalibratedScreen::from_screen(&screen, calibration).map_err(|cause| {
                            Error::new(match &*input.material.name {
                                "" => format!("the screen: {cause}"),
                                name => format!("the screen for the material `{name}`: {cause}"),
                            })
                        })?;
                    (calibrated, screen.runs_across())
                }
            };
            let turn = if slants { 0.0 } else { STROKE_SLANT };
            Ok::<_, Error>(Self {
                image: Arc::new(from_greys(format, screen.chain().levels())?),
                curve: screen.curve(),
                turn,
            })
        })?;
        Ok(Self { turn: strokes.turn - input.choice.values.number(&ANGLE), ..strokes })
    }

    /// A pass that lays ink over an earlier one wherever `tones` call for it. With the lightmap and the
    /// screen on both units of a small card, the material's texture needs a pass of its own first.
    /// The screen and the tones must be in `Format::Intensity`.
    pub(crate) fn ink_over(&self, input: &StyleInput, tones: &ToneSource) -> StylePass {
        let ink = Stage::replace(Constant).constant(paper::colors(input).0.extend(1.0));
        let mut pass =
            self.add(tones.start(input), ink.alpha(threshold()).alpha_scale(Scale::Four));
        pass.pipeline.alpha_test = None;
        pass.pipeline.raster.blend = Some(Blend::new(Factor::OneMinusSrcAlpha, Factor::SrcAlpha));
        pass.at_equal_depth()
    }

    /// Adds `stage` to a pass, with the screen as its texture.
    pub(crate) fn add(&self, pass: StylePass, stage: Stage) -> StylePass {
        let coords = Coords::set(1).matrix(Mat4::from_rotation_z(self.turn.to_radians()));
        pass.textured_stage(stage.coords(coords), Arc::clone(&self.image), Anchor::CalibratedScreen)
    }
}
