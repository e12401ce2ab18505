//! Quake III maps: what is read of them, and from where.

use glam::Vec3;
use inkstage::scene::{Alpha, Illumination, LoadOptions, Part, Scene, Sides, Up, pack_map};

use crate::inspect::{assert_near, assert_refused, assert_warned, color_along, load};
use crate::map_writer::{SCRIPT, archive, court, court_files, flat};
use crate::samples::borrowed;

fn packed_court() -> Scene {
    load(&[("court.pk3", &archive(&court_files()))])
}

/// The court with its script replaced.
fn with_script(script: &str) -> Scene {
    let mut files = court_files();
    files[1].1 = script.into();
    load(&borrowed(&files))
}

#[track_caller]
fn part<'a>(scene: &'a Scene, name: &str) -> &'a Part {
    let name = format!("textures/court/{name}");
    scene.parts.iter().find(|part| part.material.name == name).expect("no such part")
}

fn floor_color(scene: &Scene) -> Vec3 {
    255.0 * color_along(scene, Vec3::new(-50.0, 30.0, 10.0), Vec3::NEG_Z).unwrap()
}

#[test]
fn a_map_is_the_same_loose_or_packed() {
    let (packed, loose) = (packed_court(), load(&borrowed(&court_files())));
    assert!(packed.warnings.is_empty() && loose.warnings.is_empty(), "{:?}", loose.warnings);
    assert!(packed.parts == loose.parts && packed.up == Up::Z);
    let mut names = Vec::from_iter(packed.parts.iter().map(|it| &it.material.name[15..]));
    names.sort_unstable();
    assert_eq!(names, ["BRICK", "door", "floor", "glass", "grate", "lamp", "statue"]);
}

#[test]
fn faces_are_anticlockwise_from_the_side_of_their_normals() {
    for Part { mesh, material, .. } in &packed_court().parts {
        for triangle in mesh.triangles() {
            let [a, b, c] = triangle.map(|at| mesh.positions()[at as usize]);
            let facing = (b - a).cross(c - a).normalize().dot(mesh.normals()[triangle[0] as usize]);
            assert!(facing > 0.9, "{}: {facing}", material.name);
        }
    }
}

#[test]
fn a_patch_lies_on_its_parabola_within_a_unit() {
    let scene = packed_court();
    let mesh = &part(&scene, "BRICK").mesh;
    let stray = |at: Vec3| (200.0 - 64.0 * (1.0 - ((at.y + 170.0) / 64.0).powi(2)) - at.x).abs();
    let triangles = mesh.triangles().iter().map(|it| it.map(|at| mesh.positions()[at as usize]));
    let curved = Vec::from_iter(triangles.filter(|it| it.iter().all(|at| at.x.abs() < 201.0)));
    assert!(curved.len() >= 16);
    for [a, b, c] in curved {
        assert!([a, b, c].map(stray).iter().all(|&stray| stray < 1e-3));
        assert!(
            [a.midpoint(b), b.midpoint(c), c.midpoint(a)].map(stray).iter().all(|&it| it <= 1.001)
        );
    }
}

#[test]
fn a_door_stands_at_its_origin_and_a_trigger_is_not_drawn() {
    let scene = packed_court();
    let door = part(&scene, "door").mesh.positions();
    assert_eq!(door.len(), 4);
    assert_near(door.iter().sum::<Vec3>() / 4.0, [240.0, -20.0, 132.0]);
}

#[test]
fn light_is_four_times_what_the_file_holds() {
    let scene = packed_court();
    let Part { mesh, material, .. } = part(&scene, "floor");
    let (image, uv) = (&material.lightmap.as_ref().unwrap().image, mesh.lightmap_uvs().unwrap()[0]);
    let texel = image
        [((uv.x * image.width() as f32) as u32, ((1.0 - uv.y) * image.height() as f32) as u32)];
    assert_eq!((texel[0], material.illumination), (80, Illumination::Prelit(2.0)));

    let Part { mesh, material, .. } = part(&scene, "statue");
    assert!(material.lightmap.is_none() && material.illumination == Illumination::Prelit(2.0));
    assert_near(mesh.colors().unwrap()[0], [100.0 / 255.0; 3]);
}

#[test]
fn spawn_points_are_cameras_at_the_height_of_a_players_eyes() {
    let scene = packed_court();
    let [first, second] = [0, 1].map(|number| scene.cameras[number].camera);
    assert!(scene.cameras.len() == 2 && scene.camera == Some(first));
    // The first is in the air, and falls to the floor.
    assert_near(first.eye, [-200.0, 0.0, 50.0]);
    assert_near((first.target - first.eye).normalize(), [1.0, 0.0, 0.0]);
    assert_near((second.target - second.eye).normalize(), [0.0, -1.0, 0.0]);
}

#[test]
fn scripts_give_alpha_sides_glow_and_sky() {
    let scene = packed_court();
    let material = |name| &part(&scene, name).material;
    assert_eq!(
        (material("grate").alpha, material("grate").sides),
        (Alpha::CutOut(0.5), Sides::Both)
    );
    assert_eq!((material("glass").alpha, material("glass").sides), (Alpha::Blend, Sides::Front));
    let lamp = material("lamp");
    assert_eq!(lamp.texture.as_ref().unwrap().image[(9, 9)].0, [200, 160, 120, 255]);
    assert_eq!(lamp.emission_texture.as_ref().unwrap().image[(9, 9)].0, [0, 60, 0, 255]);
    assert_eq!(scene.sky.unwrap().openings.triangles().len(), 2);
}

#[test]
fn a_shader_that_is_left_open_costs_no_other() {
    let scene = with_script(&format!("textures/court/floor\n{{\n{{\nmap a.tga\n}}\n\n{SCRIPT}"));
    assert_warned(&scene, &["court.shader", "1", "textures/court/floor", "lacks a `}`"]);
    assert!(scene.parts == packed_court().parts);
}

#[test]
fn a_missing_texture_is_a_warning() {
    let mut files = court_files();
    files.retain(|(name, _)| !name.contains("door"));
    assert_warned(&load(&borrowed(&files)), &["court.bsp", "textures/court/door", "missing"]);
}

/// A game's folder on the disk, with these archives.
fn game(archives: &[(&str, Vec<u8>)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    archives
        .iter()
        .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

#[test]
fn later_archives_override_earlier_ones_in_any_case() {
    let patch = |grey| archive(&[("TEXTURES/Court/Floor.png", flat([grey, grey, grey, 255]))]);
    let folder =
        game(&[("a.pk3", patch(1)), ("pak0.pk3", archive(&court_files())), ("Pak1.PK3", patch(2))]);
    assert_near(floor_color(&Scene::load(folder.path()).unwrap()), [2.0; 3]);
    // An archive that is named overrides its neighbours.
    assert_near(
        floor_color(&Scene::load(folder.path().join("pak0.pk3")).unwrap()),
        [200.0, 160.0, 120.0],
    );
}

#[test]
fn one_of_several_maps_must_be_named() {
    let folder = game(&[
        ("pak0.pk3", archive(&court_files())),
        ("z.pk3", archive(&[("maps/Keep.bsp", court().bytes())])),
    ]);
    let open =
        |name: &str| Scene::load_with(folder.path(), &LoadOptions::default().map(name), |_| ());
    assert!(Scene::load(folder.path()).unwrap_err().to_string().ends_with("court, keep"));
    assert!(open("kep").unwrap_err().to_string().contains("did you mean `keep`"));
    for name in ["keep", "KEEP", "maps/Keep.bsp"] {
        assert_eq!(open(name).unwrap().models[0].map.as_deref(), Some("keep"));
    }
}

#[test]
fn only_the_textures_in_use_are_read_or_packed() {
    let mut files = court_files();
    files.push(("textures/court/unused.png", b"no image".into()));
    let folder = game(&[("pak0.pk3", archive(&files))]);
    assert!(Scene::load(folder.path()).unwrap().warnings.is_empty());
    let packed = pack_map(folder.path(), &LoadOptions::default()).unwrap();
    assert_eq!(zip::ZipArchive::new(std::io::Cursor::new(&packed)).unwrap().len(), files.len() - 1);
    assert!(load(&[("a.pk3", &packed)]).parts == packed_court().parts);
}

#[test]
fn a_level_places_a_map_and_its_lights_replace_the_maps() {
    let packed = archive(&court_files());
    let level = |more: &str| {
        let text = format!(
            "version = 1\n[[model]]\nfile = 'a.pk3'\nmap = 'court'\ntranslate = [0, 0, 7]\n{more}"
        );
        load(&[("a.toml", text.as_bytes()), ("a.pk3", &packed)])
    };
    assert_near(level("").cameras[0].camera.eye, [-200.0, 0.0, 57.0]);
    assert!(part(&level(""), "floor").material.lightmap.is_some());
    let relit = level("[[light]]\nkind = 'directional'\nfrom = [0, 0, 1]");
    assert!(relit.parts.iter().all(
        |it| it.material.lightmap.is_none() && it.material.illumination == Illumination::Lights
    ));
}

#[test]
fn a_level_gives_a_material_a_lightmap() {
    let level =
        b"version = 1\n[[model]]\nfile = 'a.obj'\n[material.default]\nlightmap = 'light.png'\n";
    let (light, points) = (flat([90; 4]), "v 0 0 0\nv 1 0 0\nv 0 1 0\n");
    let model = format!("{points}vt 0 0\nf 1/1 2/1 3/1\n");
    let scene = load(&[("a.toml", level), ("a.obj", model.as_bytes()), ("light.png", &light)]);
    let material = &scene.parts[0].material;
    assert!(material.lightmap.is_some() && material.illumination == Illumination::Prelit(1.0));
    let bare = format!("{points}f 1 2 3\n");
    assert_refused(
        &[("a.toml", level), ("a.obj", bare.as_bytes()), ("light.png", &light)],
        &["a.toml", "5", "no texture coordinates"],
    );
}
