//! The pavement, and the steps up to the sanctuary.

use glam::{DVec2, dvec2, dvec3};

use crate::geometry::curve::{joined, points};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::plan::{AISLE, BAY, BAYS, NAVE, SACRISTY_BAY, SANCTUARY, WALL, WEST};
use crate::plan::{apse_corners, bay_line};

/// One sheet of quadrilaterals on shared lines, which ends at the walls.
pub fn pavement(mesh: &mut Mesh) {
    let mut sheet = |xs: &[f64], zs: &[f64]| {
        let row = |&z: &f64| xs.iter().map(|&x| dvec3(x, 0.0, z)).collect();
        let rows: Vec<Vec<_>> = zs.iter().map(row).collect();
        mesh.grid(Material::Floor, &rows, |row, at| dvec2(xs[at], -zs[row]));
    };
    let lines = |from: f64, to: f64, cells: usize| -> Vec<f64> {
        (0..=cells).map(|line| from + (to - from) * line as f64 / cells as f64).collect()
    };
    let across = lines(-AISLE, AISLE, 14);
    sheet(&across, &lines(WEST, -WEST, 4 * BAYS));
    // The west door's threshold.
    sheet(&across[5..=9], &[WEST + WALL, WEST]);
    let sacristy = lines(bay_line(SACRISTY_BAY + 1), bay_line(SACRISTY_BAY), 4);
    sheet(&[-AISLE - WALL, -AISLE], &sacristy[1..=3]);
    sheet(&lines(-AISLE - WALL - BAY, -AISLE - WALL, 4), &sacristy);
}

/// The apse's floor, which juts into the nave with three steps on three sides.
pub fn sanctuary(mesh: &mut Mesh) {
    const TREAD: f64 = 0.36;
    const NOSING: f64 = 0.04;
    let plan = Frame::WORLD.plan();
    let corners = apse_corners().map(|corner| dvec2(corner.x, -corner.y));
    let front = points(&[(NAVE, WEST), (1.9, WEST - 1.3), (-1.9, WEST - 1.3), (-NAVE, WEST)]);
    mesh.flat(Material::Floor, plan.at(0.0, 0.0, SANCTUARY), &joined(&[&corners, &front[1..]]));

    let step = |index: i32| {
        let (edge, top) = (0.2 + TREAD * f64::from(index), SANCTUARY * f64::from(3 - index) / 3.0);
        let (under, foot) = (top - 0.06, top - SANCTUARY / 3.0);
        [(edge, top), (edge, under), (edge - NOSING, under), (edge - NOSING, foot)].map(DVec2::from)
    };
    let profile: Vec<_> =
        [dvec2(0.0, SANCTUARY)].into_iter().chain((0..3).flat_map(step)).collect();
    // The steps turn back inside the eastern piers, which hide their ends.
    let path = joined(&[&[dvec2(NAVE, WEST + 0.1)], &front, &[dvec2(-NAVE, WEST + 0.1)]]);
    mesh.sweep(Material::Stone, plan, &path, &profile);
}
