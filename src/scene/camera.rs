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

/// Where a picture is taken from, and with what lens.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where it stands.
    pub eye: Vec3,
    /// The point in the middle of the picture.
    pub target: Vec3,
    /// The vertical angle of view, in degrees.
    pub fov: f32,
    /// The direction toward the top of the picture, for a camera that is rolled. `None` is upright.
    pub top: Option<Vec3>,
    /// Whether the projection is parallel. It then shows the height that `fov` spans at the target.
    pub orthographic: bool,
    /// What is less far than this in front of the eye is cut away.
    pub near: f32,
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

    /// An upright perspective camera at `eye` that looks at `target`.
    pub fn new(eye: Vec3, target: Vec3) -> Self {
        Self { eye, target, fov: Self::DEFAULT_FOV, top: None, orthographic: false, near: 0.0 }
    }

    /// An upright perspective camera with the same eye, target and angle, and nothing cut away.
    #[must_use]
    pub fn plain(self) -> Self {
        Self { fov: self.fov, ..Self::new(self.eye, self.target) }
    }

    /// The unit vector along which it looks.
    pub(crate) fn forward(&self) -> Option<Vec3> {
        Some((self.target.as_dvec3() - self.eye.as_dvec3()).try_normalize()?.as_vec3())
    }

    /// The unit vector toward the top of the picture, at right angles to `forward`.
    pub(crate) fn picture_top(&self, forward: Vec3, up: Up) -> Vec3 {
        let across = |way: Vec3| {
            let right = forward.cross(way.normalize_or_zero());
            (right.length() > 1e-4).then(|| right.cross(forward).normalize())
        };
        // Looking straight down or up, the top of the picture is the far side of the front view.
        let upright = || across(up.axis()).unwrap_or(up.front() * forward.dot(up.axis()).signum());
        self.top.and_then(across).unwrap_or_else(upright)
    }
}
