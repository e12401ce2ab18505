//! Where a scene is seen from.

use glam::{Vec2, Vec3};

/// The axis of a model that points at the sky.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Up {
    /// +Y, as in OBJ and glTF.
    #[default]
    Y,
    /// +Z, as in most CAD programs and level editors.
    Z,
}

impl Up {
    /// The axis as a unit vector.
    pub fn axis(self) -> Vec3 {
        match self {
            Up::Y => Vec3::Y,
            Up::Z => Vec3::Z,
        }
    }

    /// The way that models with this axis face, by custom: +Z or -Y.
    pub fn front(self) -> Vec3 {
        match self {
            Up::Y => Vec3::Z,
            Up::Z => Vec3::NEG_Y,
        }
    }

    /// The direction from a model to the eye in a three-quarter view.
    pub(crate) fn three_quarters(self) -> Vec3 {
        (self.front() + 0.7 * Vec3::X + 0.6 * self.axis()).normalize()
    }
}

/// A perspective camera.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where it stands.
    pub eye: Vec3,
    /// The point in the middle of the picture.
    pub target: Vec3,
    /// The vertical angle of view, in degrees.
    pub fov: f32,
}

impl Camera {
    /// The vertical angle of view where none is given, in degrees.
    pub const DEFAULT_FOV: f32 = 40.0;

    /// A camera at `eye` that looks at `target`.
    pub fn new(eye: Vec3, target: Vec3) -> Self {
        Self { eye, target, fov: Self::DEFAULT_FOV }
    }
}

/// The share of the picture's width or height that a framed scene takes up.
const FILL: f32 = 0.9;

impl super::Scene {
    /// A three-quarter view in which the scene just fits a picture of this width over height, with
    /// this vertical angle of view in degrees.
    pub fn framing(&self, aspect: f32, fov: f32) -> Camera {
        let (bounds, back) = (self.bounds(), self.up.three_quarters());
        let right = self.up.axis().cross(back).normalize();
        let (top, center) = (back.cross(right), bounds.center());
        let slope = FILL * (fov.to_radians() / 2.0).tan() * Vec2::new(aspect, 1.0);

        // How far out each of the frustum's four sides must be to clear every vertex.
        let (mut high, mut low) = (Vec2::ZERO, Vec2::ZERO);
        for position in self.parts.iter().flat_map(|part| part.mesh.positions()) {
            let offset = *position - center;
            let (across, near) = (Vec2::new(offset.dot(right), offset.dot(top)), offset.dot(back));
            (high, low) = (high.max(slope * near + across), low.max(slope * near - across));
        }
        let (shift, distance) = ((high - low) / 2.0, ((high + low) / (2.0 * slope)).max_element());
        let target = center + shift.x * right + shift.y * top;
        Camera { eye: target + back * if distance > 0.0 { distance } else { 1.0 }, target, fov }
    }
}
