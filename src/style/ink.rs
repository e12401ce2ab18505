//! Pen and ink: the published threshold with its faults mended.
//!
//! With thresholds H kept within [0, 0.75] and stored as G = 0.75 - H, `1 - 4((1 - H) - I)` is
//! `4(I - G)`: one stage. That leaves the other unit of a two-unit card to multiply the light by
//! the material's texture in grey.

use std::sync::Arc;

use glam::Mat4;
use image::{GrayImage, Luma};

use super::images::{Shared, recolored, sampling};
use super::param::Kind;
use super::pen::{self, Source};
use super::{
    Anchor, Brief, CONTRAST, Choice, Coat, Definition, EXPOSURE, Error, INK, MadeOf, PAPER, Param,
    Pass, Screens, Tint,
};
use crate::pipeline::Source::{Previous, Texture};
use crate::pipeline::{Coords, Env, Format, Function, Image, Scale, Stage};
use crate::scene::prepare::Options;
use crate::scene::{Alpha, Material, ScreenChoice, luma};
use crate::screen::{
    CalibratedScreen, Calibration, Detail, Pattern, Screen, ToneCurve, from_greys,
};

/// `I - G`, to be scaled by 4.
pub(super) fn threshold() -> Function {
    Function::subtract(Previous, Texture)
}

pub(super) static STYLE: Definition = Definition {
    name: "ink",
    summary: "pen and ink: layered hatching of true tone, and lines",
    params: PARAMS,
    outline: 1.5,
    made_of: MadeOf::Pipelines,
    screens: Screens::Shared,
    grey: true,
    pattern: Some(Pattern::Hatching),
    toned,
    dress,
};

pub(super) const PARAMS: &[Param] = &[SPACING, ANGLE, INK, PAPER, EXPOSURE, CONTRAST];

pub(super) const SPACING: Param = Param {
    name: "spacing",
    default: "8",
    kind: Kind::Number(3.0, 64.0),
    help: "the distance between strokes, in pixels",
};

const ANGLE: Param = Param {
    name: "angle",
    default: "0",
    kind: Kind::Number(-360.0, 360.0),
    help: "turns the strokes anticlockwise, in degrees",
};

/// The side of a screen's top level: three levels of the full tile, and a megabyte at most.
const SCREEN_SIZE: u32 = 1024;

/// A texture that serves as the screen does not darken the light as well.
pub(super) fn toned(choice: &Choice, material: Material) -> Material {
    match &choice.screen {
        Some(ScreenChoice::Named(name, _)) if name == "texture" => {
            pen::light_alone(choice, material)
        }
        _ => material,
    }
}

pub(super) fn dress(brief: &Brief) -> Result<Coat, Error> {
    if let Some(wash) = pen::wash(brief)? {
        return Ok(wash);
    }
    let source = Source::of(brief.choice.screen.as_ref(), brief.material)?;
    let (stage, mut pass) = (Stage::rgb(threshold()).scale(Scale::Four), Pass::new(brief.material));
    if let Some(Source::Texture(texture)) = &source {
        let screen = recolored(brief, texture, "as a screen", |color| {
            [((255 - luma(color)) as f32 * 0.75) as u8]
        })?;
        let pass =
            pass.with(stage.alpha(Function::modulate(Previous, Texture)), screen, Anchor::Screen);
        return Ok(Coat::new(pen::on_paper(brief, pass)?, Tint::Grey));
    }

    // Times white is no stage at all.
    let marks =
        |image: &Arc<Image>| image.levels().any(|texels| texels.iter().any(|&texel| texel < 255));
    let (grey, strokes) =
        rayon::join(|| grey(brief), || Strokes::new(brief, source, Format::Luminance));
    if let Some(grey) = grey?.filter(marks) {
        pass = pass.with(Stage::new(Env::Modulate), grey, Anchor::Surface);
    }
    let strokes = strokes?;
    let pass = pen::on_paper(brief, strokes.add(pass, stage))?;
    Ok(Coat::new(pass, Tint::Curved(strokes.curve)))
}

/// A calibrated screen as a texture.
#[derive(Clone)]
pub(super) struct Strokes {
    pub(super) curve: ToneCurve,
    image: Arc<Image>,
    /// Of the screen coordinates, in degrees.
    turn: f32,
}

impl Strokes {
    pub(super) fn new(
        brief: &Brief,
        source: Option<Source>,
        format: Format,
    ) -> Result<Self, Error> {
        let own = brief.choice.style.pattern().unwrap_or(Pattern::Hatching);
        let mut source = source.unwrap_or(Source::Pattern(own));
        // Layers that are drawn as detail keep their size in the world, and are no part of the screen.
        if let (Source::Layers(layers), Some(ScreenChoice::Layers(detail))) =
            (&mut source, &brief.choice.detail)
            && layers.iter().any(|layer| !detail.contains(layer))
        {
            layers.retain(|layer| !detail.contains(layer));
        }
        let spacing = brief.choice.values.number(&SPACING);
        let strokes = brief.shelf.get((source.key(), spacing.to_bits(), format), || {
            let source = source.recognised();
            let calibration = Calibration::new(SCREEN_SIZE.min(brief.max_texture_size), spacing)?;
            // Screen coordinates slant, for a pen's strokes. What has an up and a down turns back.
            let strokes = [Pattern::Stripes, Pattern::Hatching, Pattern::CrossHatching];
            let (screen, slants) = match &source {
                Source::Pattern(pattern) => (
                    CalibratedScreen::from_pattern(*pattern, Pattern::SEED, calibration),
                    strokes.contains(pattern),
                ),
                given => {
                    let screen = given.screen()?;
                    let calibrated =
                        CalibratedScreen::from_screen(&screen, calibration).map_err(|cause| {
                            Error::new(match &*brief.material.name {
                                "" => format!("the screen: {cause}"),
                                name => format!("the screen for the material `{name}`: {cause}"),
                            })
                        })?;
                    (calibrated, screen.runs_across())
                }
            };
            let turn = if slants { 0.0 } else { Options::default().slant };
            Ok::<_, Error>(Self {
                image: Arc::new(from_greys(format, screen.chain().levels())?),
                curve: screen.curve(),
                turn,
            })
        })?;
        Ok(Self { turn: strokes.turn - brief.choice.values.number(&ANGLE), ..strokes })
    }

    /// Adds `stage` to a pass, with the screen as its texture.
    pub(super) fn add(&self, pass: Pass, stage: Stage) -> Pass {
        let coords = Coords::set(1).matrix(Mat4::from_rotation_z(self.turn.to_radians()));
        pass.with(stage.coords(coords), Arc::clone(&self.image), Anchor::Steady)
    }
}

/// The material's texture in grey, with its drawn detail.
fn grey(brief: &Brief) -> Result<Option<Arc<Image>>, Error> {
    let lift =
        |color: [u8; 3]| brief.lift.map_or(luma(color), |lift| lift[usize::from(luma(color))]);
    let material = brief.material;
    let detail = Source::of(brief.choice.detail.as_ref(), material)?;
    match (detail.filter(|_| brief.has_uvs && material.alpha == Alpha::Opaque), &material.texture) {
        (Some(detail), _) => detailed(brief, &detail, lift).map(Some),
        (None, Some(texture)) => {
            recolored(brief, texture, brief.lift, |color| [lift(color)]).map(Some)
        }
        (None, None) => Ok(None),
    }
}

fn detailed(brief: &Brief, source: &Source, lift: impl Fn([u8; 3]) -> u8) -> Shared {
    let texture = brief.material.texture.as_ref();
    let key = (
        source.key(),
        texture.map(|texture| (Arc::as_ptr(&texture.image), texture.clamp)),
        brief.lift,
    );
    // Where the renderer draws lines, it draws these too, and better than a texture can.
    let traced = brief.has_lines && matches!(source, Source::Image(_) | Source::Layers(_));
    brief.shelf.get(key, || {
        let screen = source.screen()?;
        let side =
            |side: u32| side.next_power_of_two().min(SCREEN_SIZE).min(brief.max_texture_size);
        let (width, height) = (side(screen.image().width()), side(screen.image().height()));
        let drawing = match source {
            Source::Layers(layers) => {
                Screen::flattened(&Vec::from_iter(layers.iter().map(|layer| &**layer)))?
            }
            _ => screen,
        };
        let make = if traced { Detail::beside_lines } else { Detail::from_screen };
        let detail = make(&drawing, width, height)?;
        let Some(texture) = texture else {
            return Ok(Arc::new(detail.chain().to_texture()));
        };
        let base = GrayImage::from_fn(texture.image.width(), texture.image.height(), |x, y| {
            let [red, green, blue, _] = texture.image.get_pixel(x, y).0;
            Luma([lift([red, green, blue])])
        });
        let image = detail.over(&base).to_texture();
        Ok(Arc::new(image.with_sampling(sampling(texture))))
    })
}
