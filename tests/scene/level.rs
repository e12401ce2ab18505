//! The level file.

use glam::Vec3;
use inkstage::scene::{LightKind, Place, Scene, ScreenChoice, Up};

use crate::inspect::{area, areas, assert_near, assert_refused, load};
use crate::samples::{LEVEL, SQUARE, borrowed, level_files};

/// The sample level, with `old` replaced by `new`.
fn edited(old: &str, new: &str) -> Vec<(&'static str, Vec<u8>)> {
    assert!(LEVEL.contains(old), "{old}");
    let mut files = level_files();
    files[0].1 = LEVEL.replacen(old, new, 1).into();
    files
}

/// A level of the unit square, with `more` after its `file`.
fn square(more: &str) -> Scene {
    let level = format!("version = 1\n[[model]]\nfile = 'a.obj'\n{more}\n");
    load(&[("a.toml", level.as_bytes()), ("a.obj", SQUARE.as_bytes()), ("a.mtl", b"newmtl m\n")])
}

#[test]
fn every_key_reaches_the_scene() {
    let scene = load(&borrowed(&level_files()));
    assert_eq!((scene.up, scene.outline), (Up::Z, Some(1.5)));
    assert_eq!(scene.background, Some([0xff, 0xee, 0xcc]));
    assert_eq!(scene.ambient, Some(Vec3::new(0.1, 0.1, 0.25)));
    assert_eq!(scene.look.style.as_deref(), Some("woodcut"));
    let spacing = &scene.look.settings[0];
    assert_eq!((&*spacing.key, &*spacing.value), ("spacing", "6.5"));
    assert_eq!(spacing.place, Some(Place::new("a.toml", 10)));

    let camera = scene.camera.unwrap();
    assert_eq!((camera.eye, camera.target, camera.fov), (Vec3::new(0.0, -4.0, 2.0), Vec3::Z, 50.0));
    assert_eq!(scene.tour.keys(), [(camera, 2.0)]);
    let spot = LightKind::Spot { position: Vec3::Z * 5.0, direction: Vec3::NEG_Z, angle: 30.0 };
    assert_eq!(scene.lights[0].kind, spot);
    assert_near(scene.lights[0].color, [2.0, 256.0 / 255.0, 0.0]);

    let look = &scene.looks["Grès poli"];
    assert!(matches!(&look.screen, Some(ScreenChoice::Layers(layers)) if layers.len() == 2));
    assert_eq!((look.texture.is_some(), &*look.settings[0].value), (true, "102030"));
    assert_eq!(scene.files.len(), 4);
}

#[test]
fn model_is_scaled_then_turned_about_x_y_and_z_then_moved() {
    let scene = square("scale = [2, 3, 1]\nrotate = [90, 0, 90]\ntranslate = [5, 0, 0]");
    assert_near(scene.bounds().min, [5.0, 0.0, 0.0]);
    assert_near(scene.bounds().max, [5.0, 2.0, 3.0]);
    assert_near(scene.parts[0].mesh.normals()[0], Vec3::X);
    assert_near(areas(&square("scale = [-1, 1, 1]")).into_iter().sum(), Vec3::Z);
}

#[test]
fn copies_of_a_model_share_a_part() {
    let scene = square("[[model]]\nfile = 'a.obj'\ntranslate = [2, 0, 0]");
    assert_eq!((scene.parts.len(), area(&scene)), (1, 2.0));
}

#[test]
fn far_level_moves_its_camera_and_lights_with_its_models() {
    let scene = square(
        "translate = [1e9, 0, 0]\n[camera]\neye = [1e9, 0, 3]\ntarget = [1e9, 0, 0]\n\
         [[light]]\nkind = 'point'\nposition = [1e9, 0, 3]",
    );
    let eye = scene.bounds().min + Vec3::Z * 3.0;
    assert_eq!((scene.camera.unwrap().eye, area(&scene)), (eye, 1.0));
    assert_eq!(scene.lights[0].kind, LightKind::Point { position: eye });
}

#[test]
fn tour_passes_through_its_keys_and_loops() {
    let key = |x, seconds| {
        format!("[[tour]]\neye = [{x}, 0, 5]\ntarget = [0, 0, 0]\nseconds = {seconds}\n")
    };
    let tour = square(&[key(0, 1), key(4, 2), key(-3, 3)].concat()).tour;
    for (time, x) in [(0.0, 0.0), (1.0, 4.0), (3.0, -3.0), (5.9999, 0.0), (7.0, 4.0)] {
        assert_near(tour.camera_at(time).unwrap().eye, [x, 0.0, 5.0]);
    }
}

#[test]
fn paths_may_have_backslashes_and_the_wrong_case() {
    let expected = load(&borrowed(&level_files()));
    for path in [r#"".\tex\carré.png""#, r#""tex\\carré.png""#, r"'TEX\Carré.PNG'"] {
        let scene =
            load(&borrowed(&edited("texture = \"tex/carré.png\"", &format!("texture = {path}"))));
        assert_eq!(scene.looks, expected.looks, "{path}");
    }
}

#[test]
fn faults_name_their_line_and_the_way_out() {
    let cases = [
        ("version = 1", "version = 2\nfog = true", 1, "version 2"),
        ("version = 1", "", 1, "version = 1"),
        ("version", "verison", 1, "did you mean `version`?"),
        ("style", "stlye", 3, "did you mean `style`?"),
        ("\"woodcut\"", "“woodcut”", 3, "straight quotes"),
        ("\"ffeecc\"", "\"cream\"", 6, "a colour"),
        ("a.obj", "b.obj", 13, "no file `b.obj`"),
        ("a.obj", "a.toml", 13, "not another level"),
        ("translate", "translation", 14, "did you mean `translate`?"),
        ("scale = 2", "scale = 0", 16, "none of them 0"),
        ("scale = 2", "outline = 2", 16, "move it above"),
        ("[0, -4, 2]", "[0, -4]", 19, "three finite numbers"),
        ("[0, -4, 2]", "[0, 0, 1]", 20, "eye is its target"),
        ("fov = 50", "fov = nan", 21, "between 0 and 180"),
        ("\"spot\"", "\"spott\"", 29, "did you mean `spot`?"),
        ("Grès poli", "Gres poli", 36, "did you mean `Grès poli`?"),
    ];
    for (old, new, line, words) in cases {
        assert_refused(&borrowed(&edited(old, new)), &[&format!("a.toml:{line}: "), words]);
    }
}

#[test]
fn screen_that_is_no_image_is_refused() {
    let files = edited("style = \"woodcut\"", "screen = \"a.mtl\"");
    assert_refused(&borrowed(&files), &["a.mtl", "not a PNG"]);
}

#[test]
fn example_in_the_manual_loads() {
    let manual = include_str!("../../docs/level-file.md");
    let level = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let png = crate::samples::quarters_png();
    let (hall, barrel) = ["stone", "Old oak"]
        .map(|name| SQUARE.replace("usemtl m", &format!("usemtl {name}")))
        .into();
    let scene = load(&[
        ("level.toml", level.as_bytes()),
        ("hall.obj", hall.as_bytes()),
        ("props/barrel.obj", barrel.as_bytes()),
        ("grain-dark.png", &png),
        ("grain-light.png", &png),
    ]);
    assert_eq!((scene.parts.len(), scene.looks.len(), scene.lights.len()), (2, 2, 2));
}

/// The keys of version 1 that [`LEVEL`] lacks. Like that, this text is never edited.
#[test]
fn the_rest_of_version_1_opens_whole() {
    let mut files = level_files();
    files[0].1 = r##"version = 1
screen = { gem = "texture", ink = "tex/carré.png" }
detail = "hatching"
settings = { gem.tiling = [2, 3] }
model = [{ file = "a.obj", scale = [1, 2, -1] }]
tour = [{ eye = [0, 0, 3], target = [0, 0, 0], fov = 30 }, { eye = [3, 0, 0], target = [0, 0, 0] }]
light = [
    { kind = "directional", from = [0, 2, 0], color = [1, 0.5, 0], shadow = false },
    { kind = "point", position = [1, 2, 3], color = "#0000ff", radius = 3, flicker = 0.25 },
]
material."Grès poli" = { style = "comic", screen = "stipple", detail = ["tex/carré.png"] }
"##
    .into();
    let scene = load(&borrowed(&files));
    let named = |choice: Option<&ScreenChoice>| match choice {
        Some(ScreenChoice::Named(name, _)) => name.clone(),
        other => panic!("{other:?}"),
    };
    let (level, own) = (&scene.look, &scene.looks["Grès poli"]);
    assert_eq!(named(Some(&level.screens["gem"].0)), "texture");
    assert!(matches!(level.screens["ink"].0, ScreenChoice::Image(_)));
    assert_eq!(named(level.detail.as_ref()), "hatching");
    assert_eq!((&*level.settings[0].key, &*level.settings[0].value), ("gem.tiling", "2,3"));
    assert_eq!(scene.models[0].scale.to_array(), [1.0, 2.0, -1.0]);
    let stops = scene.tour.keys().iter().map(|(camera, seconds)| (camera.fov, *seconds));
    assert_eq!(Vec::from_iter(stops), [(30.0, 4.0); 2]);
    let [sun, candle] = scene.lights[..] else { panic!("{:?}", scene.lights) };
    assert_eq!(sun.kind, LightKind::Directional { toward: Vec3::Y });
    assert_eq!((sun.color, sun.shadow), (Vec3::new(1.0, 0.5, 0.0), false));
    assert_eq!(candle.kind, LightKind::Point { position: Vec3::new(1.0, 2.0, 3.0) });
    assert_eq!((candle.color, candle.radius, candle.flicker), (Vec3::Z, 3.0, 0.25));
    assert_eq!((own.style.as_deref(), &*named(own.screen.as_ref())), (Some("comic"), "stipple"));
    assert!(matches!(&own.detail, Some(ScreenChoice::Layers(layers)) if layers.len() == 1));
}
