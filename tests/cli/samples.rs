//! `--samples`: the antialiasing of edges.

use std::f64::consts::{PI, TAU};

use image::RgbaImage;

use crate::program::Desk;

fn desk_with_ball() -> Desk {
    let (desk, (around, rings)) = (Desk::new(), (64, 32));
    let points = (0..around * (rings + 1)).map(|at| {
        let (turn, down) = (
            TAU * f64::from(at % around) / f64::from(around),
            PI * f64::from(at / around) / f64::from(rings),
        );
        format!("v {} {} {}\n", down.sin() * turn.cos(), down.cos(), down.sin() * turn.sin())
    });
    let faces = (0..around * rings).map(|at| {
        let (a, b) = (at + 1, at - at % around + (at + 1) % around + 1);
        format!("f {a} {b} {} {}\n", b + around, a + around)
    });
    desk.write("ball.obj", String::from_iter(points.chain(faces)));
    desk
}

/// Of the pixels that the ball touches beside one that it does not, the share that it covers only in part.
fn soft_share(picture: &RgbaImage) -> f64 {
    let alpha = |x: u32, y: u32| picture[(x, y)][3];
    let inner = 1..picture.width() - 1;
    let places = inner.clone().flat_map(|x| inner.clone().map(move |y| (x, y)));
    let is_rim = |&(x, y): &(u32, u32)| {
        alpha(x, y) > 0
            && [alpha(x - 1, y), alpha(x + 1, y), alpha(x, y - 1), alpha(x, y + 1)].contains(&0)
    };
    let rim = Vec::from_iter(places.filter(is_rim));
    assert!(rim.len() > 500);
    rim.iter().filter(|&&(x, y)| alpha(x, y) < 255).count() as f64 / rim.len() as f64
}

const BALL: &str = "ball.obj --size 300x300 --background none";

#[test]
fn styles_with_no_lines_are_antialiased_by_default() {
    let desk = desk_with_ball();
    for flags in [
        "toon",
        "toon --gl core",
        #[cfg(target_os = "linux")]
        "toon --gl es",
        "toon --samples 16",
        "plain",
        "cel",
        "halftone",
        "toon --tile 64",
    ] {
        let share = soft_share(&desk.render(&format!("{BALL} --style {flags}")));
        println!("{flags}: {:.1}% of the rim", 100.0 * share);
        assert!(share >= 0.9, "{flags}");
    }
    for flags in ["gem", "ink --outline 0", "toon --samples 4"] {
        assert!(soft_share(&desk.render(&format!("{BALL} --style {flags}"))) > 0.7, "{flags}");
    }
}

#[test]
fn one_sample_or_a_card_turns_it_off() {
    let desk = desk_with_ball();
    for flags in ["toon --samples 1", "plain --card geforce2"] {
        assert_eq!(soft_share(&desk.render(&format!("{BALL} --style {flags}"))), 0.0, "{flags}");
    }
    assert!(desk.render(BALL) == desk.render(&format!("{BALL} --samples 1")));
    assert!(desk.refusal("render ball.obj --samples 0 -o out.png").contains("--samples"));
}
