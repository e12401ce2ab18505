//! A pass that is a hand-written program: what the per-pixel styles share.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::images::{CachedImage, recolored, solid};
use super::{
    ArrivingLight, DependsOn, EXPOSURE, ParamKind, StyleInput, StylePass, VertexColors,
    VertexOutput, lightmap,
};
use crate::pipeline::{Compare, Image};
use crate::scene::{Alpha, Texture};
use crate::style::{Error, Param};

pub(crate) const SPACE: Param =
    Param::new("space", "window", ParamKind::Word(&["window", "uv", "object"])).meaning(
        "what the pattern is fixed to; with `uv` or `object` (triplanar) it does not swim",
    );

/// Automatic exposure compresses colours above the knee into the range below the top.
const KNEE: f32 = 0.7;
const TOP: f32 = 0.95;

/// What a style multiplies each light's colour by, and its falloff, which then stops at 1.
#[derive(Clone, Copy)]
pub(crate) struct Gain {
    pub(crate) color: f32,
    pub(crate) falloff: f32,
}

impl Gain {
    /// As `arriving` in lights.glsl. A light whose reach is lengthened is dimmed to make up for it.
    pub(crate) fn apply(self, light: &ArrivingLight) -> ArrivingLight {
        let falloff = (light.falloff * self.falloff).min(1.0);
        let dimming = if light.is_directional { 1.0 } else { self.falloff.sqrt() };
        ArrivingLight { color: light.color * self.color / dimming, falloff, ..*light }
    }
}

/// A program, and what it reads of one material.
#[derive(Clone)]
pub(crate) struct StyleProgram {
    /// Macros for both shaders.
    pub(crate) defines: String,
    pub(crate) fragment: String,
    /// Whether it reads the lights and their shadows.
    pub(crate) lit: bool,
    pub(crate) uniforms: Vec<(&'static str, Vec4)>,
    /// The material's texture, its emission and the style's own, for units 0 to 2.
    pub(crate) images: Vec<Arc<Image>>,
    pub(crate) lightmap: Option<Arc<Image>>,
    pub(crate) vertex_colors: VertexColors,
}

impl StyleProgram {
    pub(crate) const VERTEX: &str = include_str!("program.vert.glsl");

    /// A program whose `main` is in `source`, and which reads no lights.
    pub(crate) fn unlit(input: &StyleInput, source: &str) -> Result<Self, Error> {
        let material = input.material;
        let (color, opacity, is_prelit) = (material.color, material.opacity, material.is_prelit());
        // A knee beyond any colour turns the shoulder off.
        let (knee, top) = if input.auto_exposure() { (KNEE, TOP) } else { (1e4, 2e4) };
        let mut program = Self {
            defines: String::new(),
            fragment: [include_str!("program.glsl"), source].concat(),
            lit: false,
            lightmap: None,
            uniforms: Vec::new(),
            images: vec![
                color_texture(input, material.texture.as_ref())?,
                color_texture(input, material.emission_texture.as_ref())?,
            ],
            vertex_colors: VertexColors::formula(DependsOn::Material, move |vertex| {
                VertexOutput::color(
                    if is_prelit { vertex.prelit } else { color * vertex.color }
                        .extend(opacity * vertex.alpha),
                )
            }),
        };
        if input.has_uvs {
            program = program.define("HAS_UVS");
        }
        if material.has_emission_uvs {
            program = program.define("EMISSION_UVS");
        }
        if is_prelit {
            program = program.define("PRELIT").set("u_material", color.to_array());
        }
        if let Alpha::CutOut(cutoff) = material.alpha {
            program = program.define("CUT_OUT").set("u_cutoff", [cutoff]);
        }
        Ok(program
            .set("u_emission", material.emission.to_array())
            .set("u_shoulder", [knee, top - knee])
            .set("u_per_size", [input.scene_size.max(f32::MIN_POSITIVE).recip()]))
    }

    /// The same program, reading the light that the material brings: its lightmap, and if it is
    /// prelit, its vertices' light times `gain`.
    pub(crate) fn with_own_light(mut self, input: &StyleInput, gain: f32) -> Result<Self, Error> {
        self.lightmap = lightmap::colored(input)?;
        if self.lightmap.is_some() {
            self = self.define("LIGHTMAP");
        }
        Ok(self.set("u_prelit", [gain * input.material.prelit_gain().unwrap_or(1.0)]))
    }

    /// A program whose `source` also defines `add_light`, which takes each light as `gain` has it.
    pub(crate) fn lit(input: &StyleInput, source: &str, gain: Gain) -> Result<Self, Error> {
        let program = Self::unlit(input, &[include_str!("lights.glsl"), source].concat())?;
        let program = Self { lit: !input.material.is_prelit(), ..program };
        program
            .set("u_gain", [gain.color, gain.falloff])
            .with_own_light(input, prelit_exposure(input))
    }

    pub(crate) fn has_code_of(&self, other: &Self) -> bool {
        self.defines == other.defines && self.fragment == other.fragment
    }

    pub(crate) fn define(mut self, name: &str) -> Self {
        self.defines += &format!("#define {name}\n");
        self
    }

    /// Chooses what `pattern` in the shader is fixed to.
    pub(crate) fn in_space(self, input: &StyleInput) -> Self {
        self.define(&format!("SPACE_{}", input.choice.values.word(&SPACE).to_uppercase()))
    }

    /// Sets the first components of a `vec4`.
    pub(crate) fn set<const N: usize>(mut self, name: &'static str, values: [f32; N]) -> Self {
        let padded = std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0));
        self.uniforms.push((name, Vec4::from_array(padded)));
        self
    }

    /// Gives the shader its `u_texture2`.
    pub(crate) fn reading(mut self, image: Arc<Image>) -> Self {
        self.images.push(image);
        self
    }

    /// The one pass that draws with it.
    pub(crate) fn into_passes(self, input: &StyleInput) -> Vec<StylePass> {
        vec![StylePass { program: Some(self), ..surface_pass(input) }]
    }
}

/// A pass with no stages. It wins a tie in depth, which the hull of `cel` loses in either order.
pub(crate) fn surface_pass(input: &StyleInput) -> StylePass {
    let mut pass = StylePass::new(input.material);
    pass.pipeline.raster.depth.iter_mut().for_each(|depth| depth.compare = Compare::LessEqual);
    pass
}

pub(crate) fn color_texture(input: &StyleInput, texture: Option<&Texture>) -> CachedImage {
    match texture {
        Some(texture) => recolored(input, texture, "color", |color| color),
        None => solid(input, Vec3::ONE),
    }
}

/// What the lights are multiplied by: the parameter `exposure`, times `automatic` of the scene's
/// metered gain if it has one.
pub(crate) fn gain(input: &StyleInput, automatic: impl FnOnce(f32) -> f32) -> f32 {
    input.choice.values.number(&EXPOSURE) * input.gain.map_or(1.0, automatic)
}

/// What a prelit material's light is multiplied by.
pub(crate) fn prelit_exposure(input: &StyleInput) -> f32 {
    gain(input, |metered| metered)
}

/// What automatic exposure multiplies the colours of a dark scene by, so that its shade can be seen.
pub(crate) fn lightening(input: &StyleInput) -> f32 {
    /// What the scene's light colours are raised to, and the most that they are multiplied by.
    const TARGET: f32 = 0.85;
    const MOST: f32 = 3.0;
    (TARGET / input.lightest).clamp(1.0, MOST)
}

/// `shoulder` of program.glsl for a vertex colour, which the texture's lighter texels will multiply.
pub(crate) fn shoulder(input: &StyleInput) -> impl Fn(Vec3) -> Vec3 + use<> {
    let texel = input.material.texture.as_ref().map_or(1.0, |texture| {
        // An odd step keeps the samples out of one column.
        let texels = texture.image.as_chunks::<4>().0.iter();
        let samples = texels.step_by((texture.image.pixels().len() / 1024) | 1);
        let mut channels = Vec::from_iter(samples.map(|&[r, g, b, _]| r.max(g).max(b)));
        channels.sort_unstable();
        channels.get(channels.len() * 3 / 4).map_or(1.0, |&most| f32::from(most) / 255.0)
    });
    let automatic = input.auto_exposure();
    move |color| match color.max_element() * texel {
        most if automatic && most > KNEE => {
            color * (TOP - (TOP - KNEE) * ((KNEE - most) / (TOP - KNEE)).exp()) / most
        }
        _ => color,
    }
}
