//! The high altar, with its cloths, its cross and a gabled reredos.

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::candle::candlestick;
use super::stonework::arcaded_chest;
use crate::geometry::curve::{arch, foil, joined, mirrored, points, rectangle, scaled};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::trig::sin;

/// Builds the altar facing the frame's +z, and returns a place for the light of its candles.
pub fn altar(mesh: &mut Mesh, frame: Frame) -> DVec3 {
    let step = points(&[(0.03, 0.16), (0.03, 0.11), (0.0, 0.11), (0.0, 0.0)]);
    mesh.plinth(Material::Stone, frame.at(0.0, 0.0, 0.2), &rectangle(3.3, 2.3), &step);
    let foot = frame.at(0.0, 0.16, 0.0);
    arcaded_chest(mesh, foot, [2.3, 1.0, 0.8]);
    frontal(mesh, foot.at(0.0, 1.0, 0.0));
    reredos(mesh, foot.at(0.0, 0.0, -0.68));

    let top = foot.at(0.0, 1.0, -0.2);
    for (x, height) in [(-1.02, 0.3), (-0.66, 0.42), (0.66, 0.42), (1.02, 0.3)] {
        candlestick(mesh, top.at(x, 0.0, 0.0), height);
    }
    let base = points(&[(0.17, 0.0), (0.16, 0.04), (0.04, 0.14), (0.07, 0.2), (0.0, 0.26)]);
    mesh.lathe(Material::Brass, top, &base, 8);
    mesh.board(Material::Brass, top.at(0.0, 0.22, 0.0), &cross(1.05, 0.3), 0.04);
    top.at(0.0, 1.0, 0.9).origin
}

/// A Latin cross with flared ends that stands on the origin, as a loop.
pub fn cross(height: f64, reach: f64) -> Vec<DVec2> {
    let (bar, y) = (0.035, height - reach);
    mirrored(&points(&[
        (0.0, 0.0),
        (-bar, 0.0),
        (-bar, y - bar),
        (0.09 - reach, y - bar),
        (-reach, y - 2.2 * bar),
        (-reach, y + 2.2 * bar),
        (0.09 - reach, y + bar),
        (-bar, y + bar),
        (-bar, height - 0.09),
        (-2.2 * bar, height),
        (0.0, height),
    ]))
}

/// A cloth that lies over the slab and hangs down its front in folds.
fn frontal(mesh: &mut Mesh, top: Frame) {
    // (Height, z, depth of the folds), from the hem up.
    let drape = [(-0.8, 0.54, 0.025), (-0.4, 0.53, 0.015), (0.006, 0.51, 0.0), (0.006, 0.0, 0.0)];
    let row = |(y, z, fold): (f64, f64, f64)| {
        let point = |i: i32| dvec3(f64::from(i) * 0.04, y, z + fold * sin(f64::from(i) * 50.0));
        (-12..=12).map(|i| top.point(point(i))).collect()
    };
    mesh.loft(Material::Cloth, &drape.map(row));
}

/// Three gabled panels between pinnacles.
fn reredos(mesh: &mut Mesh, frame: Frame) {
    const THICKNESS: f64 = 0.2;
    let bead = points(&[(-0.03, 0.0), (0.0, 0.05), (0.03, 0.0)]);
    for (x, half, eaves) in [(-0.94, 0.3, 1.95), (0.0, 0.48, 2.3), (0.94, 0.3, 1.95)] {
        let panel = frame.at(x, 0.0, 0.0);
        let apex = eaves + 2.3 * half;
        let gable = points(&[(-half, eaves), (0.0, apex), (half, eaves)]);
        let outline =
            joined(&[&[dvec2(-half, 0.0)], &gable, &points(&[(half, 0.0), (-half, 0.0)])]);
        mesh.board(Material::Stone, panel, &outline, THICKNESS);
        let coping = points(&[(0.0, 0.1), (0.0, 0.15), (0.06, 0.15), (0.06, -0.12), (0.0, -0.12)]);
        mesh.sweep(Material::Stone, panel, &gable, &coping);
        finial(mesh, panel.at(0.0, apex + 0.08, 0.0));

        let face = panel.at(0.0, 0.0, THICKNESS / 2.0);
        let inner = half - 0.06;
        let head = arch(inner, eaves - 0.9 * half, 1.4 * inner, 5);
        let niche = joined(&[&[dvec2(-inner, 1.0)], &head, &[dvec2(inner, 1.0)]]);
        mesh.sweep(Material::Stone, face, &niche, &bead);
        mesh.flat(Material::Paint, face.at(0.0, 0.0, 0.02), &niche);
        mesh.sweep(
            Material::Stone,
            face,
            &foil(dvec2(0.0, eaves + 0.9 * half), 0.36 * half, 3),
            &scaled(&bead, 0.6),
        );
    }
    for (x, height) in [(-1.32, 2.15), (-0.56, 2.6), (0.56, 2.6), (1.32, 2.15)] {
        let profile = points(&[
            (0.12, 0.0),
            (0.12, height),
            (0.16, height + 0.05),
            (0.1, height + 0.12),
            (0.02, height + 0.75),
        ]);
        mesh.lathe(Material::Stone, frame.at(x, 0.0, 0.07), &profile, 4);
        finial(mesh, frame.at(x, height + 0.66, 0.07));
    }
}

fn finial(mesh: &mut Mesh, frame: Frame) {
    let profile = points(&[(0.03, 0.0), (0.03, 0.06), (0.09, 0.12), (0.03, 0.16), (0.0, 0.26)]);
    mesh.lathe(Material::Stone, frame, &profile, 4);
}
