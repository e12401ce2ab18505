//! The lights of a scene.

use glam::Vec3;

/// Where light comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// Parallel rays, as from the sun.
    Directional {
        /// The unit vector that points at the light.
        toward: Vec3,
    },
    /// Rays in all directions from one place.
    Point {
        /// Where the light is.
        position: Vec3,
    },
    /// A cone of rays from one place.
    Spot {
        /// Where the light is.
        position: Vec3,
        /// The unit vector along which it shines.
        direction: Vec3,
        /// The angle between the cone's axis and its side, in degrees, up to 90.
        angle: f32,
    },
}

/// One light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Its shape and place.
    pub kind: LightKind,
    /// Its colour times its intensity, which may exceed 1.
    pub color: Vec3,
    /// The distance at which a point or spot light has half its strength: the falloff is
    /// `1 / (1 + (distance / radius)²)`. Infinite for no falloff.
    pub radius: f32,
    /// How far its strength wavers over time, as a share of the whole: 0 for a steady light.
    pub flicker: f32,
    /// Whether it casts shadows.
    pub shadow: bool,
}

impl Light {
    /// A steady white light with no falloff, which casts shadows.
    pub fn new(kind: LightKind) -> Self {
        Self { kind, color: Vec3::ONE, radius: f32::INFINITY, flicker: 0.0, shadow: true }
    }

    /// A white light from the direction `toward`, which need not be of unit length.
    pub fn directional(toward: Vec3) -> Self {
        Self::new(LightKind::Directional { toward: toward.normalize_or_zero() })
    }

    /// A white light at `position` that has half its strength at the distance `radius`.
    pub fn point(position: Vec3, radius: f32) -> Self {
        Self { radius, ..Self::new(LightKind::Point { position }) }
    }
}
