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

    /// The outer share of a spot's cone, by solid angle, over which its light fades.
    pub(crate) const CONE_FADE: f32 = 0.25;

    /// How it reaches a place. This is the light model, and `arriving` in lights.glsl is the same
    /// in GLSL.
    pub(crate) fn incidence(&self, place: Vec3) -> Incidence {
        let (position, spot) = match self.kind {
            LightKind::Directional { toward } => {
                return Incidence { toward, distance: f32::INFINITY, attenuation: 1.0, cone: 1.0 };
            }
            LightKind::Point { position } => (position, None),
            LightKind::Spot { position, direction, angle } => (position, Some((direction, angle))),
        };
        let (toward, distance) = (position - place).normalize_and_length();
        let cone = spot.map_or(1.0, |(direction, angle)| {
            let edge = angle.to_radians().cos();
            let fade = (Self::CONE_FADE * (1.0 - edge)).max(f32::MIN_POSITIVE);
            ((-toward.dot(direction) - edge) / fade).clamp(0.0, 1.0)
        });
        Incidence { toward, distance, attenuation: 1.0 + (distance / self.radius).powi(2), cone }
    }
}

/// How one light reaches one place.
pub(crate) struct Incidence {
    /// The unit vector that points at the light.
    pub toward: Vec3,
    /// Infinite for a directional light.
    pub distance: f32,
    /// What the distance divides the light by.
    pub attenuation: f32,
    /// What a spot's cone lets through, from 0 to 1.
    pub cone: f32,
}

impl Incidence {
    /// The share of the light that arrives.
    pub fn falloff(&self) -> f32 {
        self.cone / self.attenuation
    }

    /// N.L times the falloff, and never negative.
    pub fn diffuse(&self, normal: Vec3) -> f32 {
        (normal.dot(self.toward) / self.attenuation * self.cone).max(0.0)
    }
}
