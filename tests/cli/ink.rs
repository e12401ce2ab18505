//! The threshold and the screens, seen from outside the program.

use image::{GrayImage, Luma};

use crate::program::{Desk, grey, light};

/// The square fills the picture, one texel of a 256-texel screen to a pixel.
const FILLING: &str = "square.obj --size 256x256 --eye 0,0,1 --target 0,0,0 --fov 90";

fn desk_with_ramp() -> Desk {
    let desk = Desk::new();
    GrayImage::from_fn(256, 256, |x, _| Luma([x as u8])).save(desk.path("ramp.png")).unwrap();
    desk
}

#[test]
fn gem_follows_its_formula_on_every_route() {
    let desk = desk_with_ramp();
    let routes = [
        "--backend combiner",
        "--backend glsl",
        "--gl core",
        #[cfg(target_os = "linux")]
        "--gl es",
        "--set channel=alpha",
    ];
    for (route, cosine) in
        routes.iter().flat_map(|route| [0.13, 0.5, 0.82].map(|cosine| (route, cosine)))
    {
        let picture = desk
            .render(&format!("{FILLING} --style gem --screen ramp.png {} {route}", light(cosine)));
        let gap = |(x, _, pixel): (u32, u32, &image::Rgba<u8>)| {
            let expected = 1.0 - (4.0 * ((1.0 - f64::from(x) / 255.0) - cosine)).clamp(0.0, 1.0);
            (f64::from(pixel[0]) - 255.0 * expected).abs()
        };
        let worst = picture.enumerate_pixels().map(gap).fold(0.0, f64::max);
        println!("{route} at {cosine}: {worst:.2}/255");
        assert!(worst <= 2.0, "{route} at {cosine} is off by {worst}/255");
    }
}

#[test]
fn sharp_threshold_is_paper_just_where_the_screen_exceeds_the_dark() {
    let desk = desk_with_ramp();
    for route in ["--backend combiner", "--gl core", "--card tnt2", "--card gdi"] {
        let flags = format!(
            "{FILLING} --style gem --screen ramp.png --set threshold=sharp {} {route}",
            light(0.4)
        );
        let picture = desk.render(&flags);
        // 1 - I is 153/255.
        let row: Vec<u8> = (0..256).map(|x| picture[(x, 128)][0]).collect();
        assert_eq!(row, [[0; 154].as_slice(), &[255; 102]].concat(), "{route}");
    }
}

#[test]
fn ink_and_paper_take_their_colours() {
    let desk = desk_with_ramp();
    for style in
        ["gem --screen ramp.png", "gem --screen ramp.png --set channel=alpha", "ink", "comic"]
    {
        let flags =
            format!("{FILLING} --style {style} --set ink=203040 --set paper=f0e0c0 {}", light(0.4));
        let picture = desk.render(&flags);
        for color in [[0x20, 0x30, 0x40, 255], [0xf0, 0xe0, 0xc0, 255]] {
            assert!(
                picture.pixels().filter(|pixel| pixel.0 == color).count() > 3000,
                "{style}: {color:x?}"
            );
        }
    }
}

fn correlation(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let count = pairs.clone().count() as f64;
    let mean = |of: &dyn Fn((f64, f64)) -> f64| pairs.clone().map(of).sum::<f64>() / count;
    let (a, b) = (mean(&|pair| pair.0), mean(&|pair| pair.1));
    let spreads = mean(&|pair| (pair.0 - a).powi(2)) * mean(&|pair| (pair.1 - b).powi(2));
    mean(&|pair| (pair.0 - a) * (pair.1 - b)) / spreads.sqrt()
}

/// How alike two pictures of the square are once a slide of the camera by 13 and 5 pixels is undone.
fn likeness_after_a_slide(desk: &Desk, flags: &str) -> f64 {
    // The picture is 200 pixels and one unit wide.
    let from = |x: f64, y: f64| {
        let camera = format!("--size 200x200 --fov 90 --eye {x},{y},0.5 --target {x},{y},0");
        grey(desk.render(&format!("square.obj {camera} {flags}")))
    };
    let (first, second) = (from(0.0, 0.0), from(13.0 / 200.0, 5.0 / 200.0));
    let places = (0..187).flat_map(|x| (5..200).map(move |y| (x, y)));
    correlation(places.map(|(x, y)| (first[(x + 13, y - 5)][0].into(), second[(x, y)][0].into())))
}

#[test]
fn strokes_slide_with_the_wall() {
    let desk = Desk::new();
    for style in ["gem", "ink", "woodcut"] {
        for flags in [light(0.5), format!("{} --gl core", light(0.5)), "--set exposure=0.7".into()]
        {
            let likeness = likeness_after_a_slide(&desk, &format!("--style {style} {flags}"));
            println!("{style} {flags}: {likeness:.4}");
            assert!(likeness >= 0.98, "{style} {flags}: {likeness}");
        }
    }
    let swimming = likeness_after_a_slide(&desk, &format!("--shower-door {}", light(0.5)));
    assert!(swimming < 0.9, "a screen on the window still correlates by {swimming}");
}

#[test]
fn contrast_scales_the_tone_about_one_half() {
    let picture = Desk::new().render(&format!("{FILLING} --set contrast=2 {}", light(0.35)));
    let tone = mean(picture);
    assert!((tone - 0.2).abs() < 0.04, "{tone}");
}

#[test]
fn strokes_are_level_on_a_wall_until_they_are_turned() {
    let desk = Desk::new();
    desk.ok("screen hatching --seed 2 -o mine.png");
    for (screen, angle) in [("hatching", 0), ("mine.png", 0), ("hatching", 90), ("mine.png", 90)] {
        let picture = grey(
            desk.render(&format!("{FILLING} --screen {screen} --set angle={angle} {}", light(0.6))),
        );
        let change = |(dx, dy): (u32, u32)| -> u32 {
            let places = (0..255).flat_map(|x| (0..255).map(move |y| (x, y)));
            places
                .map(|(x, y)| u32::from(picture[(x, y)][0].abs_diff(picture[(x + dx, y + dy)][0])))
                .sum()
        };
        let [along, across] =
            if angle == 0 { [(1, 0), (0, 1)] } else { [(0, 1), (1, 0)] }.map(change);
        assert!(across > along * 3 / 2, "{screen} at {angle}");
    }
}

#[test]
fn a_pole_thinner_than_a_pixel_is_still_a_line() {
    let desk = Desk::new();
    let corners = "v 0 0 0\nv .02 0 0\nv 0 0 .02\nv 0 10 0\nv .02 10 0\nv 0 10 .02\n";
    desk.write("pole.obj", format!("{corners}f 1 4 5 2\nf 2 5 6 3\nf 3 6 4 1\n"));
    let picture = grey(desk.render("pole.obj --size 200x200"));
    assert!((20..180).all(|y| (0..200).any(|x| picture[(x, y)][0] < 128)));
}

#[test]
fn a_hull_keeps_its_width_in_a_wide_view() {
    let desk = Desk::new();
    let corners = (0..8).map(|bits| format!("v {} {} {}\n", bits & 1, bits >> 1 & 1, bits >> 2));
    let faces = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
    desk.write("cube.obj", String::from_iter(corners) + faces);
    let flags = "cube.obj --style cel --eye .5,.5,1.7 --target .5,.5,0 --fov 100 --outline 8 --size 300x300";
    let picture = grey(desk.render(flags));
    let width = (0..150).filter(|&x| picture[(x, 150)][0] == 0).count();
    assert!((7..=9).contains(&width), "{width}");
}

fn mean(picture: image::RgbaImage) -> f64 {
    let picture = grey(picture);
    picture.iter().map(|&value| f64::from(value)).sum::<f64>() / picture.len() as f64 / 255.0
}

#[test]
fn automatic_exposure_gives_the_sharp_threshold_the_tone_of_the_smooth() {
    let desk = desk_with_ramp();
    let [smooth, sharp] = ["smooth", "sharp"].map(|threshold| {
        let look = format!("--style gem --screen ramp.png --set threshold={threshold}");
        mean(desk.render(&format!("{FILLING} {look} --exposure 0.75")))
    });
    assert!((0.2..0.8).contains(&smooth) && (smooth - sharp).abs() < 0.02, "{smooth}, {sharp}");
}

#[test]
fn gem_takes_stripes_in_place_of_a_white_texture() {
    let desk = Desk::new();
    let flags = format!("{FILLING} --style gem");
    let untextured = desk.render(&flags);
    GrayImage::from_pixel(1, 1, Luma([255])).save(desk.path("white.png")).unwrap();
    desk.write("white.mtl", "newmtl white\nmap_Kd white.png\n");
    let square = std::fs::read_to_string(desk.path("square.obj")).unwrap();
    desk.write("square.obj", format!("mtllib white.mtl\nusemtl white\n{square}"));
    assert!(desk.render(&flags) == untextured && mean(untextured) < 0.95);
}

#[test]
fn exposure_dims_every_style() {
    let desk = Desk::new();
    for style in ["plain", "ink", "cel", "cel --backend combiner", "toon", "fractal"] {
        let [whole, dimmed] =
            ["1", "0.2"].map(|factor| {
                mean(desk.render(&format!(
                    "{FILLING} --style {style} {} --exposure {factor}",
                    light(0.9)
                )))
            });
        assert!(dimmed < whole - 0.1, "{style}: {dimmed} and {whole}");
    }
}

fn level(settings: &str) -> String {
    format!("version = 1\n[[model]]\nfile = 'square.obj'\n[settings]\n{settings}\n")
}

#[test]
fn one_light_sets_aside_the_exposure_of_the_level() {
    let desk = Desk::new();
    desk.write("a.toml", level("exposure = 0.5\nplain.exposure = 0.25"));
    let flags = FILLING.replace("square.obj", "a.toml --style plain");
    assert!((mean(desk.render(&format!("{flags} {}", light(0.6)))) - 0.6).abs() < 0.004);
}

#[test]
fn key_for_one_style_wins_wherever_it_stands() {
    let desk = Desk::new();
    let pictures =
        ["spacing = 4", "ink.spacing = 4\nspacing = 16", "spacing = 16\n'ink.spacing' = 4"].map(
            |settings| {
                desk.write("a.toml", level(settings));
                desk.render(&format!("a.toml --size 64x64 {}", light(0.5)))
            },
        );
    assert!(pictures[0] == pictures[1] && pictures[0] == pictures[2]);
}

#[test]
fn misplaced_keys_are_told_where_they_belong() {
    let desk = Desk::new();
    for (settings, hint) in [
        ("ink = 'ff0000'\nink.spacing = 4", "\"ink.spacing\" = 4"),
        ("ink.spacing = 4\nink = 'ff0000'", "\"ink.spacing\" = 4"),
        ("outline = 3", "above the first [table]"),
        ("[material.default]\nexposure = 0.6", "goes in `settings`"),
    ] {
        desk.write("a.toml", level(settings));
        let refusal = desk.refusal("render a.toml -o out.png");
        assert!(refusal.contains(hint), "{refusal}");
    }
}

#[test]
fn a_level_gives_each_style_its_own_outline() {
    let desk = Desk::new();
    let with = |outline: &str| desk.write("a.toml", format!("{outline}\n{}", level("")));
    with("outline = { toon = 3, ink = 0 }");
    for (style, width) in [("toon", 3.0), ("ink", 0.0), ("woodcut", 2.5), ("dots", 0.0)] {
        let flags = format!("--size 64x64 --style {style}");
        assert!(
            desk.render(&format!("a.toml {flags}"))
                == desk.render(&format!("square.obj {flags} --outline {width}")),
            "{style}"
        );
    }
    desk.ok("convert a.toml -o again");
    assert!(
        std::fs::read_to_string(desk.path("again/level.toml"))
            .unwrap()
            .contains("outline.toon = 3.0")
    );
    for (outline, hint) in [("outline.tone = 1", "`toon`"), ("outline.toon = -1", "a.toml:1")] {
        with(outline);
        let refusal = desk.refusal("render a.toml -o out.png");
        assert!(refusal.contains(hint) && refusal.contains("a.toml:1"), "{refusal}");
    }
}
