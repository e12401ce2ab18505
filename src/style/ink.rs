//! Pen and ink: the published threshold with its faults mended.
//!
//! With thresholds H kept within [0, 0.75] and stored as G = 0.75 - H, `1 - 4((1 - H) - I)` is
//! `4(I - G)`: one stage. That leaves the other unit of a two-unit card to multiply the light by
//! the material's texture in grey.

use std::sync::Arc;

use image::{GrayImage, Luma};

use super::shared::images::{CachedImage, recolored, sampling};
use super::shared::strokes::{self, SCREEN_SIZE, StrokeScreen, threshold};
use super::shared::{
    Anchor, Choice, MaterialPasses, ScreenSource, StyleInput, StylePass, ToneSource, VertexColors,
    paper,
};
use super::{Error, Screens, StyleDefinition};
use crate::pipeline::Source::{Previous, Texture};
use crate::pipeline::{Env, Format, Function, Image, Scale, Stage};
use crate::scene::{Alpha, Material, ScreenChoice, luma};
use crate::screen::{Detail, Pattern, Screen};

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "ink",
    summary: "pen and ink: layered hatching of true tone, and lines",
    params: strokes::PARAMS,
    outline: 1.5,
    screens: Screens::Shared,
    grey: true,
    pattern: Some(Pattern::Hatching),
    tone_material,
    passes,
    ..StyleDefinition::BASE
};

/// A texture that serves as the screen does not darken the light as well.
pub(super) fn tone_material(choice: &Choice, material: Material) -> Material {
    match &choice.screen {
        Some(ScreenChoice::Named(name, _)) if name == "texture" => {
            paper::light_alone(choice, material)
        }
        _ => material,
    }
}

pub(super) fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    if let Some(wash) = paper::wash(input)? {
        return Ok(wash);
    }
    let source = ScreenSource::of(input.choice.screen.as_ref(), input.material)?;
    let stage = Stage::rgb(threshold()).scale(Scale::Four);
    if let Some(ScreenSource::Texture(texture)) = &source {
        let screen = recolored(input, texture, "as a screen", |color| {
            [((255 - luma(color)) as f32 * 0.75) as u8]
        })?;
        let tones = ToneSource::new(input, Format::Luminance, VertexColors::Tone)?;
        let stage = stage.alpha(Function::modulate(Previous, Texture));
        let pass = tones.start(input).textured_stage(stage, screen, Anchor::Screen);
        return Ok(MaterialPasses::new(paper::on_paper(input, pass)?, tones.vertex_colors));
    }

    // A texture that is all white would change nothing, so it gets no stage.
    let marks =
        |image: &Arc<Image>| image.levels().any(|texels| texels.iter().any(|&texel| texel < 255));
    let has_lightmap = input.material.lightmap.is_some();
    let format = if has_lightmap { Format::Intensity } else { Format::Luminance };
    let (grey, strokes) = rayon::join(|| grey(input), || StrokeScreen::new(input, source, format));
    let (grey, strokes) = (grey?.filter(marks), strokes?);
    let curved =
        if has_lightmap { VertexColors::CurvedIntensity } else { VertexColors::CurvedTone };
    let tones = ToneSource::new(input, format, curved(strokes.curve.clone()))?;

    // Where the vertices' alpha is a tone, a cut-out's comes from its texture alone.
    let own_alpha =
        |stage: Stage| if has_lightmap { stage.alpha(Function::replace(Texture)) } else { stage };
    let mut product = tones.start(input);
    match &grey {
        Some(grey) => {
            let modulate =
                own_alpha(Stage::new(Env::Modulate).texture(grey.target(), grey.format()));
            product = product.textured_stage(modulate, Arc::clone(grey), Anchor::Surface);
        }
        None if has_lightmap => product.pipeline.alpha_test = None,
        None => {}
    }
    let mut alternatives = vec![vec![paper::on_paper(input, strokes.add(product, stage))?]];
    if let Some(grey) = grey.filter(|_| has_lightmap) {
        let texture = own_alpha(Stage::replace(Texture));
        let first = StylePass::new(input.material).textured_stage(texture, grey, Anchor::Surface);
        let first = paper::on_paper(input, strokes.add(first, stage))?;
        alternatives.insert(0, vec![first, strokes.ink_over(input, &tones)]);
    }
    Ok(MaterialPasses { alternatives, vertex_colors: tones.vertex_colors })
}

/// The material's texture in grey, with its drawn detail.
fn grey(input: &StyleInput) -> Result<Option<Arc<Image>>, Error> {
    let lift = |color: [u8; 3]| {
        input.texel_curve.map_or(luma(color), |lift| lift[usize::from(luma(color))])
    };
    let material = input.material;
    let detail = ScreenSource::of(input.choice.detail.as_ref(), material)?;
    match (detail.filter(|_| input.has_uvs && material.alpha == Alpha::Opaque), &material.texture) {
        (Some(detail), _) => detailed(input, &detail, lift).map(Some),
        (None, Some(texture)) => {
            recolored(input, texture, input.texel_curve, |color| [lift(color)]).map(Some)
        }
        (None, None) => Ok(None),
    }
}

fn detailed(
    input: &StyleInput,
    source: &ScreenSource,
    lift: impl Fn([u8; 3]) -> u8,
) -> CachedImage {
    let texture = input.material.texture.as_ref();
    let key = (
        source.key(),
        texture.map(|texture| (Arc::as_ptr(&texture.image), texture.clamp)),
        input.texel_curve,
    );
    // Where the renderer draws lines, it draws these too, and better than a texture can.
    let traced =
        input.has_lines && matches!(source, ScreenSource::Image(_) | ScreenSource::Layers(_));
    input.cache.get(key, || {
        let screen = source.screen()?;
        let side =
            |side: u32| side.next_power_of_two().min(SCREEN_SIZE).min(input.max_texture_size);
        let (width, height) = (side(screen.image().width()), side(screen.image().height()));
        let drawing = match source {
            ScreenSource::Layers(layers) => {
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
