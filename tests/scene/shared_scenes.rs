//! Scenes by other people, each with a trait of its own.

use std::path::Path;

use glam::Vec3;
use inkstage::scene::{Alpha, Scene};

use crate::inspect::{assert_sound, triangles};

fn load(name: &str) -> Scene {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/scenes").join(name);
    let scene = Scene::load(path).unwrap();
    assert_sound(&scene);
    assert_eq!(scene.warnings, [], "{name}");
    scene
}

#[test]
#[ignore = "needs ../shared"]
fn textured_scenes_find_their_textures() {
    let names = [
        "viking_room/viking_room.obj",
        "kaykit_dungeon/room.obj",
        "trenchbroom_city/city.obj",
        "spot/spot_textured.obj",
    ];
    for name in names {
        let materials = load(name).parts.into_iter().map(|part| part.material);
        for material in materials {
            assert!(material.texture.is_some() && material.alpha == Alpha::Opaque, "{name}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn street_has_each_face_once_solid_walls_and_cut_out_trees() {
    let scene = load("kenney_retro_urban/street.obj");
    let middle = |[a, b, c]: [Vec3; 3]| ((a + b + c) * 1e3).round().as_ivec3().to_array();
    let middles: std::collections::BTreeSet<_> =
        triangles(&scene).into_iter().map(middle).collect();
    assert_eq!(middles.len(), triangles(&scene).len());
    for material in scene.parts.iter().map(|part| &part.material) {
        match &*material.name {
            "treeA" | "treeB" | "bars" => assert_eq!(material.alpha, Alpha::CutOut(0.5)),
            name => assert_eq!(material.alpha, Alpha::Opaque, "{name}"),
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn cornell_box_has_flat_walls_and_a_lamp() {
    let scene = load("cornell_box/CornellBox-Original.obj");
    assert_eq!(scene.parts.iter().filter(|part| part.material.emission != Vec3::ZERO).count(), 1);
    for mesh in scene.parts.iter().map(|part| &part.mesh) {
        for corners in mesh.triangles() {
            let [a, b, c] = corners.map(|at| mesh.normals()[at as usize]);
            assert!(a.dot(b).min(a.dot(c)) > 0.999);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn scan_is_white_and_mostly_smooth() {
    let scene = load("demosthenes/demosthenes-low-res.obj");
    let part = &scene.parts[0];
    assert_eq!((part.material.color, part.mesh.uvs()), (Vec3::ONE, None));
    assert!(part.mesh.positions().len() < part.mesh.triangles().len());
}

#[test]
#[ignore = "needs ../shared"]
fn glb_lights_are_brought_into_range() {
    let lights = load("tetra3d_lit/baking.glb").lights;
    assert!(!lights.is_empty());
    assert!(lights.iter().all(|light| light.color.max_element() <= 4.0));
}

#[test]
#[ignore = "needs ../shared"]
fn real_scenes_are_framed_from_their_fronts() {
    // The least cosine between the way to the eye and the way that each faces.
    let fronts = [
        ("spot/spot_textured.obj", -1.0, 0.6),
        ("fox/Fox.glb", 1.0, 0.6),
        ("demosthenes/demosthenes-low-res.obj", 1.0, 0.6),
        ("kaykit_dungeon/room.obj", 1.0, 0.6),
        ("cornell_box/CornellBox-Original.obj", 1.0, 0.98),
    ];
    for (file, z, least) in fronts {
        let scenes = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/scenes");
        let camera = inkstage::scene::Scene::load(scenes.join(file)).unwrap().framing(1.5, 40.0);
        let cosine = z * (camera.eye - camera.target).normalize().z;
        assert!(cosine > least, "{file}: {cosine}");
    }
}
