//! Ink over flat colour. The colour is unlit, and the strokes alone show the light.

use glam::Vec3;

use super::images::{recolored, solid};
use super::ink::{self, Strokes};
use super::pen::{self, Source};
use super::{Anchor, Brief, Coat, Definition, Error, MadeOf, Pass, Screens, Tint};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Env, Format, Function, Scale, Stage};
use crate::scene::{Alpha, bytes, floats, grey};
use crate::screen::Pattern;

pub(super) static STYLE: Definition = Definition {
    name: "comic",
    summary: "hatching and bold lines over flat colour",
    params: ink::PARAMS,
    outline: 2.0,
    made_of: MadeOf::Pipelines,
    screens: Screens::Own,
    grey: false,
    pattern: Some(Pattern::Hatching),
    toned: pen::light_alone,
    dress,
};

fn dress(brief: &Brief) -> Result<Coat, Error> {
    let (material, (ink, paper)) = (brief.material, pen::colors(brief));
    let own = material.color.max(material.emission);
    let flat =
        |texel: Vec3| paper * if brief.lift.is_some() { printed(own * texel) } else { own * texel };
    let color = match &material.texture {
        Some(texture) => {
            let key = ("flat", bytes(own), bytes(paper));
            recolored(brief, texture, key, |texel| bytes(flat(floats(texel))))?
        }
        None => solid(brief, flat(Vec3::ONE))?,
    };
    let pass = Pass::new(material);
    if material.alpha == Alpha::Blend {
        return Ok(Coat::new(
            pass.with(Stage::new(Env::Modulate), color, Anchor::Surface),
            Tint::Grey,
        ));
    }

    let source = Source::of(brief.choice.screen.as_ref(), material)?;
    let by_tone = Stage::interpolate(Texture, Constant, Previous).alpha(Function::replace(Texture));
    if !brief.has_colors {
        let strokes = Strokes::new(brief, source, Format::Luminance)?;
        let stage = if ink == Vec3::ZERO { Stage::new(Env::Modulate) } else { by_tone };
        let pass = strokes.add(pass, Stage::rgb(ink::threshold()).scale(Scale::Four));
        let pass = pass.with(stage.constant(ink.extend(1.0)), color, Anchor::Surface);
        return Ok(Coat::new(pass, Tint::Curved(strokes.curve)));
    }

    // The mesh's colours take up RGB, so the threshold runs in alpha.
    let strokes = Strokes::new(brief, source, Format::Intensity)?;
    let mix = Stage::interpolate(Previous, Constant, Previous.alpha()).constant(ink.extend(1.0));
    let pass = pass.with(Stage::modulate(Previous, Texture), color.clone(), Anchor::Surface);
    let pass = strokes
        .add(pass, Stage::replace(Previous).alpha(ink::threshold()).alpha_scale(Scale::Four));
    let pass = pass.with(mix.alpha(Function::replace(Texture)), color, Anchor::Surface);
    Ok(Coat::new(pass, Tint::Beside(strokes.curve)))
}

/// A colourist's version of a colour: light enough for black strokes to show on it, and purer.
fn printed(color: Vec3) -> Vec3 {
    let own = grey(color);
    let light = 0.3 + 0.7 * own.sqrt();
    let lifted = (color + 0.02) * light / (own + 0.02);
    lifted / lifted.max_element().max(1.0)
}
