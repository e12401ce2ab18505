//! The contents of one model file.

use glam::DVec3;

use super::{Bounds, Camera, Light, Material, Mesh};

/// The triangles of a model that share one material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The triangles.
    pub mesh: Mesh,
    /// Their material.
    pub material: Material,
}

impl Part {
    /// `mesh`, made of `material`.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self { mesh, material }
    }
}

/// Meshes with their materials, and the lights and camera that came with them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// One part a material.
    pub parts: Vec<Part>,
    /// The lights that the file holds.
    pub lights: Vec<Light>,
    /// The file's first camera.
    pub camera: Option<Camera>,
    /// What to add to any position here to get the file's own coordinates. It is zero unless the
    /// model lies so far from its origin that `f32` could not hold its detail.
    pub origin: DVec3,
}

impl Model {
    /// A model of these parts, with no lights or camera.
    pub fn new(parts: Vec<Part>) -> Self {
        Self { parts, ..Self::default() }
    }

    /// The box around all the parts.
    pub fn bounds(&self) -> Bounds {
        self.parts.iter().flat_map(|part| part.mesh.positions.iter().copied()).collect()
    }
}
