//! Clustered piers and wall shafts.
//!
//! A cluster is the outline of overlapping circles. Its base and capital are the same circles
//! swollen, so the shafts meet in true creases all the way up, and the ink draws each one.

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::geometry::curve::{arc, joined, points, scaled, shifted};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::trig::{angle, direction};

/// One shaft on the plan.
#[derive(Clone, Copy)]
struct Shaft {
    centre: DVec2,
    radius: f64,
    facets: usize,
}

/// (Swell, height) of a plinth in two stages.
fn base() -> Vec<DVec2> {
    points(&[(0.16, 0.0), (0.16, 0.4), (0.09, 0.48), (0.09, 0.62), (0.025, 0.65), (0.0, 0.76)])
}

/// (Swell, height below the top) of a necking ring, a bell and an abacus.
fn capital() -> Vec<DVec2> {
    joined(&[
        &points(&[(0.0, -0.62), (0.04, -0.585), (0.0, -0.55)]),
        &points(&[(0.02, -0.32), (0.09, -0.18)]),
        &points(&[(0.17, -0.11), (0.17, 0.0)]),
    ])
}

/// A free-standing pier of four great shafts and four small ones.
pub fn pier(mesh: &mut Mesh, frame: Frame, height: f64) {
    let shaft = |index: i32| {
        let (reach, radius, facets) =
            if index % 2 == 0 { (0.34, 0.16, 7) } else { (0.29, 0.105, 5) };
        Shaft { centre: direction(45.0 * f64::from(index)) * reach, radius, facets }
    };
    let profile = joined(&[&base(), &shifted(&capital(), dvec2(0.0, height))]);
    let ring: Vec<_> = (-1..=8).map(shaft).collect();
    let mut top = Vec::new();
    for three in ring.windows(3) {
        top.extend(lobe(mesh, frame, Some(three[0]), three[1], Some(three[2]), &profile));
    }
    cap(mesh, frame.at(0.0, height, 0.0), &top);
}

/// Three shafts against a wall. They have a base unless they stand on a pier's capital.
pub fn respond(mesh: &mut Mesh, frame: Frame, height: f64, with_base: bool) {
    let side = |x| Shaft { centre: dvec2(x, 0.0), radius: 0.095, facets: 4 };
    let (left, right) = (side(-0.175), side(0.175));
    let middle = Shaft { centre: dvec2(0.0, -0.1), radius: 0.13, facets: 5 };
    let foot = if with_base { scaled(&base(), 0.7) } else { vec![DVec2::ZERO] };
    let profile = joined(&[&foot, &shifted(&scaled(&capital(), 0.8), dvec2(0.0, height))]);
    let top = [
        lobe(mesh, frame, None, left, Some(middle), &profile),
        lobe(mesh, frame, Some(left), middle, Some(right), &profile),
        lobe(mesh, frame, Some(middle), right, None, &profile),
    ];
    cap(mesh, frame.at(0.0, height, 0.0), &top.concat());
}

/// A single round shaft, as stands in a corner or beside a door.
pub fn column(mesh: &mut Mesh, frame: Frame, radius: f64, height: f64) {
    let size = radius / 0.2;
    let head = shifted(&scaled(&capital(), size), dvec2(0.0, height));
    let outline = shifted(&joined(&[&scaled(&base(), size), &head]), dvec2(radius, 0.0));
    mesh.lathe(Material::Stone, frame, &joined(&[&outline, &[dvec2(0.0, height)]]), 11);
}

/// A column in the corner of a room, at `x` along a wall that ends there.
pub fn nook_shaft(mesh: &mut Mesh, wall: Frame, x: f64, height: f64) {
    const INSET: f64 = 0.07;
    let buried = |point: DVec3| {
        let point = point - wall.origin;
        point.dot(wall.z) < 0.0 || point.dot(wall.x) / x > 1.0
    };
    let foot = wall.at(x - INSET.copysign(x), 0.0, INSET);
    mesh.trimmed(buried, |mesh| column(mesh, foot, 0.14, height));
}

/// The part of a shaft that its neighbours leave bare. Returns its outline at the top.
fn lobe(
    mesh: &mut Mesh,
    frame: Frame,
    before: Option<Shaft>,
    shaft: Shaft,
    after: Option<Shaft>,
    profile: &[DVec2],
) -> Vec<DVec2> {
    let outline = |swell: f64| {
        let toward = |point: DVec2| angle(point - shaft.centre);
        // A shaft with no neighbour ends at the wall, the plan's x axis.
        let from = before.map_or(180.0, |before| toward(crease(before, shaft, swell)));
        let to = after.map_or(0.0, |after| toward(crease(shaft, after, swell)));
        let to = from + (to - from).rem_euclid(360.0);
        arc(shaft.centre, shaft.radius + swell, from, to, shaft.facets)
    };
    let ring = |level: &DVec2| -> Vec<DVec3> {
        outline(level.x).iter().map(|p| frame.point(dvec3(p.x, level.y, -p.y))).collect()
    };
    mesh.loft(Material::Stone, &profile.iter().map(ring).collect::<Vec<_>>());
    outline(profile[profile.len() - 1].x)
}

/// The outer point where two swollen shafts meet; `second` is anticlockwise of `first`.
fn crease(first: Shaft, second: Shaft, swell: f64) -> DVec2 {
    let (a, b) = (first.radius + swell, second.radius + swell);
    let (axis, span) = (second.centre - first.centre).normalize_and_length();
    let along = (a * a - b * b + span * span) / (2.0 * span);
    first.centre + axis * along - axis.perp() * (a * a - along * along).sqrt()
}

fn cap(mesh: &mut Mesh, frame: Frame, anticlockwise: &[DVec2]) {
    let mut outline = joined(&[anticlockwise]);
    outline.reverse();
    mesh.flat(Material::Stone, frame.plan(), &outline);
}
