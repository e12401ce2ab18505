//! Oak furniture.

use glam::dvec2;

use crate::geometry::curve::{arc, arch, joined, mirrored, points, rectangle, shifted};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;

/// A bench that faces the frame's -z, between two ends with poppyheads.
pub fn pew(mesh: &mut Mesh, frame: Frame, length: f64) {
    // In this frame x runs from the back of the pew to its front.
    let section = frame.turned(90.0);
    let poppyhead = mirrored(&points(&[
        (-0.03, 1.0),
        (-0.075, 1.01),
        (-0.1, 1.06),
        (-0.075, 1.1),
        (-0.04, 1.1),
        (-0.045, 1.15),
        (0.0, 1.23),
    ]));
    let end = joined(&[
        &points(&[(-0.29, 0.0), (-0.29, 0.84), (-0.25, 0.9), (-0.2, 0.94)]),
        &shifted(&poppyhead, dvec2(-0.15, 0.0)),
        &arc(dvec2(0.16, 0.95), 0.27, 185.0, 270.0, 4),
        &arc(dvec2(0.21, 0.615), 0.07, 80.0, -50.0, 4),
        &points(&[(0.23, 0.5), (0.23, 0.1), (0.28, 0.06), (0.28, 0.0), (-0.29, 0.0)]),
    ]);
    let panel = joined(&[
        &[dvec2(-0.15, 0.12)],
        &arch(0.15, 0.38, 0.24, 3),
        &points(&[(0.15, 0.12), (-0.15, 0.12)]),
    ]);
    let bead = points(&[(-0.018, 0.0), (0.0, 0.016), (0.018, 0.0)]);
    for (side, turn) in [(1.0, 0.0), (-1.0, 180.0)] {
        let place = section.at(0.0, 0.0, side * length / 2.0);
        mesh.board(Material::Oak, place, &end, 0.07);
        mesh.sweep(Material::Oak, place.at(-0.04, 0.0, side * 0.035).turned(turn), &panel, &bead);
    }
    let seat = points(&[
        (-0.18, 0.4),
        (-0.245, 0.79),
        (-0.27, 0.8),
        (-0.27, 0.85),
        (-0.195, 0.85),
        (-0.14, 0.45),
        (0.21, 0.45),
        (0.21, 0.4),
        (-0.18, 0.4),
    ]);
    let ends = points(&[(0.0, length / 2.0 - 0.035), (0.0, 0.0), (0.0, 0.035 - length / 2.0)]);
    mesh.sweep(Material::Oak, section, &seat, &ends);
}

/// A sloping desk on a turned post, read from the frame's +z.
pub fn lectern(mesh: &mut Mesh, frame: Frame) {
    let post = points(&[
        (0.3, 0.0),
        (0.3, 0.07),
        (0.09, 0.2),
        (0.055, 0.55),
        (0.1, 0.62),
        (0.055, 0.69),
        (0.055, 1.05),
        (0.12, 1.19),
    ]);
    mesh.lathe(Material::Oak, frame, &post, 8);
    let desk = frame.at(0.0, 1.2, 0.0).tilted(28.0);
    mesh.block(Material::Oak, desk.at(0.0, -0.05, 0.0), [0.66, 0.09, 0.46]);
    book(mesh, desk.at(0.0, 0.04, 0.0));
}

/// An open book that lies on the frame's origin.
pub fn book(mesh: &mut Mesh, frame: Frame) {
    mesh.block(Material::Cloth, frame, [0.54, 0.012, 0.38]);
    let leaves = mirrored(&points(&[
        (0.0, 0.013),
        (-0.25, 0.013),
        (-0.23, 0.045),
        (-0.12, 0.066),
        (-0.05, 0.062),
        (0.0, 0.035),
    ]));
    mesh.board(Material::Linen, frame, &leaves, 0.34);
}

/// A trestle table. Returns the middle of its top.
pub fn table(mesh: &mut Mesh, frame: Frame) -> Frame {
    let trestle = mirrored(&points(&[
        (0.0, 0.12),
        (-0.16, 0.0),
        (-0.34, 0.0),
        (-0.32, 0.08),
        (-0.12, 0.26),
        (-0.09, 0.42),
        (-0.14, 0.58),
        (-0.32, 0.7),
        (-0.32, 0.75),
        (0.0, 0.75),
    ]));
    for x in [-0.6, 0.6] {
        mesh.board(Material::Oak, frame.at(x, 0.0, 0.0).turned(90.0), &trestle, 0.07);
    }
    mesh.block(Material::Oak, frame.at(0.0, 0.34, 0.0), [1.45, 0.1, 0.04]);
    mesh.block(Material::Oak, frame.at(0.0, 0.74, 0.0), [1.7, 0.07, 0.8]);
    frame.at(0.0, 0.81, 0.0)
}

/// A chest with a round lid and iron bands.
pub fn chest(mesh: &mut Mesh, frame: Frame) {
    let lid = arc(dvec2(0.0, 0.42), 0.32, 150.0, 30.0, 5);
    let x = lid[5].x;
    let section = joined(&[&[dvec2(-x, 0.06)], &lid, &points(&[(x, 0.06), (-x, 0.06)])]);
    mesh.board(Material::Oak, frame.turned(90.0), &section, 1.3);
    let band = points(&[(0.0, 0.035), (0.012, 0.03), (0.012, -0.03), (0.0, -0.035)]);
    for x in [-0.52, 0.0, 0.52] {
        mesh.sweep(Material::Iron, frame.at(x, 0.0, 0.0).turned(90.0), &section, &band);
    }
    let foot = points(&[(0.0, 0.09), (0.02, 0.07), (0.02, 0.0)]);
    mesh.sweep(Material::Oak, frame.plan(), &rectangle(1.3, 2.0 * x), &foot);
}
