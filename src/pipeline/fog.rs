//! Fog: section 3.10.

use glam::{Vec3, Vec4};

/// How much of a surface's own colour is left at the depth `z`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FogMode {
    /// `(end - z) / (end - start)`
    Linear {
        /// The depth at which the fog begins.
        start: f32,
        /// The depth past which there is only fog.
        end: f32,
    },
    /// `exp(-density * z)`
    Exp {
        /// Per unit of depth; not negative.
        density: f32,
    },
    /// `exp(-(density * z)²)`
    Exp2 {
        /// Per unit of depth; not negative.
        density: f32,
    },
}

/// What fog takes as a fragment's depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FogSource {
    /// Its distance from the eye plane, `|z|` in eye space.
    #[default]
    Plane,
    /// Each vertex's distance from the eye, interpolated.
    Radial,
    /// The mesh's fog coordinates, interpolated.
    Coordinate,
}

impl FogSource {
    pub(crate) fn at_vertex(self, eye: Vec4, coordinate: f32) -> f32 {
        match self {
            FogSource::Plane => eye.z.abs(),
            FogSource::Radial => eye.truncate().length(),
            FogSource::Coordinate => coordinate,
        }
    }
}

/// A colour that takes over with depth. It leaves alpha alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "glFog")]
pub struct Fog {
    /// How the fog thickens.
    pub mode: FogMode,
    /// Its colour, clamped to [0, 1].
    pub color: Vec3,
    /// What depth is.
    pub source: FogSource,
}

impl Fog {
    /// Fog of `color` that thickens by `mode`.
    pub fn new(mode: FogMode, color: Vec3) -> Self {
        Self { mode, color, source: FogSource::Plane }
    }

    pub(crate) fn eval(&self, color: Vec3, depth: f32) -> Vec3 {
        let clear = match self.mode {
            FogMode::Linear { start, end } => (end - depth) / (end - start),
            FogMode::Exp { density } => (-density * depth).exp(),
            FogMode::Exp2 { density } => (-(density * depth).powi(2)).exp(),
        };
        self.color.saturate().lerp(color, clear.clamp(0.0, 1.0))
    }
}
