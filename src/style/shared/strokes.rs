//! What `ink`, `woodcut` and `comic` share: their parameters, the threshold and a calibrated screen.

use std::sync::Arc;

use glam::{Mat2, Mat3, Mat4, Vec2};

use super::{
    Anchor, CONTRAST, EXPOSURE, INK, PAPER, ParamKind, ScreenSource, StyleInput, StylePass, paper,
};
use crate::pipeline::Source::{Constant, Previous, Texture, Unit};
use crate::pipeline::{Blend, Coords, Factor, Format, Function, Image, Scale, Stage};
use crate::scene::ScreenChoice;
use crate::screen::drawing::MOST_AMOUNT;
use crate::screen::{CalibratedScreen, Calibration, Pattern, ToneCurve, from_greys};
use crate::style::{Error, Param};

pub(crate) const PARAMS: &[Param] = &[SPACING, ANGLE, DRAWING, INK, PAPER, EXPOSURE, CONTRAST];

const MOST_SPACING: f32 = 64.0;
pub(crate) const SPACING: Param = Param::new("spacing", "5", ParamKind::Number(3.0, MOST_SPACING))
    .meaning("the distance between strokes, in pixels");
pub(crate) const DRAWING: Param = Param::new("drawing", "1", ParamKind::Number(0.0, MOST_AMOUNT))
    .meaning("how much of what textures show is drawn as lines; 0 for none");
const ANGLE: Param = Param::new("angle", "0", ParamKind::Number(-360.0, 360.0))
    .meaning("turns the strokes anticlockwise, in degrees");

/// The side of a screen's top level: three levels of the full tile, and a megabyte at most.
pub(crate) const SCREEN_SIZE: u32 = 1024;
/// The same for an engraved screen, whose narrow levels are cheap. The spare one is for strokes that fan out.
const ENGRAVED_SIZE: u32 = 2 * SCREEN_SIZE;

/// Strokes are crossed in tones darker than this. From there the first family's tone falls only by the
/// power, so that both stay thin.
const CROSSING_TONE: f32 = 0.6;
const CROSSED_POWER: f32 = 0.25;
/// Crossing strokes are this much farther apart, since GL's levels crowd those that run diagonally.
const CROSSING_SPACING: f32 = 1.25;
/// From the strokes' coordinates to the crossing ones', 63° round, which leaves an engraver's lozenges.
/// Halves keep a jump of whole repeats at a seam a whole number of strokes.
const CROSSING_AXES: Mat2 = Mat2::from_cols(Vec2::new(0.5, -1.0), Vec2::new(1.0, 0.5));

/// `I - G`, to be scaled by 4.
pub(crate) fn threshold() -> Function {
    Function::subtract(Previous, Texture)
}

/// A calibrated screen as a texture, in `Format::Intensity`.
#[derive(Clone)]
pub(crate) struct StrokeScreen {
    pub(crate) curve: ToneCurve,
    image: Arc<Image>,
    /// From the mesh's screen coordinates to its own.
    axes: Mat2,
    /// Whether it is one of the two families of cross-hatching.
    is_crossed: bool,
}

impl StrokeScreen {
    /// A screen that draws every tone alone.
    pub(crate) fn new(input: &StyleInput, source: Option<ScreenSource>) -> Result<Self, Error> {
        Self::turned(input, source, false)
    }

    /// The same, except that hatching leaves its dark tones to be [crossed](Self::crossed).
    pub(crate) fn crossable(
        input: &StyleInput,
        source: Option<ScreenSource>,
    ) -> Result<Self, Error> {
        Self::turned(input, source, true)
    }

    fn turned(
        input: &StyleInput,
        source: Option<ScreenSource>,
        may_cross: bool,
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
        let source = input.cache.get(source.key(), || Ok::<_, Error>(source.recognised()))?;
        let is_crossed = may_cross && matches!(source, ScreenSource::Pattern(Pattern::Hatching));
        let strokes =
            Self::calibrated(input, &source, input.choice.values.number(&SPACING), is_crossed)?;
        let turn = Mat2::from_angle(-input.choice.values.number(&ANGLE).to_radians());
        Ok(Self { axes: turn, ..strokes })
    }

    fn calibrated(
        input: &StyleInput,
        source: &ScreenSource,
        spacing: f32,
        is_crossed: bool,
    ) -> Result<Self, Error> {
        input.cache.get((source.key(), spacing.to_bits(), is_crossed), || {
            let calibration =
                |size: u32| Calibration::new(size.min(input.max_texture_size), spacing);
            let screen = match source {
                &ScreenSource::Pattern(pattern) => {
                    let is_engraved = matches!(pattern, Pattern::Stripes | Pattern::Hatching);
                    let size = if is_engraved { ENGRAVED_SIZE } else { SCREEN_SIZE };
                    let calibration = calibration(size)?.engraved().crossed(is_crossed);
                    CalibratedScreen::from_pattern(pattern, Pattern::SEED, calibration)
                }
                given => {
                    let named = |cause| match &*input.material.name {
                        "" => Error::new(format!("the screen: {cause}")),
                        name => {
                            Error::new(format!("the screen for the material `{name}`: {cause}"))
                        }
                    };
                    let screen = given.screen()?;
                    let calibrated =
                        CalibratedScreen::from_screen(&screen, calibration(SCREEN_SIZE)?);
                    calibrated.map_err(named)?
                }
            };
            Ok(Self {
                image: Arc::new(from_greys(Format::Intensity, screen.chain().levels())?),
                curve: screen.curve(),
                axes: Mat2::IDENTITY,
                is_crossed,
            })
        })
    }

    /// Where a second family crosses these strokes in dark tones, the two of them. The product of
    /// their curves' tones is the tone.
    pub(crate) fn crossed(&self, input: &StyleInput) -> Result<Option<[Self; 2]>, Error> {
        if !self.is_crossed {
            return Ok(None);
        }
        let spacing = (CROSSING_SPACING * input.choice.values.number(&SPACING)).min(MOST_SPACING);
        let second =
            Self::calibrated(input, &ScreenSource::Pattern(Pattern::Stripes), spacing, true)?;
        let rest = |tone: f32| (tone / CROSSING_TONE).min(1.0).powf(1.0 - CROSSED_POWER);
        let first = |tone: f32| if tone > 0.0 { tone / rest(tone) } else { 0.0 };
        Ok(Some([
            Self { curve: self.curve.after(first), ..self.clone() },
            Self { curve: second.curve.after(rest), axes: CROSSING_AXES * self.axes, ..second },
        ]))
    }

    /// Adds `stage` to a pass, with the screen as its texture.
    pub(crate) fn add(&self, pass: StylePass, stage: Stage) -> StylePass {
        let coords = Coords::set(1).matrix(Mat4::from_mat3(Mat3::from_mat2(self.axes)));
        let spare_levels = (self.image.size().1 / SCREEN_SIZE).max(1).ilog2();
        let anchor = Anchor::CalibratedScreen { spare_levels };
        pass.textured_stage(stage.coords(coords), Arc::clone(&self.image), anchor)
    }

    /// Adds the threshold of a pass's colour.
    pub(crate) fn draw(&self, pass: StylePass) -> StylePass {
        self.add(pass, Stage::rgb(threshold()).scale(Scale::Four))
    }

    /// Adds the threshold of a pass's colour by this screen, times that of its alpha by another. The first
    /// stage reads both textures, so two units will do.
    pub(crate) fn draw_with(&self, crossing: &Self, pass: StylePass) -> StylePass {
        let second = Unit(pass.textures.len() as u8 + 1);
        let both = Stage::rgb(threshold()).scale(Scale::Four);
        let both = both.alpha(Function::subtract(Previous, second)).alpha_scale(Scale::Four);
        crossing.add(self.add(pass, both), Stage::modulate(Previous, Previous.alpha()))
    }

    /// Makes of a pass whose alpha is a tone one that lays ink over an earlier pass.
    pub(crate) fn ink_over(&self, input: &StyleInput, pass: StylePass) -> StylePass {
        let ink = Stage::replace(Constant).constant(paper::colors(input).0.extend(1.0));
        let mut pass = self.add(pass, ink.alpha(threshold()).alpha_scale(Scale::Four));
        pass.pipeline.alpha_test = None;
        pass.pipeline.raster.blend = Some(Blend::new(Factor::OneMinusSrcAlpha, Factor::SrcAlpha));
        pass.at_equal_depth()
    }
}
