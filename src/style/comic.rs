//! Ink over flat colour. The colour is unlit, and the strokes alone show the light.

use glam::Vec3;

use super::shared::images::{recolored, solid};
use super::shared::strokes::StrokeScreen;
use super::shared::{
    Anchor, MaterialPasses, ScreenSource, StyleInput, StylePass, ToneSource, VertexColors, paper,
    strokes,
};
use super::{Error, Screens, StyleDefinition};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Env, Format, Function, Scale, Stage};
use crate::scene::{Alpha, bytes, floats, grey};
use crate::screen::Pattern;

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "comic",
    summary: "hatching and bold lines over flat colour",
    params: strokes::PARAMS,
    outline: 2.5,
    screens: Screens::Own,
    pattern: Some(Pattern::Hatching),
    tone_material: paper::light_alone,
    passes,
    ..StyleDefinition::BASE
};

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    let (material, (ink, paper)) = (input.material, paper::colors(input));
    let own = material.color.max(material.emission);
    let flat = |texel: Vec3| {
        paper * if input.auto_exposure() { printed(own * texel) } else { own * texel }
    };
    let color = match &material.texture {
        Some(texture) => {
            let key = ("flat", bytes(own), bytes(paper));
            recolored(input, texture, key, |texel| bytes(flat(floats(texel))))?
        }
        None => solid(input, flat(Vec3::ONE))?,
    };
    let pass = StylePass::new(material);
    if material.alpha == Alpha::Blend {
        let tones = ToneSource::new(input, Format::Luminance, VertexColors::Tone)?;
        let pass =
            tones.start(input).textured_stage(Stage::new(Env::Modulate), color, Anchor::Surface);
        return Ok(MaterialPasses::new(pass, tones.vertex_colors));
    }

    let source = ScreenSource::of(input.choice.screen.as_ref(), material)?;
    let by_tone = Stage::interpolate(Texture, Constant, Previous).alpha(Function::replace(Texture));
    if material.lightmap.is_some() {
        let strokes = StrokeScreen::new(input, source)?;
        let curved = if input.has_colors {
            VertexColors::CurvedAlpha
        } else {
            VertexColors::curved_intensity
        };
        let tones = ToneSource::new(input, Format::Intensity, curved(strokes.curve.clone()))?;
        let flat = if input.has_colors {
            Stage::modulate(Previous, Texture)
        } else {
            Stage::replace(Texture)
        };
        let flat = pass.textured_stage(
            flat.alpha(Function::replace(Texture)),
            color.clone(),
            Anchor::Surface,
        );
        let mut alternatives = vec![vec![flat, strokes.ink_over(input, tones.start(input))]];
        if !input.has_colors {
            // For a card that cannot subtract in the pass that it blends.
            let pass = strokes.draw(tones.start(input));
            alternatives.push(vec![pass.textured_stage(
                by_tone.constant(ink.extend(1.0)),
                color,
                Anchor::Surface,
            )]);
        }
        return Ok(MaterialPasses { alternatives, vertex_colors: tones.vertex_colors });
    }
    if !input.has_colors {
        let strokes = StrokeScreen::new(input, source)?;
        let stage = if ink == Vec3::ZERO { Stage::new(Env::Modulate) } else { by_tone };
        let pass = strokes.draw(pass);
        let pass = pass.textured_stage(stage.constant(ink.extend(1.0)), color, Anchor::Surface);
        return Ok(MaterialPasses::new(pass, VertexColors::CurvedTone(strokes.curve)));
    }

    // The mesh's colours take up RGB, so the threshold runs in alpha.
    let strokes = StrokeScreen::new(input, source)?;
    let mix = Stage::interpolate(Previous, Constant, Previous.alpha()).constant(ink.extend(1.0));
    let pass =
        pass.textured_stage(Stage::modulate(Previous, Texture), color.clone(), Anchor::Surface);
    let pass = strokes
        .add(pass, Stage::replace(Previous).alpha(strokes::threshold()).alpha_scale(Scale::Four));
    let pass = pass.textured_stage(mix.alpha(Function::replace(Texture)), color, Anchor::Surface);
    Ok(MaterialPasses::new(pass, VertexColors::CurvedAlpha(strokes.curve)))
}

/// A colourist's version of a colour: light enough for black strokes to show on it, and purer.
fn printed(color: Vec3) -> Vec3 {
    let own = grey(color);
    let light = 0.3 + 0.7 * own.sqrt();
    let lifted = (color + 0.02) * light / (own + 0.02);
    lifted / lifted.max_element().max(1.0)
}
