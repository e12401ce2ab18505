//! Where a scene is seen from.

use glam::Vec3;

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

/// One of the cameras that a file holds, such as a map's spawn point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedCamera {
    /// Its name, which may be empty.
    pub name: String,
    /// The camera.
    pub camera: Camera,
}

impl NamedCamera {
    /// `camera`, under `name`.
    pub fn new(name: impl Into<String>, camera: Camera) -> Self {
        Self { name: name.into(), camera }
    }
}

impl Camera {
    /// The vertical angle of view where none is given, in degrees.
    pub const DEFAULT_FOV: f32 = 40.0;

    /// A camera at `eye` that looks at `target`.
    pub fn new(eye: Vec3, target: Vec3) -> Self {
        Self { eye, target, fov: Self::DEFAULT_FOV }
    }
}
