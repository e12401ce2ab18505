//! Local coordinates. A frame is never mirrored, so what is anticlockwise in it stays so.

use glam::{DVec2, DVec3, dvec3};

use crate::trig::direction;

/// An origin and three right-handed unit axes.
#[derive(Clone, Copy)]
pub struct Frame {
    pub origin: DVec3,
    pub x: DVec3,
    pub y: DVec3,
    pub z: DVec3,
}

impl Frame {
    pub const WORLD: Self = Self { origin: DVec3::ZERO, x: DVec3::X, y: DVec3::Y, z: DVec3::Z };

    /// An upright frame whose x axis has the level direction `right`.
    pub fn upright(origin: DVec3, right: DVec3) -> Self {
        let x = right.normalize();
        Self { origin, x, y: DVec3::Y, z: x.cross(DVec3::Y) }
    }

    /// The middle of a wall's foot, from its ends on the plan (x, z) as seen from the room.
    /// The z axis points into the room.
    pub fn wall(left: DVec2, right: DVec2) -> Self {
        let [left, right] = [left, right].map(|end| dvec3(end.x, 0.0, end.y));
        Self::upright(left.midpoint(right), right - left)
    }

    /// The same axes at another local point.
    pub fn at(self, x: f64, y: f64, z: f64) -> Self {
        Self { origin: self.point(dvec3(x, y, z)), ..self }
    }

    /// Turned about y, from z toward x.
    pub fn turned(self, degrees: f64) -> Self {
        let DVec2 { x: cos, y: sin } = direction(degrees);
        Self { x: self.x * cos - self.z * sin, z: self.z * cos + self.x * sin, ..self }
    }

    /// Turned about x, from y toward z.
    pub fn tilted(self, degrees: f64) -> Self {
        let DVec2 { x: cos, y: sin } = direction(degrees);
        Self { y: self.y * cos + self.z * sin, z: self.z * cos - self.y * sin, ..self }
    }

    /// Turned about z, from x toward y.
    pub fn rolled(self, degrees: f64) -> Self {
        let DVec2 { x: cos, y: sin } = direction(degrees);
        Self { x: self.x * cos + self.y * sin, y: self.y * cos - self.x * sin, ..self }
    }

    /// Laid on its back, so that xy is a plan and z is up.
    pub fn plan(self) -> Self {
        Self { y: -self.z, z: self.y, ..self }
    }

    /// A local point in the world.
    pub fn point(self, local: DVec3) -> DVec3 {
        self.origin + self.x * local.x + self.y * local.y + self.z * local.z
    }
}
