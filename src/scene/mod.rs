//! What there is to draw: meshes, materials, lights and cameras, and the files they come from.
//!
//! [`Scene::load`] reads a model or a level file. What it returns is already repaired: every
//! triangle has an area, occurs once, and is wound to agree with its unit normals.

mod camera;
mod color;
mod distinct;
mod error;
mod file;
mod framing;
mod gltf;
mod level;
mod light;
pub mod limits;
mod load;
mod look;
mod material;
mod mesh;
mod model;
mod obj;
pub(crate) mod prepare;
mod stl;
mod surface;
mod tour;

pub use camera::{Camera, Up};
pub(crate) use color::{bytes, floats, grey};
pub use color::{luma, parse_color};
pub(crate) use error::suggestion;
pub use error::{Error, Place, Warning};
pub use file::load_image;
pub(crate) use level::{ABOVE_THE_TABLES, LEVEL_KEYS};
pub use light::{Light, LightKind};
pub use load::Scene;
pub use look::{Look, ScreenChoice, Setting};
pub use material::{Alpha, Material, Texture};
pub use mesh::{Bounds, Mesh, MeshError};
pub use model::{Model, Part, Placement};
pub use tour::Tour;
