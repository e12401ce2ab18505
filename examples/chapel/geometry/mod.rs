//! Ways to make surfaces. Nothing here knows the chapel's plan.

pub mod curve;
mod frame;
mod mesh;
mod normals;
pub mod obj;
mod solid;
mod triangulate;

pub use frame::Frame;
pub use mesh::Mesh;
