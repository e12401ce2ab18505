//! Generated meshes for the tests of scenes and styles.

use std::f32::consts::{PI, TAU};

use inkstage::glam::{Vec2, Vec3};
use inkstage::scene::{Material, Mesh, Part};

pub fn painted(mesh: Mesh, color: Vec3) -> Part {
    let mut material = Material::default();
    material.color = color;
    Part::new(mesh, material)
}

/// A ball of radius 1 at the origin.
pub fn ball() -> Mesh {
    const AROUND: u32 = 96;
    const RINGS: u32 = 48;
    let point = |index: u32| {
        let (down, around) =
            ((index / AROUND) as f32 / RINGS as f32, (index % AROUND) as f32 / AROUND as f32);
        let flat = Vec2::from_angle(TAU * around) * (PI * down).sin().max(0.0);
        Vec3::new(flat.x, (PI * down).cos(), flat.y)
    };
    let points: Vec<Vec3> = (0..AROUND * (RINGS + 1)).map(point).collect();
    let triangles = (0..AROUND * RINGS).flat_map(|a| {
        let b = a - a % AROUND + (a + 1) % AROUND;
        [[a, b, b + AROUND], [a, b + AROUND, a + AROUND]]
    });
    Mesh::new(points.clone(), points, triangles.collect()).unwrap()
}

/// Flat rectangles, each as its middle and two half sides, whose cross product is its normal.
pub fn rectangles(all: &[[Vec3; 3]]) -> Mesh {
    let corners = all.iter().flat_map(|&[m, u, v]| [m - u - v, m + u - v, m + u + v, m - u + v]);
    let normals = all.iter().flat_map(|[_, u, v]| [u.cross(*v); 4]);
    let triangles =
        (0..all.len() as u32).flat_map(|i| [[0, 1, 2], [0, 2, 3]].map(|t| t.map(|c| 4 * i + c)));
    let uvs = all.iter().flat_map(|_| [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y]);
    let mesh = Mesh::new(corners.collect(), normals.collect(), triangles.collect());
    mesh.unwrap().with_uvs(uvs.collect()).unwrap()
}

/// A cube with hard edges.
pub fn cube(middle: Vec3, half: f32) -> Mesh {
    let faces = (0..6).map(|face| {
        let [n, u, v] = [0, 1, 2].map(|step| half * Vec3::AXES[(face + step) % 3]);
        if face < 3 { [middle + n, u, v] } else { [middle - n, v, u] }
    });
    rectangles(&Vec::from_iter(faces))
}

/// A ring of radius 1 around the Y axis, with a tube of radius 0.4, and no UVs.
pub fn torus() -> Mesh {
    const AROUND: u32 = 48;
    const ACROSS: u32 = 24;
    let point = |index: u32| {
        let ring = Vec2::from_angle(TAU * (index / ACROSS) as f32 / AROUND as f32);
        let tube = 0.4 * Vec2::from_angle(TAU * (index % ACROSS) as f32 / ACROSS as f32);
        Vec3::new(ring.x * (1.0 + tube.x), tube.y, ring.y * (1.0 + tube.x))
    };
    let triangles = (0..AROUND * ACROSS).flat_map(|a| {
        let b = a - a % ACROSS + (a + 1) % ACROSS;
        let [c, d] = [b, a].map(|index| (index + ACROSS) % (AROUND * ACROSS));
        [[a, b, c], [a, c, d]]
    });
    Mesh::from_triangles((0..AROUND * ACROSS).map(point).collect(), triangles.collect()).unwrap()
}
