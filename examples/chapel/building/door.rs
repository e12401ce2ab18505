//! Doorways: the west portal with its leaves, and the way into the sacristy.

use glam::dvec2;

use super::pier::column;
use super::wall::{Opening, hood, moulded_arch};
use crate::geometry::curve::{arch, offset, points, scaled};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::plan::WALL;
use crate::trig::direction;

pub const PORTAL: Opening = Opening { half: 1.55, sill: 0.0, spring: 2.6, rise: 2.15 };
pub const DOORWAY: Opening = Opening { half: 0.95, sill: 0.0, spring: 2.0, rise: 1.35 };

/// Receding orders round two oak leaves with iron straps.
pub fn portal(mesh: &mut Mesh, wall: Frame) {
    let orders = points(&[
        (-0.42, -0.55),
        (-0.42, -0.44),
        (-0.34, -0.36),
        (-0.24, -0.36),
        (-0.24, -0.26),
        (-0.16, -0.18),
        (-0.07, -0.18),
        (-0.07, -0.07),
        (0.0, 0.0),
    ]);
    mesh.sweep(Material::Stone, wall, &PORTAL.path(), &orders);
    surround(mesh, wall, PORTAL, 0.1);
    let leaves = wall.at(0.0, 0.0, -0.55);
    mesh.flat(Material::Oak, leaves, &offset(&PORTAL.path(), -0.42));
    mesh.block(Material::Oak, leaves.at(0.0, 0.0, 0.03), [0.1, 4.25, 0.05]);
    for height in [0.6, 1.7, 2.8] {
        for turn in [0.0, 180.0] {
            let hinge = leaves.at(0.0, height, 0.0).rolled(turn);
            let strap = points(&[(-0.035, 0.0), (0.0, 0.025), (0.035, 0.0)]);
            mesh.sweep(Material::Iron, hinge, &points(&[(0.2, 0.0), (1.13, 0.0)]), &strap);
            for side in [-1.0, 1.0] {
                // A scroll that leaves the strap and curls back toward the hinge.
                let curl = |step: i32| {
                    let step = f64::from(step);
                    let spoke = direction(-90.0 - 32.0 * step) * (0.22 - 0.013 * step);
                    dvec2(0.75 + spoke.x, side * (0.22 + spoke.y))
                };
                let scroll: Vec<_> = (0..=12).map(curl).collect();
                mesh.sweep(Material::Iron, hinge, &scroll, &scaled(&strap, 0.7));
            }
        }
    }
}

/// An open arch through a wall, moulded on both faces.
pub fn doorway(mesh: &mut Mesh, wall: Frame) {
    moulded_arch(mesh, wall, &DOORWAY.path(), WALL, 0.24);
    for face in [wall, wall.at(0.0, 0.0, -WALL).turned(180.0)] {
        surround(mesh, face, DOORWAY, 0.075);
    }
}

/// A hood on two shafts.
fn surround(mesh: &mut Mesh, wall: Frame, door: Opening, radius: f64) {
    hood(mesh, wall, &arch(door.half, door.spring, door.rise, 8));
    for side in [-1.0, 1.0] {
        column(mesh, wall.at(side * (door.half + 0.11), 0.0, 0.04), radius, door.spring);
    }
}
