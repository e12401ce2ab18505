//! The pictures of files as exporters and editors really write them.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use image::{Rgba, RgbaImage};

use crate::program::in_project;

const FACE_ON: &str =
    "--size 160x120 --eye 0,0,3 --target 0,0,0 --fov 60 --light 0,0,1 --background 0000ff";
const BLUE: Rgba<u8> = Rgba([0, 0, 255, 255]);

/// The picture in the plain style, or `None` after exit status 2; and what went to standard error.
fn plain(scene: &Path, flags: &str) -> (Option<RgbaImage>, String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.png");
    let mut command = cargo_bin_cmd!("inkstage");
    command.arg("render").arg(scene).args(["--style", "plain", "-o"]).arg(&file);
    let output = command.args(flags.split(' ')).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(if file.exists() { 0 } else { 2 }), "{said}");
    (file.exists().then(|| image::open(&file).unwrap().into_rgba8()), said)
}

/// The picture of a scene that gives no warning.
#[track_caller]
pub fn picture(scene: &Path, flags: &str) -> RgbaImage {
    let (picture, said) = plain(scene, flags);
    assert!(picture.is_some() && !said.contains("warning: "), "{}: {said}", scene.display());
    picture.unwrap()
}

pub fn share(picture: &RgbaImage, counts: impl Fn(u32, u32, &Rgba<u8>) -> bool) -> f32 {
    let count = picture.enumerate_pixels().filter(|&(x, y, pixel)| counts(x, y, pixel)).count();
    count as f32 / picture.pixels().len() as f32
}

#[test]
fn every_obj_case_gives_its_twins_picture_or_its_line() {
    let model = |case: &str| in_project("tests/obj-cases").join(case).join("model.obj");
    let mut twins = std::collections::BTreeMap::new();
    for row in include_str!("../obj-cases/cases.tsv").lines().skip(1) {
        let [case, expect, twin] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let (found, said) = plain(&model(case), FACE_ON);
        if expect == "error" {
            assert!(found.is_none() && said.contains(&format!("model.obj:{twin}: ")), "{said}");
            continue;
        }
        let expected = twins.entry(twin).or_insert_with(|| picture(&model(twin), FACE_ON));
        assert!(share(expected, |_, _, pixel| *pixel != BLUE) > 0.1, "{twin} is blank");
        assert!(found.as_ref() == Some(expected), "{case}: {said}");
        let missing = match case {
            "missing-mtl" => "model.mtl",
            "polyline" => "lines are not drawn",
            _ => "Gone.png",
        };
        let warnings: Vec<_> = said.lines().filter(|line| line.starts_with("warning: ")).collect();
        assert_eq!(
            warnings.len(),
            usize::from(expect == "warn" || case == "polyline"),
            "{case}: {said}"
        );
        assert!(warnings.iter().all(|warning| warning.contains(missing)), "{said}");
    }
}

#[test]
fn level_model_and_materials_saved_by_windows_give_the_same_picture() {
    let (clean, folder) = (in_project("tests/obj-cases/clean"), tempfile::tempdir().unwrap());
    let expected = picture(&clean.join("model.obj"), FACE_ON);
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("tex")).unwrap();
    fs::copy(clean.join("tex/Tiles.png"), path("tex/Tiles.png")).unwrap();
    let read = |name| fs::read_to_string(clean.join(name)).unwrap().replace("tiles", "grès");
    let level = "version = 1\n[[model]]\nfile = \".\\model.obj\"\n[material.\"grès\"]\n";
    let texts = [
        ("level.toml", level.into()),
        ("model.obj", read("model.obj")),
        ("model.mtl", read("model.mtl")),
    ];
    let ways: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for turn in 0..ways.len() {
        for ((name, text), save) in texts.iter().zip(ways.iter().cycle().skip(turn)) {
            fs::write(path(name), save(&text.replace('\n', "\r\n"))).unwrap();
        }
        assert!(picture(&path("level.toml"), FACE_ON) == expected, "turn {turn}");
    }
}

#[test]
fn texture_of_any_size_is_resampled_for_an_old_card() {
    let (clean, folder) = (in_project("tests/obj-cases/clean"), tempfile::tempdir().unwrap());
    for name in ["model.obj", "model.mtl"] {
        fs::copy(clean.join(name), folder.path().join(name)).unwrap();
    }
    let (red, green) = (Rgba([255, 0, 0, 255]), Rgba([0, 255, 0, 255]));
    let halves = RgbaImage::from_fn(1500, 37, |x, _| if x < 750 { red } else { green });
    halves.save(folder.path().join("Tiles.png")).unwrap();
    let drawn = picture(&folder.path().join("model.obj"), &format!("{FACE_ON} --card voodoo3"));
    assert_eq!([drawn[(38, 60)], drawn[(60, 60)]], [red, green]);
}

/// Blender's picture is unlit, so colours are compared at full brightness. Filtering and
/// antialiasing differ, so only pixels away from an edge are.
#[test]
fn blender_exports_look_as_they_do_in_blender() {
    let file = |extension| in_project("tests/scene/blender/still-life").with_extension(extension);
    let blender = image::open(file("png")).unwrap().into_rgba8();
    let inside = |x: u32, y: u32| {
        let near = |at: u32| at.saturating_sub(4)..=at + 4;
        let mut around = near(x).flat_map(|x| near(y).map(move |y| (x, y)));
        around.all(|(a, b)| blender.get_pixel_checked(a, b) == Some(&blender[(x, y)]))
    };
    let hue = |pixel: &Rgba<u8>| {
        let color = glam::Vec3::from_slice(&pixel.0.map(f32::from));
        color / color.max_element().max(1.0)
    };
    let views = [
        ("glb", "--light 3,6,10"),
        ("obj", "--light 3,6,10 --eye 3,6,10 --target 0,0,0"),
        ("stl", "--light 3,-10,6 --eye 3,-10,6 --target 0,0,0"),
    ];
    for (extension, view) in views {
        let ours = picture(&file(extension), &format!("--size 320x240 --background none {view}"));
        let wrong = share(&ours, |x, y, pixel| {
            let seen = &blender[(x, y)];
            let colored = extension != "stl" && seen[3] > 0;
            let off = colored && !hue(pixel).abs_diff_eq(hue(seen), 0.05);
            (off || pixel[3] != seen[3]) && inside(x, y)
        });
        assert!(wrong < 0.002, "{extension}: {wrong}");
    }
}
