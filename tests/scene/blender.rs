//! One scene exported by Blender three ways, against Blender's own picture of it.
//! `blender/make.py` makes them all.

use std::path::{Path, PathBuf};

use glam::Vec3;
use inkstage::scene::{Camera, LightKind, Scene, Up, load_image};

use crate::inspect::{assert_near, assert_sound, color_along};

fn path(extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/scene/blender/still-life")
        .with_extension(extension)
}

fn load(extension: &str) -> Scene {
    let scene = Scene::load(path(extension)).unwrap();
    assert_sound(&scene);
    assert_eq!(scene.warnings, []);
    scene
}

/// The share of pixels where a ray does not find what Blender did: in outline, and in colour.
fn misses(scene: &Scene) -> [f32; 2] {
    let eye =
        if scene.up == Up::Z { Vec3::new(3.0, -10.0, 6.0) } else { Vec3::new(3.0, 6.0, 10.0) };
    let forward = -eye.normalize();
    let right = forward.cross(scene.up.axis()).normalize();
    let picture = load_image(path("png")).unwrap();
    let pixel = 20_f32.to_radians().tan() / 120.0;
    let (mut counts, mut total) = ([0.0; 2], 0.0);
    for (x, y, seen) in picture.enumerate_pixels().step_by(7) {
        let across = right * (x as f32 - 159.5) + right.cross(forward) * (119.5 - y as f32);
        let found = color_along(scene, eye, forward + across * pixel);
        let expected = Vec3::from_slice(&seen.0.map(f32::from)) / 255.0;
        counts[0] += f32::from(found.is_some() != (seen[3] > 127));
        counts[1] += f32::from(!found.unwrap_or(Vec3::ZERO).abs_diff_eq(expected, 2.0 / 255.0));
        total += 1.0;
    }
    counts.map(|count| count / total)
}

#[test]
fn obj_and_glb_show_the_shapes_and_colours_that_blender_does() {
    for extension in ["obj", "glb"] {
        let [outline, color] = misses(&load(extension));
        assert!(outline < 0.001 && color < 0.001, "{extension}: {outline}, {color}");
    }
}

#[test]
fn stl_has_the_outline_that_blender_shows() {
    let [outline, _] = misses(&load("stl"));
    assert!(outline < 0.001, "{outline}");
}

#[test]
fn glb_brings_its_camera_and_sun() {
    let scene = load("glb");
    let Camera { eye, target, fov, .. } = scene.camera.unwrap();
    assert_near(eye, [3.0, 6.0, 10.0]);
    assert_near((target - eye).normalize(), -eye.normalize());
    assert!((fov - 40.0).abs() < 1e-3, "{fov}");
    let LightKind::Directional { toward } = scene.lights[0].kind else { panic!("not a sun") };
    let (tilt, turn) = (0.8_f32, -0.6_f32);
    assert_near(toward, [tilt.sin() * turn.sin(), tilt.cos(), tilt.sin() * turn.cos()]);
}
