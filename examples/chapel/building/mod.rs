//! The fabric of the chapel. Only its inside is built.

mod door;
mod floor;
mod pier;
mod rooms;
mod vault;
pub mod wall;
mod window;

use crate::geometry::Mesh;

pub fn build(mesh: &mut Mesh) {
    floor::pavement(mesh);
    floor::sanctuary(mesh);
    rooms::nave(mesh);
    rooms::west_front(mesh);
    rooms::aisles(mesh);
    rooms::apse(mesh);
    rooms::sacristy(mesh);
}
