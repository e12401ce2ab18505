//! The stages that likenesses share. A likeness is a per-pixel style drawn on the combiners.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::images::{CachedImage, emission_image};
use super::program::{SPACE, color_texture};
use super::{Anchor, MaterialPasses, StyleInput, StylePass, VertexOutput, conventional};
use crate::pipeline::Source::{Previous, Texture};
use crate::pipeline::{Blend, Coords, Format, Function, Image, Sampling, Scale, Stage, Wrap};
use crate::scene::Alpha;
use crate::style::Error;

/// Coordinates that read a ramp at the first or the second of a vertex's `ramps`.
pub(crate) fn ramp_coords(which: usize) -> Coords {
    let mut matrix =
        Mat4::from_cols(Vec4::ZERO, Vec4::ZERO, Vec4::Z, Vec4::new(0.0, 0.5, 0.0, 1.0));
    *matrix.col_mut(which) = Vec4::X;
    Coords::set(VertexOutput::RAMP_SET).matrix(matrix)
}

/// A row of greys, by their place from 0 to 1. `key` tells the function from others.
pub(crate) fn ramp(
    input: &StyleInput,
    key: impl std::hash::Hash,
    grey: impl Fn(f32) -> f32,
) -> CachedImage {
    const TEXELS: u32 = 1024;
    input.cache.get(("ramp", key), || {
        let texel = |i: u32| (255.0 * grey((i as f32 + 0.5) / TEXELS as f32)).round() as u8;
        let image =
            Image::new(Format::Intensity, TEXELS, 1, Vec::from_iter((0..TEXELS).map(texel)));
        Ok(Arc::new(image?.with_sampling(Sampling::LINEAR.wrap(Wrap::Clamp))))
    })
}

/// `program` where there are shaders, and else the likeness that `combiners` makes. A likeness draws
/// a see-through material as `plain` does, since a small card cannot blend several passes.
pub(crate) fn program_or_likeness(
    input: &StyleInput,
    program: Vec<StylePass>,
    combiners: impl FnOnce() -> Result<MaterialPasses, Error>,
) -> Result<MaterialPasses, Error> {
    let blended = input.material.alpha == Alpha::Blend;
    let mut passes = if blended { conventional(input) } else { combiners() }?;
    passes.alternatives.insert(0, program);
    Ok(passes)
}

/// Multiplies by the material's texture and by `scale`, and takes a cut-out's alpha from it.
pub(crate) fn textured(
    input: &StyleInput,
    mut pass: StylePass,
    scale: Scale,
) -> Result<StylePass, Error> {
    let material = input.material;
    let Some(texture) = &material.texture else {
        pass.pipeline.alpha_test = None;
        return Ok(pass);
    };
    let mut stage = Stage::modulate(Previous, Texture).scale(scale);
    if let Some(test) = &mut pass.pipeline.alpha_test {
        // The vertex's alpha is the formula's, so the opacity goes into the test.
        test.reference /= material.opacity.max(1e-3);
        stage = stage.alpha(Function::replace(Texture));
    }
    Ok(pass.textured_stage(stage, color_texture(input, Some(texture))?, Anchor::Surface))
}

/// Adds a pass for the material's emission, if it has any.
pub(crate) fn with_emission(
    input: &StyleInput,
    mut form: Vec<StylePass>,
) -> Result<Vec<StylePass>, Error> {
    if input.material.emission != Vec3::ZERO {
        let pass = later_pass(input, Some(Blend::ADD));
        form.push(pass.textured_stage(
            Stage::replace(Texture),
            emission_image(input)?,
            Anchor::Surface,
        ));
    }
    Ok(form)
}

/// A pass with no stages that is drawn just where the first has been.
pub(crate) fn later_pass(input: &StyleInput, blend: Option<Blend>) -> StylePass {
    let mut pass = StylePass::new(input.material).at_equal_depth();
    pass.pipeline.alpha_test = None;
    pass.pipeline.raster.blend = blend;
    pass
}

/// Where a stage reads a pattern: `repeats` times its place in the chosen space, plus `offset`.
#[derive(Clone, Copy)]
pub(crate) struct Tiling {
    pub(crate) repeats: Vec2,
    pub(crate) offset: Vec2,
    /// The side of the window that is one unit long: 0 for its width, 1 for its height.
    pub(crate) side: usize,
}

impl Tiling {
    /// Adds `stage` to a pass, with `pattern` as its texture.
    pub(crate) fn add(
        self,
        input: &StyleInput,
        pass: StylePass,
        stage: Stage,
        pattern: Arc<Image>,
    ) -> StylePass {
        let matrix = move |unit: f32| {
            Mat4::from_translation(self.offset.extend(0.0))
                * Mat4::from_scale((self.repeats / unit).extend(1.0))
        };
        let space = input.choice.values.word(&SPACE);
        let coords = match space {
            "uv" if input.has_uvs => Coords::set(0).matrix(matrix(1.0)),
            // Eye-linear texgen fixes a pattern to the window.
            "window" => Coords::eye_linear(Mat4::IDENTITY),
            _ => Coords::set(1).matrix(matrix(input.scene_size)),
        };
        let unit = pass.textures.len();
        let mut pass = pass.textured_stage(stage.coords(coords), pattern, Anchor::Surface);
        if space == "window" {
            pass.updates.push(Arc::new(move |pipeline, window, size| {
                pipeline.cascade.stages_mut()[unit].coords =
                    Coords::eye_linear(window).matrix(matrix(size[self.side]));
            }));
        }
        pass
    }
}
