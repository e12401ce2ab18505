//! Quake III maps from the command line: a generated one, and OpenArena's.

use image::RgbaImage;

use crate::files::share;
use crate::map_writer::{archive, court_files};
use crate::program::{Desk, alike};

const GL_1_1: [(&str, &str); 2] =
    [("MESA_GL_VERSION_OVERRIDE", "1.1"), ("MESA_EXTENSION_MAX_YEAR", "1997")];
const SMALL: &str = "--size 320x180";

impl Desk {
    fn with_court() -> Self {
        let desk = Self::new();
        desk.write("court.pk3", archive(&court_files()));
        desk
    }
}

/// The mean darkness, and the share of pixels from 0.25 to 0.75.
fn ink_and_grey(picture: &RgbaImage) -> (f32, f32) {
    let sum: u64 = picture.pixels().map(|pixel| u64::from(255 - pixel[0])).sum();
    (
        sum as f32 / 255.0 / picture.pixels().len() as f32,
        share(picture, |_, _, pixel| (64..192).contains(&pixel[0])),
    )
}

#[test]
fn plain_shows_the_games_colours_and_ink_has_a_sky_of_paper() {
    let desk = Desk::with_court();
    let plain = desk.render(&format!("court.pk3 --style plain {SMALL}"));
    // The floor's texture, under four times its light of 40.
    let floor = [200.0, 160.0, 120.0].map(|value: f32| value * 160.0 / 255.0);
    assert!(
        (0..3).all(|at| (f32::from(plain[(160, 175)][at]) - floor[at]).abs() <= 1.5),
        "{:?}",
        plain[(160, 175)]
    );
    assert_eq!(plain[(160, 4)].0, [60, 90, 220, 255]);
    for style in ["ink", "woodcut", "gem"] {
        let picture = desk.render(&format!("court.pk3 --style {style} {SMALL}"));
        assert!((120..200).all(|x| (0..30).all(|y| picture[(x, y)][0] == 255)), "{style}");
    }
    let (ink, grey) = ink_and_grey(&desk.render("court.pk3"));
    assert!((0.12..=0.55).contains(&ink) && grey <= 0.25, "{ink} and {grey}");
}

#[test]
fn back_ends_agree_and_the_least_cards_draw_a_map() {
    let mut desk = Desk::with_court();
    for style in ["plain", "gem", "ink", "comic"] {
        for card in ["", "--card geforce2"] {
            desk.ok(&format!("compare court.pk3 --style {style} {SMALL} {card}"));
        }
    }
    let styles = ["plain", "ink"].map(|style| format!("court.pk3 --style {style} {SMALL}"));
    let modern = styles.clone().map(|flags| desk.render(&flags));
    desk.environment = GL_1_1.map(|(key, value)| (key, value.into())).into();
    for (flags, modern) in styles.iter().zip(modern) {
        let [old, modern] = [desk.render(flags), modern].map(|picture| ink_and_grey(&picture).0);
        assert!((old - modern).abs() < 0.02, "{flags}: {old} and {modern}");
    }
}

#[test]
fn a_camera_is_chosen_by_number_or_name() {
    let desk = Desk::with_court();
    let from = |camera: &str| desk.render(&format!("court.pk3 --style plain {SMALL} {camera}"));
    assert!(from("--camera 0") == from("") && from("--camera spawn-1") == from("--camera 1"));
    assert!(alike(&from("--camera 1"), &from("--eye 0,200,50 --target 0,0,50")));
    assert!(from("--camera auto") != from(""));
    assert!(
        desk.refusal("render court.pk3 --camera 2 -o out.png")
            .contains("auto, 0 (spawn-0), 1 (spawn-1)")
    );
}

#[test]
fn a_converted_map_stands_alone_and_has_stroke_layers() {
    let desk = Desk::with_court();
    let styles = ["ink", "plain"].map(|style| format!("--style {style} {SMALL}"));
    let before = styles.clone().map(|flags| desk.render(&format!("court.pk3 {flags}")));
    desk.ok("convert . --map court -o level");
    std::fs::remove_file(desk.path("court.pk3")).unwrap();
    for (flags, before) in styles.iter().zip(before) {
        assert!(desk.render(&format!("level/level.toml {flags}")) == before, "{flags}");
    }
    assert!(desk.path("level/strokes/court-BRICK-0-outlines.png").exists());
}

#[test]
fn a_bad_map_ends_with_its_cause_and_no_picture() {
    let desk = Desk::with_court();
    desk.write("cut.bsp", &court_files()[0].1[..5000]);
    assert!(desk.refusal("render cut.bsp -o out.png").contains("cut.bsp: the map is cut off"));
    assert!(desk.refusal("render square.obj --map court -o out.png").contains("no maps"));
    assert!(!desk.path("out.png").exists());
}

/// These take minutes, so .ci/maps runs them and .ci/run does not.
mod openarena {
    use super::*;

    const GAME: &str = "/usr/share/games/openarena/baseoa";

    fn maps(desk: &Desk) -> Vec<String> {
        let refusal = desk.refusal(&format!("render {GAME} -o out.png"));
        let list = refusal.rsplit_once(": ").filter(|_| refusal.contains("72 maps"));
        list.expect("install the package openarena")
            .1
            .trim()
            .split(", ")
            .map(String::from)
            .collect()
    }

    #[test]
    #[ignore = "needs the package openarena"]
    fn every_map_is_a_drawing_of_ink_and_paper() {
        let desk = Desk::new();
        let mut faults = Vec::new();
        for map in maps(&desk) {
            let (ink, grey) = ink_and_grey(&desk.render(&format!("{GAME} --map {map}")));
            println!("{map}: {:.1}% ink, {:.1}% grey", 100.0 * ink, 100.0 * grey);
            faults.extend((!(0.12..=0.55).contains(&ink) || grey > 0.25).then_some(map));
        }
        assert!(faults.is_empty(), "{faults:?}");
    }

    #[test]
    #[ignore = "needs the package openarena"]
    fn back_ends_agree_and_gl_1_1_draws_three_maps() {
        for map in ["aggressor", "oa_dm4", "ce1m7"] {
            let (mut desk, scene) = (Desk::new(), format!("{GAME} --map {map}"));
            for flags in ["--style plain", "--style ink", "--style ink --card geforce2"] {
                println!("{map} {flags}: {}", desk.ok(&format!("compare {scene} {flags}")).trim());
            }
            let modern = ink_and_grey(&desk.render(&scene)).0;
            desk.environment = GL_1_1.map(|(key, value)| (key, value.into())).into();
            let old = ink_and_grey(&desk.render(&scene)).0;
            assert!((old - modern).abs() < 0.02, "{map}: {old} and {modern}");
        }
    }
}
