//! The tree of boxes, against a look at every face.

use fastrand::Rng;
use glam::{DMat3, Vec3};

use super::{scene, sheet};
use crate::prepare::tree::{Ray, Tree};
use crate::prepare::weld::Welded;
use crate::scene::{Bounds, Mesh, Scene};

fn point(rng: &mut Rng) -> Vec3 {
    Vec3::from_array([(); 3].map(|()| rng.f32() - 0.5))
}

/// Few faces and many; a heap whose sizes make a deep tree; and enough to share their boxes.
fn scenes() -> Vec<Scene> {
    let mut rng = Rng::with_seed(1);
    let mut heap = |count: u32, growth: f32| {
        let corners = (0..3 * count).map(|at| point(&mut rng) * growth.powi(at as i32 / 3));
        let triangles = (0..count).map(|face| [0, 1, 2].map(|slot| 3 * face + slot));
        let normals = vec![Vec3::Y; 3 * count as usize];
        scene([Mesh::new(corners.collect(), normals, triangles.collect()).unwrap()])
    };
    let waves = |side| scene([sheet(side, side, |at| at.extend((20.0 * at.x).sin() * at.y / 4.0))]);
    vec![heap(1, 1.0), heap(5, 1.0), heap(300, 1.0), heap(300, 1.03), waves(230), waves(390)]
}

/// How far along the ray a face's plane is met, and the least barycentric weight there.
fn crossing([a, b, c]: [Vec3; 3], origin: Vec3, direction: Vec3) -> (f64, f64) {
    let [a, b, c, origin, direction] = [a, b, c, origin, direction].map(|it| it.as_dvec3());
    let found = DMat3::from_cols(b - a, c - a, -direction).inverse() * (origin - a);
    (found.z, found.x.min(found.y).min(1.0 - found.x - found.y))
}

#[test]
fn ray_meets_the_faces_in_its_way_and_no_others() {
    const MARGIN: f64 = 1e-3;
    let mut rng = Rng::with_seed(2);
    for scene in scenes() {
        let welded = Welded::new(&scene.parts);
        let (tree, count, mut hits) = (Tree::new(&welded), welded.faces.len(), 0);
        for round in 0..(1_000_000 / count).min(200) {
            let target = welded.corners(rng.usize(..count)).iter().sum::<Vec3>() / 3.0;
            // Along an axis, two of the slabs are met at infinity.
            let direction = if round % 3 == 0 { Vec3::NEG_Z } else { point(&mut rng).normalize() };
            let (origin, reach) = (target - 0.01 * direction, [0.005, 0.1, 2.0][round / 2 % 3]);
            let mut met = vec![false; count];
            tree.trace(Ray::new(origin, direction, reach).unwrap(), |hit| {
                met[hit.face] = true;
                None
            });
            for (face, met) in met.into_iter().enumerate() {
                let (distance, weight) = crossing(welded.corners(face), origin, direction);
                let depth = weight.min(distance).min(f64::from(reach) - distance);
                assert!(met == (depth > 0.0) || depth.abs() < MARGIN, "face {face} of {count}");
                hits += usize::from(met);
            }
        }
        assert!(hits > 0);
    }
}

#[test]
fn box_finds_the_faces_whose_boxes_it_overlaps() {
    let mut rng = Rng::with_seed(3);
    for scene in scenes() {
        let welded = Welded::new(&scene.parts);
        let (tree, count) = (Tree::new(&welded), welded.faces.len());
        for _ in 0..3 {
            let middle = welded.corners(rng.usize(..count))[0];
            let (low, high) = (middle - 0.05, middle + 0.05);
            let mut found = vec![false; count];
            tree.overlapping(low, high, |face| !std::mem::replace(&mut found[face], true));
            for (face, found) in found.into_iter().enumerate() {
                let own: Bounds = welded.corners(face).into_iter().collect();
                let depth = (own.max - low).min(high - own.min).min_element();
                assert!(found == (depth > 0.0) || depth.abs() < 1e-5, "face {face} of {count}");
            }
        }
    }
}

#[test]
fn nothing_is_met_in_an_empty_tree() {
    let tree = Tree::new(&Welded::new(&[]));
    tree.trace(Ray::new(Vec3::ZERO, Vec3::X, 2.0).unwrap(), |_| panic!("a face"));
    tree.overlapping(Vec3::NEG_ONE, Vec3::ONE, |_| panic!("a face"));
}
