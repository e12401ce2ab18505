//! The stages that likenesses share. A likeness is a per-pixel style drawn on the combiners.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::images::{CachedImage, emission_coords, emission_image};
use super::program::{SPACE, color_texture};
use super::{
    Anchor, DependsOn, LIGHTMAP_SET, MaterialPasses, StyleInput, StylePass, VertexColors,
    VertexOutput, conventional, lightmap, program,
};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Blend, Coords, Format, Function, Image, Sampling, Scale, Stage, Wrap};
use crate::scene::{Alpha, grey};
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
    if let Some(lightmap) = program[0].program.as_ref().and_then(|it| it.lightmap.as_ref())
        && !(blended || input.material.is_prelit())
    {
        let dimmed = Stage::replace(Texture).coords(Coords::set(LIGHTMAP_SET));
        let dimmed = later_pass(input, Some(Blend::MULTIPLY)).textured_stage(
            dimmed,
            Arc::clone(lightmap),
            Anchor::Surface,
        );
        // Before the pass for the emission, which is the last.
        let glows = usize::from(input.material.emission != Vec3::ZERO);
        passes
            .alternatives
            .iter_mut()
            .for_each(|all| all.insert(all.len() - glows, dimmed.clone()));
    }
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

/// The likeness of a prelit material: its colour where lit, and that times `shade` elsewhere.
///
/// `level` maps the grey of the light. With a `pattern`, a place is lit where that level is above
/// the pattern's grey. Without one, the level itself says how far it is lit.
pub(crate) fn prelit(
    input: &StyleInput,
    level: impl Fn(f32) -> f32 + Send + Sync + 'static,
    pattern: Option<(Tiling, Arc<Image>)>,
    shade: Vec3,
) -> Result<MaterialPasses, Error> {
    let material = input.material;
    let gain = program::prelit_exposure(input) * material.prelit_gain().unwrap_or(1.0);
    let table =
        std::array::from_fn(|grey| (255.0 * level(gain * grey as f32 / 255.0)).round() as u8);
    let levels = lightmap::mapped(input, Format::Luminance, [table; 2])?;
    let vertex_colors = match levels {
        Some(_) => VertexColors::Gain { in_alpha: false },
        None => VertexColors::formula(DependsOn::Exposure, move |vertex| {
            let level = level(gain * vertex.exposure * grey(vertex.prelit));
            VertexOutput::color(Vec3::splat(level).saturate().extend(1.0))
        }),
    };
    let mut pass = lightmap::multiply(input, program::surface_pass(input), levels.as_ref());
    if let Some((tiling, image)) = pattern {
        pass =
            tiling.add(input, pass, Stage::subtract(Previous, Texture).scale(Scale::Four), image);
        pass = pass.stage(Stage::replace(Previous).scale(Scale::Four));
    }
    // The colour is carried at a quarter, since a dark scene's is lightened past 1.
    let color = material.color * program::lightening(input);
    let scale = if material.texture.is_some() { Scale::Four } else { Scale::One };
    let [dark, lit] = [color * shade, color].map(|color| (color / scale.factor()).saturate());
    let pass = pass.stage(Stage::modulate(Previous, Constant).constant((lit - dark).extend(1.0)));
    let pass = pass.stage(Stage::add(Previous, Constant).constant(dark.extend(1.0)));
    let passes = with_emission(input, vec![textured(input, pass, scale)?])?;
    Ok(MaterialPasses { alternatives: vec![passes], vertex_colors })
}

/// Adds a pass for the material's emission, if it has any.
pub(crate) fn with_emission(
    input: &StyleInput,
    mut form: Vec<StylePass>,
) -> Result<Vec<StylePass>, Error> {
    if input.material.emission != Vec3::ZERO {
        let pass = later_pass(input, Some(Blend::ADD));
        form.push(pass.textured_stage(
            Stage::replace(Texture).coords(emission_coords(input)),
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
