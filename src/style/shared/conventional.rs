//! The conventional passes, which `plain` is and other styles fall back on.

use glam::Vec3;

use super::images::{emission_coords, emission_image, recolored};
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
    // So it does for a blended material that has no texture for it, which spares a small card a pass.
    let with_light =
        material.emits_through_texture() && material.lightmap.is_none() && !material.is_prelit();
    let emission = material.emission;
    let is_blended = material.alpha == Alpha::Blend;
    let has_own_texture = material.emission_texture.is_some() && !material.emits_through_texture();
    if emission == Vec3::ZERO || with_light || (is_blended && !has_own_texture) {
        return Ok(MaterialPasses::new(pass, VertexColors::Lit { emission }));
    }
    let glow = emission_image(input)?;
    let add =
        Stage::rgb(Function::add(Source::Previous, Source::Texture)).coords(emission_coords(input));
    let mut alternatives = vec![vec![pass.clone().textured_stage(add, glow, Anchor::Surface)]];
    // A small card cannot blend a sum.
    alternatives.extend(is_blended.then(|| vec![pass]));
    Ok(MaterialPasses { alternatives, vertex_colors: VertexColors::Lit { emission: Vec3::ZERO } })
}
