//! The conventional passes, which `plain` is and other styles fall back on.

use glam::Vec3;

use super::images::{emission_image, recolored};
use super::{Anchor, MaterialPasses, StyleInput, StylePass, VertexColors, lightmap};
use crate::pipeline::{Env, Function, Source, Stage};
use crate::scene::Alpha;
use crate::style::Error;

/// The material's colour times its texture times coloured light, plus its emission.
pub(crate) fn conventional(input: &StyleInput) -> Result<MaterialPasses, Error> {
    let material = input.material;
    let mut pass = StylePass::new(material);
    if let Some(texture) = &material.texture {
        let image = recolored(input, texture, "color", |color| color)?;
        pass = pass.textured_stage(Stage::new(Env::Modulate), image, Anchor::Surface);
    }

    pass = lightmap::multiply(input, pass, lightmap::colored(input)?.as_ref());
    pass = pass.with_gain_stage(input);

    // Emission goes in with the light where one texture serves both and nothing else multiplies them.
    // So it does for a blended material, which a one-unit card could not draw in two passes.
    let with_light =
        material.emits_through_texture() && material.lightmap.is_none() && !material.is_prelit();
    let emission = material.emission;
    if emission == Vec3::ZERO || with_light || material.alpha == Alpha::Blend {
        return Ok(MaterialPasses::new(pass, VertexColors::Lit { emission }));
    }
    let glow = emission_image(input)?;
    let add = Stage::rgb(Function::add(Source::Previous, Source::Texture));
    Ok(MaterialPasses::new(
        pass.textured_stage(add, glow, Anchor::Surface),
        VertexColors::Lit { emission: Vec3::ZERO },
    ))
}
