//! Other people's scenes, with no settings.

use std::fs;
use std::path::PathBuf;

use crate::files::{picture, share};
use crate::program::{Desk, in_project};

const SCENES: [&str; 7] = [
    "viking_room/viking_room.obj --up z",
    "kaykit_dungeon/room.obj",
    "kenney_retro_urban/street.obj",
    "trenchbroom_city/city.obj",
    "cornell_box/CornellBox-Original.obj",
    "spot/spot_textured.obj",
    "demosthenes/demosthenes-low-res.obj",
];

/// A desk on which `scenes` leads to them.
fn desk() -> Desk {
    let (desk, scenes) = (Desk::new(), in_project("../shared/scenes"));
    assert!(scenes.is_dir(), "{} is missing", scenes.display());
    #[cfg(unix)]
    std::os::unix::fs::symlink(scenes, desk.path("scenes")).unwrap();
    desk
}

#[test]
#[ignore = "needs ../shared"]
fn back_ends_agree_on_every_scene() {
    let desk = desk();
    for (scene, style) in
        SCENES.iter().flat_map(|scene| ["plain", "gem", "ink"].map(|style| (scene, style)))
    {
        let figures = desk.json(&format!("compare scenes/{scene} --style {style}"));
        println!(
            "{scene} {style}: largest {}, share {}",
            figures["max_diff"], figures["differing_share"]
        );
        assert!(figures["differing_share"].as_f64().unwrap() <= 0.001);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_scene_is_a_drawing_of_ink_and_paper() {
    let desk = desk();
    for scene in SCENES {
        let picture = desk.render(&format!("scenes/{scene} --background none"));
        let model = picture.pixels().filter(|pixel| pixel[3] == 255);
        let tones: Vec<f64> = model.map(|pixel| f64::from(pixel[0]) / 255.0).collect();
        let count = tones.len() as f64;
        let ink = 1.0 - tones.iter().sum::<f64>() / count;
        let grey = tones.iter().filter(|tone| (0.25..=0.75).contains(*tone)).count() as f64 / count;
        println!("{scene}: {:.1}% ink, {:.1}% grey", 100.0 * ink, 100.0 * grey);
        assert!(
            count > 0.1 * 1280.0 * 720.0 && (0.15..=0.65).contains(&ink) && grey <= 0.3,
            "{scene}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_scene_converts_to_the_same_picture() {
    let desk = desk();
    for (number, scene) in SCENES.iter().chain(&["tetra3d_lit/baking.glb"]).enumerate() {
        desk.ok(&format!("convert scenes/{scene} -o {number}"));
        let [before, after] = [format!("scenes/{scene}"), format!("{number}/level.toml")]
            .map(|scene| desk.render(&format!("{scene} --size 320x180")));
        assert!(before == after, "{scene}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn cut_outs_draw_in_every_form_on_the_least_card() {
    let desk = desk();
    for style in ["plain", "gem", "gem --set threshold=sharp", "ink", "comic"] {
        let flags = format!(
            "scenes/kenney_retro_urban/street.obj --size 320x180 --background none --style {style}"
        );
        let [whole, split] =
            ["--samples 1", "--card gdi"].map(|card| desk.render(&format!("{flags} {card}")));
        let holes =
            whole.pixels().zip(split.pixels()).filter(|(a, b)| a[3].abs_diff(b[3]) > 8).count();
        assert_eq!(holes, 0, "{style}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn view_into_a_closed_model_is_exposed_for_its_inside() {
    let picture =
        desk().render("scenes/tetra3d_lit/baking.glb --eye 6,4,-2 --target 0,3,-8 --size 320x180");
    let ink = picture.pixels().filter(|pixel| pixel[0] < 128).count() as f64 / (320.0 * 180.0);
    assert!((0.15..=0.65).contains(&ink), "{ink}");
}

#[test]
#[ignore = "needs ../shared"]
fn every_real_scene_is_framed_and_lit() {
    let folders = fs::read_dir(in_project("../shared/scenes")).unwrap();
    let files = folders.flat_map(|folder| fs::read_dir(folder.unwrap().path())).flatten();
    let is_model =
        |path: &PathBuf| path.extension().is_some_and(|kind| kind == "obj" || kind == "glb");
    let models: Vec<_> = files.map(|file| file.unwrap().path()).filter(is_model).collect();
    assert!(models.len() >= 8);
    for model in models {
        let up = if model.ends_with("viking_room.obj") { "z" } else { "y" };
        let drawn = picture(&model, &format!("--size 160x120 --background none --up {up}"));
        let covered = share(&drawn, |_, _, pixel| pixel[3] > 0);
        let lit = share(&drawn, |_, _, pixel| pixel[3] > 0 && pixel.0[..3].iter().any(|&c| c > 24));
        assert!(covered > 0.1 && lit > covered / 2.0, "{}: {covered}, {lit}", model.display());
    }
}
