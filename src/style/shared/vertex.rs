//! What a style puts in the vertices: a kind of colour, or the result of its own formula.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use crate::screen::ToneCurve;

/// What goes into the vertex colours.
#[derive(Clone)]
pub(crate) enum VertexColors {
    /// The material's colour times coloured light, plus this emission. Alpha is its opacity.
    Lit { emission: Vec3 },
    /// The tone, as a grey. Alpha is the material's opacity.
    Tone,
    /// The same through a screen's tone curve.
    CurvedTone(ToneCurve),
    /// The tone through one curve as a grey, and through another in alpha.
    CurvedPair(Box<[ToneCurve; 2]>),
    /// The mesh's own colours, with the curved tone in alpha.
    CurvedAlpha(ToneCurve),
    /// What multiplies a lightmap that holds the tones: the exposure. Alpha is
    /// the same grey, or else the material's opacity.
    Gain { in_alpha: bool },
    /// What the style's own formula gives.
    Formula(VertexFormula),
}

impl VertexColors {
    /// The curved tone in all four channels.
    pub fn curved_intensity(curve: ToneCurve) -> Self {
        Self::CurvedPair([curve.clone(), curve].into())
    }

    /// The curves of the grey and of alpha.
    pub fn curves(&self) -> Option<[&ToneCurve; 2]> {
        match self {
            Self::CurvedTone(curve) | Self::CurvedAlpha(curve) => Some([curve; 2]),
            Self::CurvedPair(curves) => Some(curves.each_ref()),
            _ => None,
        }
    }

    pub fn formula(
        depends_on: DependsOn,
        evaluate: impl Fn(&LitVertex) -> VertexOutput + Send + Sync + 'static,
    ) -> Self {
        Self::Formula(VertexFormula { depends_on, evaluate: Arc::new(evaluate) })
    }
}

/// A style's own formula for each vertex, which runs on the CPU.
#[derive(Clone)]
pub(crate) struct VertexFormula {
    pub depends_on: DependsOn,
    pub evaluate: Arc<dyn Fn(&LitVertex) -> VertexOutput + Send + Sync>,
}

/// What a formula reads, and so when it must be evaluated again.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DependsOn {
    Material,
    Exposure,
    /// The lights, and the picture's height.
    Lights,
    LightsAndEye,
}

/// What a formula is given: a vertex, and the light there.
pub(crate) struct LitVertex<'a> {
    /// The mesh's own colour and alpha.
    pub color: Vec3,
    pub alpha: f32,
    /// The light that a prelit vertex brings, from 0 to 1.
    pub prelit: Vec3,
    pub normal: Vec3,
    pub to_eye: Vec3,
    /// In the order of the scene's lights.
    pub lights: &'a [ArrivingLight],
    pub ambient: Vec3,
    /// What the lights and the ambient light have been multiplied by.
    pub exposure: f32,
    /// The whole picture's height in pixels.
    pub height: f32,
}

/// One light at one vertex. lights.glsl has the same struct for a pixel.
#[derive(Clone, Copy)]
pub(crate) struct ArrivingLight {
    pub toward: Vec3,
    pub color: Vec3,
    /// N.L, which is negative on the far side.
    pub facing: f32,
    pub falloff: f32,
    pub is_directional: bool,
    /// 0 in a baked shadow, else 1.
    pub visibility: f32,
}

/// What a formula gives.
#[derive(Clone, Copy)]
pub(crate) struct VertexOutput {
    pub color: Vec4,
    /// Where the vertex reads up to two ramp textures, each from 0 to 1.
    pub ramps: [f32; 2],
}

impl VertexOutput {
    /// The coordinate set that holds `ramps`.
    pub const RAMP_SET: u8 = 2;

    pub fn color(color: Vec4) -> Self {
        Self { color, ramps: [0.0; 2] }
    }
}
