//! Generated meshes for the tests of scenes and styles.

use std::f32::consts::{PI, TAU};

use inkstage::glam::{Quat, Vec2, Vec3};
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

fn grid(around: u32, across: u32, rows: u32, mut point: impl FnMut(f32, f32) -> Vec3) -> Mesh {
    let points = (0..around * rows)
        .map(|at| point((at / rows) as f32 / around as f32, (at % rows) as f32 / across as f32));
    let triangles = (0..around * rows).filter(|at| at % rows < across).flat_map(|a| {
        let b = a - a % rows + (a + 1) % rows;
        let [c, d] = [b, a].map(|index| (index + rows) % (around * rows));
        [[a, b, c], [a, c, d]]
    });
    Mesh::from_triangles(points.collect(), triangles.collect()).unwrap()
}

/// A surface with no UVs that closes in both its parameters, which run from 0 to 1.
pub fn surface(around: u32, across: u32, point: impl FnMut(f32, f32) -> Vec3) -> Mesh {
    grid(around, across, across, point)
}

/// The same, but open at both ends of its second parameter.
pub fn tube(around: u32, along: u32, point: impl FnMut(f32, f32) -> Vec3) -> Mesh {
    grid(around, along, along + 1, point)
}

/// A ring of radius 1 around the Y axis, with a tube of radius 0.4.
pub fn torus() -> Mesh {
    surface(48, 24, torus_at)
}

pub fn torus_at(u: f32, v: f32) -> Vec3 {
    let (ring, tube) = (Vec2::from_angle(TAU * u), 0.4 * Vec2::from_angle(TAU * v));
    Vec3::new(ring.x * (1.0 + tube.x), tube.y, ring.y * (1.0 + tube.x))
}

/// An upright pot, whose belly curves more from top to bottom than round.
pub fn pot_at(u: f32, v: f32) -> Vec3 {
    let ring = Vec2::from_angle(TAU * u) * (0.6 + 0.4 * (PI * v).sin());
    Vec3::new(ring.x, 1.5 * (v - 0.5), ring.y)
}

/// A tapering limb that leans far over.
pub fn limb_at(u: f32, v: f32) -> Vec3 {
    let ring = Vec2::from_angle(TAU * u) * (0.45 - 0.15 * v);
    Quat::from_rotation_z(1.1) * Vec3::new(ring.x, 2.4 * (v - 0.5), ring.y)
}

/// A box whose flat sides are two triangles each, and whose edges are rounded in twice `steps` facets.
pub fn rounded_box(half: Vec3, radius: f32, steps: u32) -> Mesh {
    let slope = |step: u32| (PI / 4.0 * step as f32 / steps as f32).tan();
    let stops = (0..=steps)
        .rev()
        .map(|step| (-1.0, -slope(step)))
        .chain((0..=steps).map(|step| (1.0, slope(step))));
    let (stops, mut points, mut triangles) = (Vec::from_iter(stops), Vec::new(), Vec::new());
    let count = stops.len() as u32;
    for face in 0..6 {
        let [n, u, v] = [0, 1, 2].map(|step| Vec3::AXES[(face + step) % 3]);
        let ([n, u, v], first) =
            (if face < 3 { [n, u, v] } else { [-n, v, u] }, points.len() as u32);
        for (a, b) in stops.iter().flat_map(|a| stops.iter().map(move |b| (a, b))) {
            points.push(
                (n + a.0 * u + b.0 * v) * (half - radius)
                    + radius * (n + a.1 * u + b.1 * v).normalize(),
            );
        }
        for a in (0..count * (count - 1)).filter(|at| at % count + 1 < count).map(|at| first + at) {
            triangles.extend([[a, a + count, a + count + 1], [a, a + count + 1, a + 1]]);
        }
    }
    Mesh::from_triangles(points, triangles).unwrap()
}
