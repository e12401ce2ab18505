//! Preparing meshes. Every expected value follows from the geometry.

mod coords;
mod exposure;
mod light;
mod lines;
mod tree;

use std::f32::consts::{PI, TAU};

use crate::prepare::{Exposure, Options, Prepared, SceneLighting, Surface};
use crate::scene::{Material, Mesh, Model, Part, Scene};
use glam::{Mat4, Vec2, Vec3};

/// A parallelogram that faces along `u` × `v`, with UVs from 0 to 1.
fn quad(corner: Vec3, u: Vec3, v: Vec3) -> Mesh {
    sheet(1, 1, |at| corner + at.x * u + at.y * v)
}

/// A level square around the Y axis, facing up.
fn floor(half: f32, height: f32) -> Mesh {
    quad(Vec3::new(-half, height, half), 2.0 * half * Vec3::X, -2.0 * half * Vec3::Z)
}

/// The image of the unit square, in `columns` by `rows` quads.
fn sheet(columns: u32, rows: u32, place: impl Fn(Vec2) -> Vec3) -> Mesh {
    let uvs: Vec<Vec2> = (0..=rows)
        .flat_map(|y| {
            (0..=columns).map(move |x| Vec2::new(x as f32 / columns as f32, y as f32 / rows as f32))
        })
        .collect();
    let corners = (0..rows).flat_map(|y| (0..columns).map(move |x| y * (columns + 1) + x));
    let triangles =
        corners.flat_map(|a| [[a, a + 1, a + columns + 2], [a, a + columns + 2, a + columns + 1]]);
    Mesh::from_textured_triangles(
        uvs.iter().map(|&uv| place(uv)).collect(),
        uvs,
        triangles.collect(),
    )
    .unwrap()
}

/// The unit circle around the Y axis, closed exactly.
fn circle(share: f32) -> Vec3 {
    let (sin, cos) = (TAU * share.fract()).sin_cos();
    Vec3::new(sin, 0.0, cos)
}

/// An open tube of radius 1, from y = 0 to 6.
fn column() -> Mesh {
    sheet(24, 3, |at| circle(at.x) + 6.0 * at.y * Vec3::Y)
}

fn ball() -> Mesh {
    sheet(96, 48, |at| circle(at.x) * (PI * at.y.fract()).sin() - (PI * at.y).cos() * Vec3::Y)
}

/// The six faces of a cube with sides of 2, facing out.
fn cube(center: Vec3) -> Vec<Mesh> {
    let face = |index: usize| {
        let sign = if index < 3 { 1.0 } else { -1.0 };
        let [normal, u, v] = [0, 1, 2].map(|step| Vec3::AXES[(index + step) % 3]);
        quad(center + sign * (normal - u) - v, 2.0 * sign * u, 2.0 * v)
    };
    (0..6).map(face).collect()
}

/// One white part for each mesh.
fn scene(meshes: impl IntoIterator<Item = Mesh>) -> Scene {
    Scene::new(Model::new(
        meshes.into_iter().map(|mesh| Part::new(mesh, Material::default())).collect(),
    ))
}

fn prepare(scene: &Scene) -> Prepared {
    prepare_with(scene, |_| ())
}

fn prepare_with(scene: &Scene, change: impl FnOnce(&mut Options)) -> Prepared {
    let mut options = Options { budget: 30_000, ..Options::default() };
    change(&mut options);
    Prepared::new(scene, &options, |_| ())
}

/// With no subdivision or baking.
fn outline(scene: &Scene) -> Prepared {
    prepare_with(scene, |options| (options.bake, options.budget) = (false, 0))
}

fn corners<T: Copy>(values: &[T], triangle: &[u32; 3]) -> [T; 3] {
    triangle.map(|vertex| values[vertex as usize])
}

fn area([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).cross(c - a).length() / 2.0
}

#[test]
fn nothing_and_faces_without_area_prepare_to_finite_values() {
    assert!(prepare(&Scene::default()).surfaces.is_empty());
    let line = vec![Vec3::ZERO, Vec3::X, 2.0 * Vec3::X];
    let flat = Mesh::new(line, vec![Vec3::Y; 3], vec![[0, 1, 2], [1, 1, 1], [0, 0, 2]]).unwrap();
    for scene in
        [scene([flat.clone(), Mesh::default()]), scene([Mesh::default(), flat, floor(1.0, 0.0)])]
    {
        let prepared = prepare(&scene);
        let exposure = prepared.exposure(&vec![
            crate::prepare::ToneMaterial {
                material: Material::default(),
                is_drawn: false,
                is_busy: false
            };
            3
        ]);
        for surface in &prepared.surfaces {
            assert!(surface.screen_coords.iter().all(|coord| coord.is_finite()));
            assert!(tones(&exposure, surface, &prepared.lighting).into_iter().all(f32::is_finite));
        }
    }
}

#[test]
fn progress_rises_to_one() {
    let mut reports = Vec::new();
    Prepared::new(&scene([ball()]), &Options::default(), |done| reports.push(done));
    assert!(reports.is_sorted() && reports.len() > 2 && reports.ends_with(&[1.0]), "{reports:?}");
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let scene = scene([ball(), floor(3.0, -1.0)]);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        format!("{:?}", pool.install(|| prepare(&scene)))
    };
    assert!(run(1) == run(5));
}

#[test]
fn tiny_and_huge_models_are_lit_like_any_other() {
    let light = |scale: f32| {
        let prepared = prepare(&scene([floor(scale, 0.0), floor(scale / 4.0, scale / 2.0)]));
        light_on(&prepared.surfaces[0], &prepared.lighting)
    };
    for scale in [2_f32.powi(-40), 2_f32.powi(50)] {
        assert!(light(scale) == light(1.0), "at a scale of {scale}");
    }
}

/// The light on each vertex of a surface that stays where it is.
fn light_on(surface: &Surface, lighting: &SceneLighting) -> Vec<Vec3> {
    (0..surface.mesh.positions().len()).map(surface.lit(lighting, Mat4::IDENTITY)).collect()
}

fn tones(exposure: &Exposure, surface: &Surface, lighting: &SceneLighting) -> Vec<f32> {
    let tone = exposure.tone(surface);
    light_on(surface, lighting).into_iter().enumerate().map(|(at, light)| tone(at, light)).collect()
}
