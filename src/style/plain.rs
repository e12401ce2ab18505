//! The conventional look, the "before": the material's colour times its texture times coloured light.

use glam::Vec3;

use super::images::{recolored, solid};
use super::{Anchor, Brief, Coat, Definition, EXPOSURE, Error, MadeOf, Pass, Screens, Tint};
use crate::pipeline::{Env, Function, Source, Stage};
use crate::scene::{Alpha, bytes, floats};

pub(super) static STYLE: Definition = Definition {
    name: "plain",
    summary: "the conventional look: colour times coloured per-vertex light",
    params: &[EXPOSURE],
    outline: 0.0,
    made_of: MadeOf::Pipelines,
    screens: Screens::None,
    grey: false,
    pattern: None,
    toned: |_, material| material,
    dress,
};

fn dress(brief: &Brief) -> Result<Coat, Error> {
    let material = brief.material;
    let mut pass = Pass::new(material);
    if let Some(texture) = &material.texture {
        let image = recolored(brief, texture, "as it is", |color| color)?;
        pass = pass.with(Stage::new(Env::Modulate), image, Anchor::Surface);
    }

    // Emission goes in with the light where one texture serves both. So it does for a blended
    // material, which a one-unit card could not draw in two passes.
    let emission = material.emission;
    if emission == Vec3::ZERO || material.emits_through_texture() || material.alpha == Alpha::Blend
    {
        return Ok(Coat::new(pass, Tint::Color { emission }));
    }
    let glow = match &material.emission_texture {
        Some(texture) => {
            recolored(brief, texture, bytes(emission), |color| bytes(floats(color) * emission))?
        }
        None => solid(brief, emission)?,
    };
    let add = Stage::rgb(Function::add(Source::Previous, Source::Texture));
    Ok(Coat::new(pass.with(add, glow, Anchor::Surface), Tint::Color { emission: Vec3::ZERO }))
}
