//! Calibrated screens over a zoom, under trilinear filtering.

use glam::{Vec2, vec2};
use image::{Rgba, RgbaImage};
use inkstage::screen::{CalibratedScreen, Calibration, Error, Pattern, Screen};

fn drawing(width: u32, height: u32, inked: impl Fn(u32, u32) -> bool) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| Rgba([0, 0, 0, 255 * u8::from(inked(x, y))]))
}

fn layers() -> Screen {
    let layers = [
        drawing(240, 240, |_, y| y % 20 < 5),
        drawing(240, 240, |x, y| (x + y) % 30 < 7),
        drawing(240, 240, |x, y| (x + 240 - y) % 30 < 7),
    ];
    Screen::from_layers(&layers.each_ref()).unwrap()
}

fn calibrated(pattern: Pattern) -> CalibratedScreen {
    CalibratedScreen::from_pattern(pattern, 1, Calibration::default())
}

/// Every pattern, a black and white image and stroke layers, each with the tone error it is allowed.
fn screens() -> Vec<(&'static str, CalibratedScreen, f32)> {
    let allowed = |pattern| {
        if matches!(pattern, Pattern::Hatching | Pattern::Stripes) { 0.04 } else { 0.065 }
    };
    let image = Screen::from_image(&drawing(300, 180, |_, y| y % 20 < 5));
    let given = [("image", image), ("layers", layers())].map(|(name, screen)| {
        (name, CalibratedScreen::from_screen(&screen, Calibration::default()).unwrap(), 0.065)
    });
    Pattern::ALL
        .iter()
        .map(|&pattern| (pattern.name(), calibrated(pattern), allowed(pattern)))
        .chain(given)
        .collect()
}

/// 25 distances over a 64-fold zoom.
fn lods() -> impl Iterator<Item = f32> {
    (0..=24).map(|step| step as f32 / 4.0)
}

fn lights() -> impl Iterator<Item = f32> {
    (0..=32).map(|step| step as f32 / 32.0)
}

/// Points spread evenly over the texture, in step with no pattern.
fn points() -> impl Iterator<Item = Vec2> {
    (0..6000)
        .map(f64::from)
        .map(|n| vec2((n * 2f64.sqrt()).fract() as f32, (n * 3f64.sqrt()).fract() as f32))
}

fn thresholds(screen: &CalibratedScreen, lod: f32) -> Vec<f32> {
    points().map(|uv| screen.chain().sample(uv, lod)).collect()
}

fn pixels(thresholds: &[f32], light: f32) -> impl Iterator<Item = f32> {
    thresholds.iter().map(move |g| (4.0 * (light - g)).clamp(0.0, 1.0))
}

fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The largest of a measure over all distances and lights.
fn worst(screen: &CalibratedScreen, measure: impl Fn(&[f32], f32) -> f32) -> f32 {
    let at = |lod| {
        let thresholds = thresholds(screen, lod);
        lights().map(|light| measure(&thresholds, light)).fold(0.0, f32::max)
    };
    lods().map(at).fold(0.0, f32::max)
}

/// The mean distance in pixels between strokes across v, in half light.
fn spacing(screen: &CalibratedScreen, lod: f32) -> f32 {
    let pixel = vec2(0.0, lod.exp2() / screen.size() as f32);
    let inked = |uv| screen.shade(uv, lod, 0.5) < 0.5;
    2.0 / mean(points().map(|uv| f32::from(inked(uv) != inked(uv + pixel))))
}

#[test]
fn mean_brightness_is_the_light_at_every_distance() {
    for (name, screen, allowed) in screens() {
        let error = worst(&screen, |g, tone| (mean(pixels(g, screen.light(tone))) - tone).abs());
        println!("{name}: tone error {error:.3}");
        assert!(error <= allowed, "{name}");
    }
}

#[test]
fn hatching_and_stripes_stay_near_the_light_without_the_curve() {
    for pattern in [Pattern::Hatching, Pattern::Stripes] {
        let error = worst(&calibrated(pattern), |g, light| (mean(pixels(g, light)) - light).abs());
        println!("{pattern}: tone error without the curve {error:.3}");
        assert!(error <= 0.08, "{pattern}");
    }
}

#[test]
fn no_light_is_solid_black_and_full_light_clean_paper() {
    for (name, screen, _) in screens() {
        assert_eq!([0.0, 1.0].map(|tone| screen.light(tone)), [0.0, 1.0], "{name}");
        assert!(
            screen
                .chain()
                .levels()
                .iter()
                .all(|level| level.iter().all(|&g| f32::from(g) / 255.0 <= 0.75)),
            "{name}"
        );
    }
}

#[test]
fn under_a_third_of_the_pixels_are_mid_grey_in_any_light() {
    for (name, screen, _) in screens() {
        let grey = worst(&screen, |g, light| {
            mean(pixels(g, light).map(|pixel| f32::from((pixel - 0.5).abs() < 0.25)))
        });
        println!("{name}: grey {grey:.3}");
        assert!(grey <= 0.3, "{name}");
    }
}

#[test]
fn strokes_keep_their_spacing_over_a_zoom() {
    for (name, screen, _) in screens() {
        let spacings = lods().map(|lod| spacing(&screen, lod));
        let (least, most) =
            spacings.fold((f32::MAX, 0.0f32), |(least, most), s| (least.min(s), most.max(s)));
        println!("{name}: {least:.1} to {most:.1} pixels apart");
        assert!(most / least <= 2.2, "{name}");
    }
}

#[test]
fn strokes_are_about_as_far_apart_as_asked() {
    for (size, asked) in [(256, 5.0), (512, 8.0), (2048, 12.0), (1024, 30.0)] {
        let screen = CalibratedScreen::from_pattern(
            Pattern::Stripes,
            1,
            Calibration::new(size, asked).unwrap(),
        );
        let ratio = mean(lods().take(4).map(|lod| spacing(&screen, lod))) / asked;
        assert!((0.75..1.33).contains(&ratio), "{ratio} times {asked}");
    }
}

#[test]
fn strokes_fade_in_as_the_surface_comes_closer() {
    for (name, screen, _) in screens() {
        let step = |lod: f32| {
            let [here, farther] = [lod, lod + 1.02f32.log2()].map(|lod| thresholds(&screen, lod));
            mean(pixels(&here, 0.5).zip(pixels(&farther, 0.5)).map(|(a, b)| (a - b).abs()))
        };
        let change = lods().map(step).fold(0.0, f32::max);
        println!("{name}: change {change:.3}");
        assert!(change < 0.05, "{name}");
    }
}

#[test]
fn a_stroke_seen_from_afar_is_still_there_closer_up() {
    for pattern in [Pattern::Hatching, Pattern::Stripes] {
        let screen = calibrated(pattern);
        for lod in (0..6).map(|level| level as f32) {
            let strokes = points().filter(|&uv| screen.shade(uv, lod + 1.0, 0.8) < 0.5);
            let kept = mean(strokes.map(|uv| 1.0 - screen.shade(uv, lod, 0.5)));
            assert!(kept > 0.7, "{pattern} at {lod}: {kept}, where chance gives 0.5");
        }
    }
}

#[test]
fn full_levels_give_one_picture_at_twice_the_scale() {
    let screen = calibrated(Pattern::Hatching);
    assert_eq!((screen.full_levels(), screen.stroke_levels()), (3, 7));
    assert!(
        points()
            .all(|uv| (screen.shade(uv, 0.4, 0.5) - screen.shade(2.0 * uv, 1.4, 0.5)).abs() < 0.01)
    );
}

#[test]
fn kept_white_is_never_inked() {
    let screen =
        CalibratedScreen::from_screen(&layers(), Calibration::default().keeping_white()).unwrap();
    let paper = mean(pixels(&thresholds(&screen, 0.0), screen.light(0.0)));
    let drawn = mean(layers().image().iter().map(|&grey| f32::from(grey == 255)));
    // Scaling the drawing down blurs its strokes, which takes a little of the paper.
    assert!(paper > 0.5 * drawn && paper <= drawn, "{paper} of {drawn}");
    assert_eq!(screen.light(0.0), 0.25);
}

#[test]
fn any_size_spacing_and_image_gives_a_complete_chain() {
    let images = [
        drawing(1, 2, |_, y| y == 0),
        drawing(700, 3, |x, _| x % 2 == 0),
        drawing(200, 200, |x, y| x + y == 0),
        drawing(333, 517, |x, y| (x ^ y) % 2 == 0),
    ];
    for (size, spacing) in [(64, 3.0), (64, 64.0), (256, 7.0), (2048, 64.0)] {
        let calibration = Calibration::new(size, spacing).unwrap();
        let given = images.iter().map(|image| {
            CalibratedScreen::from_screen(&Screen::from_image(image), calibration).unwrap()
        });
        for screen in given.chain(Vec::from_iter(
            Pattern::ALL
                .iter()
                .map(|&pattern| CalibratedScreen::from_pattern(pattern, 2, calibration)),
        )) {
            let levels = screen.chain().levels();
            assert_eq!(levels.len() as u32, size.ilog2() + 1);
            assert_eq!(screen.chain().to_texture().levels().len(), levels.len());
            for (n, level) in levels.iter().enumerate() {
                assert_eq!(level.dimensions(), ((levels[0].width() >> n).max(1), size >> n));
            }
        }
    }
}

#[test]
fn bad_sizes_spacings_and_blank_images_are_refused() {
    assert_eq!(Calibration::new(300, 8.0), Err(Error::Size { size: 300, least: 64 }));
    assert!(matches!(Calibration::new(256, f32::NAN), Err(Error::Spacing(_))));
    for side in [0, 9] {
        let blank = Screen::from_image(&RgbaImage::new(side, side));
        assert_eq!(
            CalibratedScreen::from_screen(&blank, Calibration::default()).err(),
            Some(Error::Blank)
        );
    }
}

#[test]
fn a_preview_runs_from_white_to_black() {
    let preview = calibrated(Pattern::Hatching).preview(200, 100, 4, 1.25);
    assert!((0..100).all(|y| preview[(0, y)][0] == 255));
    assert_eq!((0..100).filter(|&y| preview[(199, y)][0] == 0).count(), 100 - 3 * 6);
}
