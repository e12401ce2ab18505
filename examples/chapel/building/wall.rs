//! Walls with openings, and the mouldings that run along them.
//!
//! A wall is symmetrical with its openings on its axis, so each half is a polygon with no holes.

use glam::{DVec2, dvec2};

use crate::geometry::curve::{arc, haunch, joined, mirrored, offset, points, vertical};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;

/// A pointed opening on a wall's axis.
#[derive(Clone, Copy)]
pub struct Opening {
    pub half: f64,
    pub sill: f64,
    pub spring: f64,
    pub rise: f64,
}

impl Opening {
    /// The left jamb and haunch, from the sill up.
    pub fn side(self) -> Vec<DVec2> {
        let steps = (4.0 + 3.0 * self.half) as usize;
        let haunch = haunch(self.half, self.spring, self.rise, steps);
        joined(&[&vertical(-self.half, self.sill, self.spring), &haunch])
    }

    /// Both jambs and the arch.
    pub fn path(self) -> Vec<DVec2> {
        mirrored(&self.side())
    }

    /// The left half of the outline, from the middle of the sill.
    pub fn cut(self) -> Vec<DVec2> {
        joined(&[&[dvec2(0.0, self.sill)], &self.side()])
    }

    /// The whole outline, as a loop.
    pub fn outline(self) -> Vec<DVec2> {
        mirrored(&self.cut())
    }
}

/// The left half of a level top.
pub fn level(half: f64, height: f64) -> Vec<DVec2> {
    points(&[(-half, height), (0.0, height)])
}

/// Masonry from the height `foot` up to the curve `top`, less the `cuts`, lowest first.
/// The curves are left halves and run upward.
pub fn wall(mesh: &mut Mesh, frame: Frame, foot: f64, top: &[DVec2], cuts: &[Vec<DVec2>]) {
    let mut left = joined(&[&vertical(top[0].x, foot, top[0].y), top]);
    let mut axis = top[top.len() - 1].y;
    for cut in cuts.iter().rev() {
        left.extend(vertical(0.0, axis, cut[cut.len() - 1].y));
        left.extend(cut.iter().rev());
        axis = cut[0].y;
    }
    if axis > foot {
        left.extend(vertical(0.0, axis, foot));
    } else {
        // A doorway has no sill.
        left.pop();
    }
    let left = joined(&[&left]);
    let right: Vec<_> = left.iter().rev().map(|p| dvec2(-p.x, p.y)).collect();
    mesh.flat(Material::Wall, frame, &left);
    mesh.flat(Material::Wall, frame, &right);
}

/// A level moulding with a sloping top and a hollow beneath.
pub fn string_course(mesh: &mut Mesh, frame: Frame, half: f64, height: f64) {
    let profile = points(&[(-0.12, 0.0), (-0.04, 0.11), (0.02, 0.11), (0.09, 0.0)]);
    mesh.sweep(Material::Stone, frame, &points(&[(-half, height), (half, height)]), &profile);
}

/// The chamfered course at a wall's foot, between two values of x. Shafts hide its ends.
pub fn footing(mesh: &mut Mesh, frame: Frame, from: f64, to: f64) {
    let profile = points(&[(0.0, 0.07), (0.25, 0.07), (0.34, 0.0)]);
    mesh.sweep(Material::Stone, frame, &points(&[(from, 0.0), (to, 0.0)]), &profile);
}

/// The dripstone over an arch.
pub fn hood(mesh: &mut Mesh, frame: Frame, arch: &[DVec2]) {
    let profile = points(&[(0.03, 0.0), (0.07, 0.07), (0.15, 0.0)]);
    mesh.sweep(Material::Stone, frame, arch, &profile);
}

/// An arch of two orders with rolls, through a wall whose near face is the frame's xy plane.
pub fn moulded_arch(mesh: &mut Mesh, frame: Frame, path: &[DVec2], thickness: f64, depth: f64) {
    let face = thickness / 2.0;
    // From the middle of the soffit to the near face.
    let near = joined(&[
        &points(&[(-depth, 0.08), (-depth * 0.7, 0.17), (-depth * 0.42, 0.17)]),
        &arc(dvec2(-depth * 0.42 + 0.055, face - 0.1), 0.075, 200.0, 70.0, 4),
        &[dvec2(0.0, face)],
    ]);
    let far: Vec<_> = near.iter().rev().map(|p| dvec2(p.x, -p.y)).collect();
    mesh.sweep(Material::Stone, frame.at(0.0, 0.0, -face), path, &joined(&[&far, &near]));
}

/// A band of wall between two heights, hollowed by a row of pointed niches.
pub fn gallery(mesh: &mut Mesh, frame: Frame, half: f64, [foot, top]: [f64; 2], depth: f64) {
    const MARGIN: f64 = 0.3;
    let count = ((half - MARGIN) / 0.44) as usize;
    let cell = (half - MARGIN) / count as f64;
    let niche = Opening { half: cell - 0.05, sill: foot + 0.14, spring: top - 0.85, rise: 0.62 };
    let reveal = points(&[(-0.07, -depth), (0.0, 0.0)]);
    for index in 0..count {
        let frame = frame.at(MARGIN - half + cell * (2 * index + 1) as f64, 0.0, 0.0);
        wall(mesh, frame, foot, &level(cell, top), &[niche.cut()]);
        mesh.sweep(Material::Stone, frame, &niche.outline(), &reveal);
        let back = offset(&niche.outline(), -0.07);
        mesh.flat(Material::Recess, frame.at(0.0, 0.0, -depth), &back);
        cusps(mesh, frame.at(0.0, 0.0, -0.06), niche);
    }
    for side in [-1.0, 1.0] {
        let frame = frame.at(side * (half - MARGIN / 2.0), 0.0, 0.0);
        wall(mesh, frame, foot, &level(MARGIN / 2.0, top), &[]);
    }
}

/// A plate behind an arch's head, pierced by a trefoil. The wall hides its outer edge.
fn cusps(mesh: &mut Mesh, frame: Frame, Opening { half, spring, rise, .. }: Opening) {
    let shoulder = 0.66 * half;
    let mut foils = joined(&[
        &arc(dvec2(-0.52 * half, spring), 0.42 * half, 180.0, 60.0, 4),
        &haunch(0.44 * half, spring + shoulder, rise - shoulder - 0.1, 3),
    ]);
    foils.reverse();
    let edge = points(&[(-half, spring), (-half, spring + rise), (0.0, spring + rise)]);
    let left = joined(&[&edge, &foils]);
    let right: Vec<_> = left.iter().rev().map(|p| dvec2(-p.x, p.y)).collect();
    mesh.flat(Material::Stone, frame, &left);
    mesh.flat(Material::Stone, frame, &right);
}
