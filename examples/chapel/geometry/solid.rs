//! Surfaces from curves: lofted, swept, turned and extruded.

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::curve::{is_loop, offset, points};
use super::mesh::Corner;
use super::triangulate::triangulate;
use super::{Frame, Mesh};
use crate::material::Material;
use crate::trig::direction;

impl Mesh {
    /// A surface through rows of points. From the front, a row runs to the right and the next
    /// row is above it. `uv` maps a row's index and a point's index to metres.
    pub fn grid(
        &mut self,
        material: Material,
        rows: &[Vec<DVec3>],
        uv: impl Fn(usize, usize) -> DVec2,
    ) {
        let corner =
            |(row, at): (usize, usize)| Corner { position: rows[row][at], uv: uv(row, at) };
        let cells = (1..rows.len()).flat_map(|j| (1..rows[0].len()).map(move |i| (j, i)));
        let quad = |(j, i)| [(j - 1, i - 1), (j - 1, i), (j, i), (j, i - 1)].map(corner).to_vec();
        self.surface(material, cells.map(quad));
    }

    /// A grid whose texture follows its rows and columns.
    pub fn loft(&mut self, material: Material, rows: &[Vec<DVec3>]) {
        let (along, across) = unrolled(rows);
        self.grid(material, rows, |row, at| dvec2(along[at], across[row]));
    }

    /// A moulding along a path in the frame's xy plane. The profile's x is to the path's left
    /// and its y is the frame's z; its front is on its own left.
    pub fn sweep(&mut self, material: Material, frame: Frame, path: &[DVec2], profile: &[DVec2]) {
        let row =
            |p: &DVec2| offset(path, p.x).iter().map(|q| frame.point(q.extend(p.y))).collect();
        let rows: Vec<Vec<DVec3>> = profile.iter().map(row).collect();
        let (along, across) = unrolled(&rows);
        // With v along the path, the stone's bed joints part the voussoirs.
        self.grid(material, &rows, |row, at| dvec2(-across[row], along[at]));
    }

    /// A profile of (radius, height), from the bottom up, turned about the frame's y axis.
    /// The middle of a side faces z.
    pub fn lathe(&mut self, material: Material, frame: Frame, profile: &[DVec2], sides: usize) {
        let ring = |p: &DVec2| {
            let spoke = |side| direction((side as f64 + 0.5) * 360.0 / sides as f64) * p.x;
            (0..=sides).map(spoke).map(|s| frame.point(dvec3(s.y, p.y, s.x))).collect()
        };
        self.loft(material, &profile.iter().map(ring).collect::<Vec<_>>());
    }

    /// A flat face in the frame's xy plane, from a clockwise outline. Its texture is fixed to
    /// the world, so that courses run on from one face to the next.
    pub fn flat(&mut self, material: Material, frame: Frame, outline: &[DVec2]) {
        let start = dvec2(frame.origin.dot(frame.x), frame.origin.dot(frame.y));
        self.mapped(material, frame, outline, |point| start + point);
    }

    /// A flat face with texture coordinates of its own.
    pub fn mapped(
        &mut self,
        material: Material,
        frame: Frame,
        outline: &[DVec2],
        uv: impl Fn(DVec2) -> DVec2,
    ) {
        let ring: Vec<_> = outline[usize::from(is_loop(outline))..].iter().rev().copied().collect();
        let corner =
            |i: usize| Corner { position: frame.point(ring[i].extend(0.0)), uv: uv(ring[i]) };
        self.surface(material, triangulate(&ring).iter().map(|ear| ear.map(corner).to_vec()));
    }

    /// A board cut to a clockwise loop, with the frame's xy plane through its middle.
    pub fn board(&mut self, material: Material, frame: Frame, outline: &[DVec2], thickness: f64) {
        let half = thickness / 2.0;
        let back: Vec<_> = outline.iter().rev().map(|p| dvec2(-p.x, p.y)).collect();
        self.flat(material, frame.at(0.0, 0.0, half), outline);
        self.flat(material, frame.turned(180.0).at(0.0, 0.0, half), &back);
        self.sweep(material, frame, outline, &points(&[(0.0, half), (0.0, -half)]));
    }

    /// A box of the given width, height and depth that stands on the frame's origin.
    pub fn block(&mut self, material: Material, frame: Frame, [width, height, depth]: [f64; 3]) {
        let x = width / 2.0;
        let outline = points(&[(-x, 0.0), (-x, height), (x, height), (x, 0.0), (-x, 0.0)]);
        self.board(material, frame, &outline, depth);
    }

    /// A plan's clockwise loop raised into a solid with a flat top. The profile, of (overhang,
    /// height), runs from the top down.
    pub fn plinth(&mut self, material: Material, frame: Frame, plan: &[DVec2], profile: &[DVec2]) {
        let top = profile[0];
        self.flat(material, frame.at(0.0, top.y, 0.0).plan(), &offset(plan, top.x));
        self.sweep(material, frame.plan(), plan, profile);
    }

    /// A bar of square section, set on edge, along a path in the frame's xy plane.
    pub fn rod(&mut self, material: Material, frame: Frame, path: &[DVec2], radius: f64) {
        let r = radius;
        let section = points(&[(-r, 0.0), (0.0, r), (r, 0.0), (0.0, -r), (-r, 0.0)]);
        self.sweep(material, frame, path, &section);
    }
}

/// The mean distance of each column from the first, and of each row from the first.
fn unrolled(rows: &[Vec<DVec3>]) -> (Vec<f64>, Vec<f64>) {
    let (height, width) = (rows.len(), rows[0].len());
    let (mut along, mut across) = (vec![0.0], vec![0.0]);
    for at in 1..width {
        let sum: f64 = rows.iter().map(|row| row[at].distance(row[at - 1])).sum();
        along.push(along[at - 1] + sum / height as f64);
    }
    for row in 1..height {
        let sum: f64 = rows[row].iter().zip(&rows[row - 1]).map(|(a, b)| a.distance(*b)).sum();
        across.push(across[row - 1] + sum / width as f64);
    }
    (along, across)
}
