//! The per-pixel styles on combiners: light worked out at each vertex, and the stages they share.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::images::{Shared, recolored, solid};
use super::shading::{SPACE, as_it_is};
use super::{Anchor, Brief, Coat, Error, Pass, Tint, plain};
use crate::pipeline::Source::{Previous, Texture};
use crate::pipeline::{Blend, Coords, Format, Function, Image, Sampling, Scale, Stage, Wrap};
use crate::scene::{Alpha, bytes, floats};

/// How one light falls on a vertex, as `Ray` in lights.glsl says it of a pixel.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub(crate) toward: Vec3,
    pub(crate) color: Vec3,
    /// N.L, which is negative on the far side.
    pub(crate) facing: f32,
    pub(crate) falloff: f32,
    pub(crate) is_parallel: bool,
    /// 0 in a baked shadow, else 1.
    pub(crate) clear: f32,
}

/// A vertex, and the light there.
pub(crate) struct Site<'a> {
    /// The mesh's own.
    pub(crate) color: Vec3,
    pub(crate) normal: Vec3,
    pub(crate) to_eye: Vec3,
    /// In the order of the scene's lights.
    pub(crate) rays: &'a [Ray],
    pub(crate) ambient: Vec3,
    /// What the rays and the ambient light have been multiplied by.
    pub(crate) exposure: f32,
    /// Of the whole picture, in pixels.
    pub(crate) height: f32,
}

/// What a gauge's readings change with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Follows {
    /// Nothing but the exposure.
    Nothing,
    /// The lights, and the picture's height.
    Lights,
    LightsAndEye,
}

/// A vertex's colour, and two places along [ramps](ramp).
type Reading = (Vec4, [f32; 2]);

/// A style's own formula for what each vertex carries.
#[derive(Clone)]
pub(crate) struct Gauge {
    pub(crate) follows: Follows,
    pub(crate) read: Arc<dyn Fn(&Site) -> Reading + Send + Sync>,
}

impl Gauge {
    /// The coordinate set that holds the places along ramps.
    pub(crate) const SET: u8 = 2;

    pub(super) fn tint(
        follows: Follows,
        read: impl Fn(&Site) -> Reading + Send + Sync + 'static,
    ) -> Tint {
        Tint::Gauged(Self { follows, read: Arc::new(read) })
    }

    /// Coordinates that run along a ramp by the first or the second of the two places.
    pub(super) fn coords(place: usize) -> Coords {
        let mut matrix =
            Mat4::from_cols(Vec4::ZERO, Vec4::ZERO, Vec4::Z, Vec4::new(0.0, 0.5, 0.0, 1.0));
        *matrix.col_mut(place) = Vec4::X;
        Coords::set(Self::SET).matrix(matrix)
    }
}

/// A row of greys, by their place from 0 to 1. `key` tells the function from others.
pub(super) fn ramp(brief: &Brief, key: impl std::hash::Hash, grey: impl Fn(f32) -> f32) -> Shared {
    const TEXELS: u32 = 1024;
    brief.shelf.get(("ramp", key), || {
        let texel = |i: u32| (255.0 * grey((i as f32 + 0.5) / TEXELS as f32)).round() as u8;
        let image =
            Image::new(Format::Intensity, TEXELS, 1, Vec::from_iter((0..TEXELS).map(texel)));
        Ok(Arc::new(image?.with_sampling(Sampling::LINEAR.wrap(Wrap::Clamp))))
    })
}

/// A coat that is `program` where there are shaders, and else what `combiners` makes. They draw
/// a see-through material as `plain` does, since a small card cannot blend several passes.
pub(super) fn either(
    brief: &Brief,
    program: Vec<Pass>,
    combiners: impl FnOnce() -> Result<Coat, Error>,
) -> Result<Coat, Error> {
    let blended = brief.material.alpha == Alpha::Blend;
    let mut coat = if blended { (plain::STYLE.dress)(brief) } else { combiners() }?;
    coat.forms.insert(0, program);
    Ok(coat)
}

/// Multiplies by the material's texture and by `scale`, and takes a cut-out's alpha from it.
pub(super) fn textured(brief: &Brief, mut pass: Pass, scale: Scale) -> Result<Pass, Error> {
    let material = brief.material;
    let Some(texture) = &material.texture else {
        pass.pipeline.alpha_test = None;
        return Ok(pass);
    };
    let mut stage = Stage::modulate(Previous, Texture).scale(scale);
    if let Some(test) = &mut pass.pipeline.alpha_test {
        // The vertex's alpha is a gauge's, so the opacity goes into the test.
        test.reference /= material.opacity.max(1e-3);
        stage = stage.alpha(Function::replace(Texture));
    }
    Ok(pass.with(stage, as_it_is(brief, Some(texture))?, Anchor::Surface))
}

/// Adds a pass for the material's emission, if it has any.
pub(super) fn glowing(brief: &Brief, mut form: Vec<Pass>) -> Result<Vec<Pass>, Error> {
    let emission = brief.material.emission;
    if emission != Vec3::ZERO {
        let glow = match &brief.material.emission_texture {
            Some(texture) => {
                recolored(brief, texture, bytes(emission), |color| bytes(floats(color) * emission))
            }
            None => solid(brief, emission),
        };
        let pass = later(brief, Some(Blend::ADD));
        form.push(pass.with(Stage::replace(Texture), glow?, Anchor::Surface));
    }
    Ok(form)
}

/// A pass with no stages that is drawn just where the first has been.
pub(super) fn later(brief: &Brief, blend: Option<Blend>) -> Pass {
    let mut pass = Pass::new(brief.material).over();
    pass.pipeline.alpha_test = None;
    pass.pipeline.raster.blend = blend;
    pass
}

/// Where a stage reads a pattern: `repeats` times its place in the chosen space, plus `offset`.
#[derive(Clone, Copy)]
pub(super) struct Tiling {
    pub(super) repeats: Vec2,
    pub(super) offset: Vec2,
    /// The side of the window that is one unit long: 0 for its width, 1 for its height.
    pub(super) side: usize,
}

impl Tiling {
    /// Adds `stage` to a pass, with `pattern` as its texture.
    pub(super) fn add(self, brief: &Brief, pass: Pass, stage: Stage, pattern: Arc<Image>) -> Pass {
        let matrix = move |unit: f32| {
            Mat4::from_translation(self.offset.extend(0.0))
                * Mat4::from_scale((self.repeats / unit).extend(1.0))
        };
        let space = brief.choice.values.word(&SPACE);
        let coords = match space {
            "uv" if brief.has_uvs => Coords::set(0).matrix(matrix(1.0)),
            "window" => Coords::eye_linear(Mat4::IDENTITY),
            _ => Coords::set(1).matrix(matrix(brief.scene_size)),
        };
        let unit = pass.maps.len();
        let mut pass = pass.with(stage.coords(coords), pattern, Anchor::Surface);
        if space == "window" {
            pass.aims.push(Arc::new(move |pipeline, window, size| {
                pipeline.cascade.stages_mut()[unit].coords =
                    Coords::eye_linear(window).matrix(matrix(size[self.side]));
            }));
        }
        pass
    }
}
