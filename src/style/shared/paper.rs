//! What the styles of ink on paper share.

use glam::Vec3;

use super::images::{recolored, solid};
use super::{
    Anchor, Choice, INK, MaterialPasses, PAPER, StyleInput, StylePass, ToneSource, VertexColors,
};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Env, Format, Stage};
use crate::scene::{Alpha, Material, bytes, floats, luma};
use crate::style::Error;

/// A white surface, unless the material glows, for a style whose strokes show the light alone.
pub(crate) fn light_alone(_: &Choice, material: Material) -> Material {
    if material.alpha == Alpha::Blend {
        return material;
    }
    let emission_texture =
        material.emission_texture.clone().filter(|_| !material.emits_through_texture());
    let color = if material.emission == Vec3::ZERO { Vec3::ONE } else { material.color };
    Material { color, texture: None, emission_texture, ..material }
}

/// The colours of the ink and of the paper.
pub(crate) fn colors(input: &StyleInput) -> (Vec3, Vec3) {
    (input.choice.values.color(&INK), input.choice.values.color(&PAPER))
}

/// A pass that ends in black and white, ending in the colours of ink and paper instead.
pub(crate) fn on_paper(input: &StyleInput, pass: StylePass) -> Result<StylePass, Error> {
    Ok(match colors(input) {
        (Vec3::ZERO, Vec3::ONE) => pass,
        (Vec3::ZERO, paper) => {
            pass.stage(Stage::modulate(Previous, Constant).constant(paper.extend(1.0)))
        }
        // A product and a sum, which a card with no unit to spare does by blending.
        (ink, paper) if paper.cmpge(ink).all() => pass
            .stage(Stage::modulate(Previous, Constant).constant((paper - ink).extend(1.0)))
            .stage(Stage::add(Previous, Constant).constant(ink.extend(1.0))),
        (ink, paper) => {
            let stage = Stage::interpolate(Texture, Constant, Previous).constant(ink.extend(1.0));
            pass.textured_stage(stage, solid(input, paper)?, Anchor::Surface)
        }
    })
}

/// A see-through material, as a wash of its own greys with no screen. That is one stage, and a small
/// card cannot blend what takes it more than one pass.
pub(crate) fn wash(input: &StyleInput) -> Result<Option<MaterialPasses>, Error> {
    if input.material.alpha != Alpha::Blend {
        return Ok(None);
    }
    let ((ink, paper), is_prelit) = (colors(input), input.material.is_prelit());
    let image = match &input.material.texture {
        Some(texture) => {
            recolored(input, texture, ("wash", is_prelit, bytes(ink), bytes(paper)), |color| {
                // In a map, what is see-through and vivid is a flame or a beam, which is light and not shade.
                let grey = f32::from(luma(color)) / 255.0;
                let grey =
                    if is_prelit { grey.midpoint(floats(color).max_element()) } else { grey };
                bytes(ink.lerp(paper, grey))
            })?
        }
        None => solid(input, paper)?,
    };
    let tones = ToneSource::new(input, Format::Luminance, VertexColors::Tone)?;
    let pass = tones.start(input).textured_stage(Stage::new(Env::Modulate), image, Anchor::Surface);
    Ok(Some(MaterialPasses::new(pass, tones.vertex_colors)))
}
