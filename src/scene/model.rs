//! The contents of one model file.

use std::path::PathBuf;

use glam::DVec3;

use super::{Alpha, Animation, Bounds, Camera, Light, Material, Mesh, NamedCamera, Sky};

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
    /// The coordinates at which its material's lightmap is read, if it has both.
    pub(crate) fn lightmap_uvs(&self) -> Option<&[glam::Vec2]> {
        self.material.lightmap.as_ref().and(self.mesh.lightmap_uvs().or(self.mesh.uvs()))
    }

    /// The coordinates of its emission texture, if those are not the mesh's first.
    pub(crate) fn emission_uvs(&self) -> Option<&[glam::Vec2]> {
        self.mesh.emission_uvs.as_deref().filter(|_| self.material.has_emission_uvs)
    }

    /// Whether its alpha lets any of it be seen. A collider's, for one, does not. An invisible part
    /// is not drawn, and counts for nothing in framing or lighting.
    pub fn is_visible(&self) -> bool {
        let least = match self.material.alpha {
            Alpha::Opaque => return true,
            Alpha::CutOut(cutoff) => cutoff,
            Alpha::Blend => 0.5 / 255.0,
        };
        let most = self.mesh.alphas().map_or(1.0, |all| all.iter().copied().fold(0.0, f32::max));
        let shows = |alpha: u8| self.material.opacity * most * f32::from(alpha) / 255.0 >= least;
        let texture = self.material.texture.as_ref().filter(|it| !it.image.is_empty());
        shows(u8::MAX) && texture.is_none_or(|it| it.image.pixels().any(|texel| shows(texel[3])))
    }

    /// `mesh`, made of `material`.
    pub fn new(mesh: Mesh, material: Material) -> Self {
        Self { mesh, material }
    }
}

/// Meshes with their materials, and the lights and camera that came with them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// One part a material, or two if only some of its faces are see-through.
    pub parts: Vec<Part>,
    /// The lights that the file holds.
    pub lights: Vec<Light>,
    /// The file's first camera.
    pub camera: Option<Camera>,
    /// All the file's cameras.
    pub cameras: Vec<NamedCamera>,
    /// The file's animations.
    pub animations: Vec<Animation>,
    /// The file's sky.
    pub sky: Option<Sky>,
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

/// Where one of a scene's models came from, and how it was placed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The model's file, or a game's folder.
    pub file: PathBuf,
    /// If the model is a Quake III map, its name.
    pub map: Option<String>,
    /// The file, and the other files that were read or missed for it and for no model before it.
    pub files: Vec<PathBuf>,
    /// Its scale along each axis, which comes first.
    pub scale: DVec3,
    /// Its turns about x, y and z, in degrees and in that order.
    pub rotate: DVec3,
    /// Where its origin then goes.
    pub translate: DVec3,
    /// Whether the file has lights of its own.
    pub has_lights: bool,
}

impl Placement {
    /// A model that stays as it is.
    pub(crate) fn new(
        file: PathBuf,
        map: Option<String>,
        files: Vec<PathBuf>,
        model: &Model,
    ) -> Self {
        let (rotate, translate, has_lights) = (DVec3::ZERO, DVec3::ZERO, !model.lights.is_empty());
        Self { file, map, files, scale: DVec3::ONE, rotate, translate, has_lights }
    }
}
