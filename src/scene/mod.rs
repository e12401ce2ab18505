//! What there is to draw: meshes, materials, lights and cameras.
//!
//! [`Scene::load`] reads a model or a level file. What it returns is already repaired: every
//! triangle has an area, occurs once, and is wound to agree with its unit normals.

mod animation;
mod best_side;
mod camera;
mod color;
mod coverage;
pub(crate) mod distinct;
pub(crate) mod error;
mod framing;
mod light;
pub mod limits;
mod look;
mod material;
mod mesh;
mod model;
pub(crate) mod repair;
mod sky;
mod texture;
mod tour;

use std::collections::BTreeMap;
use std::path::PathBuf;

use glam::{DVec3, Vec3};

pub use crate::load::{LoadOptions, list_maps, load_image, pack_map};
pub use animation::Animation;
pub use camera::{Camera, NamedCamera, Up};
pub(crate) use color::{bytes, floats, grey};
pub use color::{luma, parse_color};
pub(crate) use error::suggestion;
pub use error::{Error, Place, Warning};
pub(crate) use light::Incidence;
pub use light::{Light, LightKind};
pub(crate) use look::{LEVEL_KEYS, MISPLACED_KEY_HINT};
pub use look::{Look, ScreenChoice, Setting};
pub(crate) use material::Body;
pub use material::{Alpha, Illumination, Material, Sides};
pub use mesh::{Bounds, Mesh, MeshError};
pub use model::{Model, Part, Placement};
pub use sky::Sky;
pub use texture::Texture;
pub(crate) use texture::TextureKey;
pub use tour::Tour;

/// Everything there is to draw, and how its level asks for it to be drawn.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// All the models, placed and merged: one part a material, or two if only some of its faces are see-through.
    pub parts: Vec<Part>,
    /// The model files that those came from.
    pub models: Vec<Placement>,
    /// The lights. There may be none.
    pub lights: Vec<Light>,
    /// The light that comes from everywhere, if the level gives it.
    pub ambient: Option<Vec3>,
    /// The level's camera, else the start of its tour, else a model's first camera.
    pub camera: Option<Camera>,
    /// All the cameras that its models hold.
    pub cameras: Vec<NamedCamera>,
    /// All the animations that its models hold.
    pub animations: Vec<Animation>,
    /// The sky, if a model has one.
    pub sky: Option<Sky>,
    /// The camera path, which may be empty.
    pub tour: Tour,
    /// The axis that points at the sky: the level's choice, else Z for STL and maps, and Y for the rest.
    pub up: Up,
    /// What to add to any position here, of a vertex, a light or a camera, to get the file's own
    /// coordinates. It is zero unless the scene lies too far out for `f32` to hold its detail.
    pub origin: DVec3,
    /// The colour behind everything.
    pub background: Option<[u8; 3]>,
    /// The width of lines, in pixels.
    pub outline: Option<f32>,
    /// Widths for single styles, by the style's name, and where each was written.
    pub outlines: BTreeMap<String, (f32, Place)>,
    /// The choices for the whole level.
    pub look: Look,
    /// The choices for single materials, by name.
    pub looks: BTreeMap<String, Look>,
    /// The faults that did not stop the scene from loading.
    pub warnings: Vec<Warning>,
    /// Every file that was read or missed. When one changes, so may the scene.
    pub files: Vec<PathBuf>,
}

impl Scene {
    /// A scene of one model, with its lights and camera.
    pub fn new(model: Model) -> Self {
        let Model { parts, lights, camera, cameras, animations, sky, origin } = model;
        Self { parts, lights, camera, cameras, animations, sky, origin, ..Self::default() }
    }

    /// Drops the light that its models brought with them, so that its own lights light everything.
    ///
    /// Each [prelit](Illumination::Prelit) part loses its lightmap and its vertex colours. A lightmap
    /// that only dims the lights, as ambient occlusion does, stays. So does the sky.
    pub fn remove_prelit_light(&mut self) {
        for Part { mesh, material } in self.parts.iter_mut().filter(|it| it.material.is_prelit()) {
            (material.lightmap, material.illumination) = (None, Illumination::Lights);
            mesh.colors = None;
        }
    }

    /// The vertices of the parts that are [visible](Part::is_visible).
    pub fn visible_positions(&self) -> impl Iterator<Item = Vec3> + Clone {
        let parts = Vec::from_iter(self.parts.iter().filter(|part| part.is_visible()));
        parts.into_iter().flat_map(|part| part.mesh.positions.iter().copied())
    }

    /// The box around all the parts.
    pub fn bounds(&self) -> Bounds {
        self.parts.iter().flat_map(|part| part.mesh.positions.iter().copied()).collect()
    }
}
