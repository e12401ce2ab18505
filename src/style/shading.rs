//! A pass that is a hand-written program: what the per-pixel styles share.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::gauge::{Follows, Gauge, Ray};
use super::images::{Shared, recolored, solid};
use super::param::Kind;
use super::{Brief, EXPOSURE, Error, Param, Pass, Style, Tint};
use crate::pipeline::{Compare, Image};
use crate::scene::{Alpha, Texture};

pub(super) const SPACE: Param = Param {
    name: "space",
    default: "window",
    kind: Kind::Word(&["window", "uv", "object"]),
    help: "what the pattern is fixed to; with `uv` or `object` (triplanar) it does not swim",
};

/// The ends of automatic exposure's shoulder: colours above the first are squeezed below the second.
const SHOULDER: (f32, f32) = (0.7, 0.95);

/// What a style multiplies each light's colour by, and its falloff, which then stops at 1.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    pub(super) color: f32,
    pub(super) falloff: f32,
}

impl Gain {
    /// `arriving` of lights.glsl. A light with a falloff gives up in colour some of what that gains.
    pub(super) fn apply(self, ray: &Ray) -> Ray {
        let falloff = (ray.falloff * self.falloff).min(1.0);
        let dimming = if ray.is_parallel { 1.0 } else { self.falloff.sqrt() };
        Ray { color: ray.color * self.color / dimming, falloff, ..*ray }
    }
}

/// A program, and what it reads of one material.
#[derive(Clone)]
pub(crate) struct Shading {
    /// Macros for both shaders.
    pub(crate) defines: String,
    pub(crate) fragment: String,
    /// Whether it reads the lights and their shadows.
    pub(crate) lit: bool,
    pub(crate) uniforms: Vec<(&'static str, Vec4)>,
    /// The material's texture, its emission and the style's own, for units 0 to 2.
    pub(crate) images: Vec<Arc<Image>>,
    pub(crate) tint: Tint,
}

impl Style {
    /// Why it cannot be drawn, if it [needs shaders](Self::needs_shaders) and has none.
    pub(crate) fn without_shaders(self) -> Error {
        Error::new(format!(
            "`{self}` has no form for the combiners; it needs the GLSL back end, on GL 2.1 or on \
             ES 2.0 with GL_OES_standard_derivatives"
        ))
    }
}

impl Shading {
    pub(crate) const VERTEX: &str = include_str!("shading.vert.glsl");

    /// A program whose `main` is in `source`, and which reads no lights.
    pub(super) fn unlit(brief: &Brief, source: &str) -> Result<Self, Error> {
        let material = brief.material;
        let (knee, top) = if brief.gain.is_some() { SHOULDER } else { (1e4, 2e4) };
        let mut shading = Self {
            defines: String::new(),
            fragment: [include_str!("shading.glsl"), source].concat(),
            lit: false,
            uniforms: Vec::new(),
            images: vec![
                as_it_is(brief, material.texture.as_ref())?,
                as_it_is(brief, material.emission_texture.as_ref())?,
            ],
            tint: unlit(brief),
        };
        if brief.has_uvs {
            shading = shading.define("HAS_UVS");
        }
        if let Alpha::CutOut(cutoff) = material.alpha {
            shading = shading.define("CUT_OUT").set("u_cutoff", [cutoff]);
        }
        Ok(shading
            .set("u_emission", material.emission.to_array())
            .set("u_shoulder", [knee, top - knee])
            .set("u_per_size", [brief.scene_size.max(f32::MIN_POSITIVE).recip()]))
    }

    /// A program whose `source` also defines `shine`, which takes each light as `gain` has it.
    pub(super) fn lit(brief: &Brief, source: &str, gain: Gain) -> Result<Self, Error> {
        let shading = Self::unlit(brief, &[include_str!("lights.glsl"), source].concat())?;
        Ok(Self { lit: true, ..shading }.set("u_gain", [gain.color, gain.falloff]))
    }

    pub(super) fn define(mut self, name: &str) -> Self {
        self.defines += &format!("#define {name}\n");
        self
    }

    /// Chooses what `pattern` in the shader is fixed to.
    pub(super) fn in_space(self, brief: &Brief) -> Self {
        self.define(&format!("SPACE_{}", brief.choice.values.word(&SPACE).to_uppercase()))
    }

    /// Sets the first components of a `vec4`.
    pub(super) fn set<const N: usize>(mut self, name: &'static str, values: [f32; N]) -> Self {
        let padded = std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0));
        self.uniforms.push((name, Vec4::from_array(padded)));
        self
    }

    /// Gives the shader its `u_texture2`.
    pub(super) fn reading(mut self, image: Arc<Image>) -> Self {
        self.images.push(image);
        self
    }

    /// The form that draws with it.
    pub(super) fn form(self, brief: &Brief) -> Vec<Pass> {
        vec![Pass { shading: Some(self), ..surface_pass(brief) }]
    }
}

/// A pass with no stages. It wins a tie in depth, which the hull of `cel` loses in either order.
pub(super) fn surface_pass(brief: &Brief) -> Pass {
    let mut pass = Pass::new(brief.material);
    pass.pipeline.raster.depth.iter_mut().for_each(|depth| depth.compare = Compare::LessEqual);
    pass
}

pub(super) fn as_it_is(brief: &Brief, texture: Option<&Texture>) -> Shared {
    match texture {
        Some(texture) => recolored(brief, texture, "as it is", |color| color),
        None => solid(brief, Vec3::ONE),
    }
}

/// Vertex colours of the material's colour times the mesh's, and its opacity.
pub(super) fn unlit(brief: &Brief) -> Tint {
    let (color, opacity) = (brief.material.color, brief.material.opacity);
    Gauge::tint(Follows::Nothing, move |site| ((color * site.color).extend(opacity), [0.0; 2]))
}

/// What the lights are multiplied by: the parameter `exposure`, times `automatic` of the scene's
/// metered gain if it has one.
pub(super) fn gain(brief: &Brief, automatic: impl FnOnce(f32) -> f32) -> f32 {
    brief.choice.values.number(&EXPOSURE) * brief.gain.map_or(1.0, automatic)
}

/// What automatic exposure multiplies the colours of a dark scene by, so that its shade can be seen.
pub(super) fn lightening(brief: &Brief) -> f32 {
    (0.85 / brief.lightest).clamp(1.0, 3.0)
}

/// `shoulder` of shading.glsl for a vertex colour, which the texture's lighter texels will multiply.
pub(super) fn shoulder(brief: &Brief) -> impl Fn(Vec3) -> Vec3 + use<> {
    let texel = brief.material.texture.as_ref().map_or(1.0, |texture| {
        // An odd step keeps the samples out of one column.
        let texels = texture.image.as_chunks::<4>().0.iter();
        let samples = texels.step_by((texture.image.pixels().len() / 1024) | 1);
        let mut channels = Vec::from_iter(samples.map(|&[r, g, b, _]| r.max(g).max(b)));
        channels.sort_unstable();
        channels.get(channels.len() * 3 / 4).map_or(1.0, |&most| f32::from(most) / 255.0)
    });
    let ((knee, top), automatic) = (SHOULDER, brief.gain.is_some());
    move |color| match color.max_element() * texel {
        most if automatic && most > knee => {
            color * (top - (top - knee) * ((knee - most) / (top - knee)).exp()) / most
        }
        _ => color,
    }
}
