//! What there is to draw: meshes, materials, lights and cameras, and the files they come from.

mod camera;
mod light;
mod material;
mod mesh;
mod model;

pub use camera::{Camera, Up};
pub use light::{Light, LightKind};
pub use material::{Alpha, Material, Texture};
pub use mesh::{Bounds, Mesh, MeshError};
pub use model::{Model, Part};
