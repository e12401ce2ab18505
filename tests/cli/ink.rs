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
    let routes =
        ["--backend combiner", "--backend glsl", "--gl core", "--gl es", "--set channel=alpha"];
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
