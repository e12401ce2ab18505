//! Carved stone furniture.

use glam::dvec2;

use crate::geometry::curve::{arch, foil, joined, points, rectangle};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;

/// A block with a moulded foot and slab, and blind arches on its front and ends.
pub fn arcaded_chest(mesh: &mut Mesh, frame: Frame, [width, height, depth]: [f64; 3]) {
    let profile = points(&[
        (0.1, height),
        (0.1, height - 0.07),
        (0.0, height - 0.15),
        (0.0, 0.16),
        (0.07, 0.1),
        (0.07, 0.0),
    ]);
    mesh.plinth(Material::Stone, frame, &rectangle(width, depth), &profile);
    let bead = points(&[(-0.025, 0.0), (0.0, 0.035), (0.025, 0.0)]);
    for (turn, span, reach) in [(0.0, width, depth), (90.0, depth, width), (-90.0, depth, width)] {
        let count = (span / 0.38).floor();
        let half = span / count / 2.0 - 0.045;
        let head = arch(half, height - 0.45, 0.23, 4);
        let path = joined(&[&[dvec2(-half, 0.16)], &head, &[dvec2(half, 0.16)]]);
        for index in 0..count as u32 {
            let x = span * ((f64::from(index) + 0.5) / count - 0.5);
            mesh.sweep(Material::Stone, frame.turned(turn).at(x, 0.0, reach / 2.0), &path, &bead);
        }
    }
}

/// A chest tomb with a cross on its coped lid.
pub fn tomb(mesh: &mut Mesh, frame: Frame) {
    arcaded_chest(mesh, frame, [2.1, 0.9, 0.8]);
    let lid = points(&[(-0.14, 1.02), (0.0, 0.95), (0.0, 0.9)]);
    mesh.plinth(Material::Stone, frame, &rectangle(2.05, 0.78), &lid);
    let cross = frame.at(0.0, 1.02, 0.0).turned(90.0).plan().at(0.0, -0.72, 0.015);
    mesh.board(Material::Brass, cross, &super::altar::cross(1.45, 0.22), 0.028);
}

/// An octagonal bowl on a stem and a step.
pub fn font(mesh: &mut Mesh, frame: Frame) {
    let profile = points(&[
        (0.85, 0.0),
        (0.85, 0.15),
        (0.42, 0.15),
        (0.42, 0.27),
        (0.23, 0.4),
        (0.23, 0.68),
        (0.29, 0.72),
        (0.52, 0.88),
        (0.52, 1.18),
        (0.57, 1.22),
        (0.57, 1.28),
        (0.44, 1.28),
        (0.38, 1.1),
        (0.0, 1.1),
    ]);
    mesh.lathe(Material::Stone, frame, &profile, 8);
    let bead = points(&[(-0.014, 0.0), (0.0, 0.02), (0.014, 0.0)]);
    let quatrefoil = foil(dvec2(0.0, 1.03), 0.125, 4);
    for side in 0..8 {
        let face = frame.turned(45.0 * f64::from(side)).at(0.0, 0.0, 0.48);
        mesh.sweep(Material::Stone, face, &quatrefoil, &bead);
    }
}
