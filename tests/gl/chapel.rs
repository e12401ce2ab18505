//! The demo level on both back ends, on every driver, under every card, and in tiles.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use image::RgbaImage;
use inkstage::backend::{Api, Backend, Card, Device, Rect};
use inkstage::context::Context;
use inkstage::render::{Difference, Renderer, Set, View};
use inkstage::scene::Scene;
use inkstage::style::{Choices, Style};

use crate::drivers::{self, Driver};
use crate::heap::ALLOCATIONS;
use crate::{calls, rig};

const STYLES: [Style; 3] = [Style::PLAIN, Style::GEM, Style::INK];
const SIZE: (u32, u32) = (640, 360);

pub static CHAPEL: LazyLock<Set> = LazyLock::new(|| {
    let level = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/chapel/chapel.toml");
    Set::baked(Scene::load(level).unwrap(), |_| ())
});

fn renderer(device: &Device, style: Style) -> Renderer {
    Renderer::new(device, &CHAPEL, &Choices::default().style(style)).unwrap()
}

fn picture(device: &mut Device, renderer: &mut Renderer, seconds: f32) -> RgbaImage {
    let view = View::new(CHAPEL.scene().tour.camera_at(seconds).unwrap(), CHAPEL.up()).at(seconds);
    renderer.picture(device, &view, SIZE.0, SIZE.1).unwrap()
}

fn opening(device: &mut Device, style: Style) -> RgbaImage {
    let mut renderer = renderer(device, style);
    picture(device, &mut renderer, 0.0)
}

fn combiners() -> Device {
    rig::device((Api::Compatibility, Backend::Combiner), SIZE.0)
}

fn tone(picture: &RgbaImage) -> f64 {
    let sum: f64 =
        picture.pixels().flat_map(|pixel| &pixel.0[..3]).map(|&value| f64::from(value)).sum();
    sum / (3.0 * 255.0 * picture.pixels().len() as f64)
}

#[test]
fn back_ends_agree_at_six_points_of_the_tour() {
    let mut device = combiners();
    for style in STYLES {
        let mut renderer = renderer(&device, style);
        for seconds in (0..6).map(|point| point as f32 * CHAPEL.scene().tour.duration() / 6.0) {
            let [combiner, glsl] = [Backend::Combiner, Backend::Glsl].map(|backend| {
                device.set_backend(backend).unwrap();
                let picture = picture(&mut device, &mut renderer, seconds);
                assert_eq!(renderer.stats().backend(), backend);
                picture
            });
            let difference = Difference::between(&combiner, &glsl).unwrap();
            let (max, share) = (difference.max(), difference.share_over(2));
            println!(
                "{style} at {seconds:.0} s: largest {max}/255, {:.4}% over 2/255",
                100.0 * share
            );
            assert!(share <= 0.001 && (0.1..0.9).contains(&tone(&glsl)), "{style} at {seconds} s");
        }
    }
}

#[test]
fn sixteen_bits_of_depth_are_enough_at_six_points_of_the_tour() {
    let mut deep = combiners();
    let mut expected = renderer(&deep, Style::INK);
    for api in [Api::Compatibility, Api::Core] {
        let mut shallow = crate::shallow::device(api, glow::RGBA8, SIZE);
        let mut found = renderer(&shallow, Style::INK);
        for seconds in (0..6).map(|point| point as f32 * CHAPEL.scene().tour.duration() / 6.0) {
            let expected = picture(&mut deep, &mut expected, seconds);
            let found = picture(&mut shallow, &mut found, seconds);
            let share = Difference::between(&expected, &found).unwrap().share_over(8);
            println!("{api} at {seconds:.0} s: {:.3}% over 8/255", 100.0 * share);
            assert!(share <= 0.005, "{api} at {seconds} s");
        }
    }
}

#[test]
fn steady_frame_allocates_nothing_and_compiles_nothing() {
    let mut device = rig::device((Api::Compatibility, Backend::Combiner), 64);
    let view = View::new(CHAPEL.scene().camera.unwrap(), CHAPEL.up());
    for backend in [Backend::Combiner, Backend::Glsl] {
        device.set_backend(backend).unwrap();
        for style in STYLES {
            let mut renderer = renderer(&device, style);
            // The candles flicker, so each frame has new colours.
            let [first, _, steady] = [0.0, 0.1, 0.2].map(|seconds| {
                let (before, mut frame) = (ALLOCATIONS.get(), device.frame());
                renderer.draw(&mut frame, &view.at(seconds)).unwrap();
                (ALLOCATIONS.get() - before, frame.stats().compiled)
            });
            assert!(first.0 > 0);
            assert_eq!(steady, (0, 0), "{style} on {backend}");
        }
    }
}

#[test]
fn picture_that_fails_gives_back_the_viewport_and_the_scissor_box() {
    let mut renderer = renderer(&combiners(), Style::PLAIN);
    let mut other = combiners();
    let (mut frame, area) = (other.frame(), Rect::sized(20, 10));
    frame.set_viewport(area);
    let view = View::new(CHAPEL.scene().camera.unwrap(), CHAPEL.up());
    let error = renderer.picture_in(&mut frame, &view, 64, 64).unwrap_err();
    assert!(error.to_string().contains("another device"), "{error}");
    assert_eq!((frame.viewport(), frame.scissor()), (area, None));
}

#[test]
fn every_card_draws_it_with_legal_calls() {
    let mut device = combiners();
    let expected = STYLES.map(|style| opening(&mut device, style));
    drop(device);
    for &card in Card::ALL {
        let (watch, mut device) = calls::limited(card, SIZE.0);
        for (style, expected) in STYLES.into_iter().zip(&expected) {
            let mut renderer = renderer(&device, style);
            let found = picture(&mut device, &mut renderer, 0.0);
            watch.assert_legal();
            let (passes, share) = (
                renderer.stats().most_passes,
                Difference::between(expected, &found).unwrap().share_over(8),
            );
            println!("{style} on {card}: {passes} passes, {:.2}% over 8/255", 100.0 * share);
            // The Voodoo3's textures are smaller, so its strokes are others.
            assert!(share <= 0.02 || card == Card::Voodoo3, "{style} on {card}");
            assert!((tone(expected) - tone(&found)).abs() < 0.02, "{style} on {card}");
            assert!(passes == 1 || card != Card::GeForce2, "{style}");
        }
    }
}

/// Where a child process finds the combiners' pictures.
const EXPECTED: &str = "INKSTAGE_TEST_PICTURES";

#[test]
fn every_driver_draws_it() {
    let drivers: &[(Driver, Option<Api>)] = &[
        (drivers::LATEST, Some(Api::Core)),
        #[cfg(target_os = "linux")]
        (drivers::LATEST, Some(Api::Es)),
        (drivers::GL_2_1, None),
        (drivers::GL_1_3, None),
        (drivers::GL_1_2, None),
        (drivers::GL_1_1, None),
        #[cfg(target_os = "linux")]
        (drivers::ES_2_0, Some(Api::Es)),
        (drivers::INTERPRETER, None),
        #[cfg(target_os = "linux")]
        (drivers::ZINK, None),
    ];
    if let Ok(task) = std::env::var(EXPECTED) {
        let (index, folder) = task.split_once(' ').unwrap();
        return matches_the_combiners(
            drivers[index.parse::<usize>().unwrap()].1,
            Path::new(folder),
        );
    }
    let (folder, mut device) = (tempfile::tempdir().unwrap(), combiners());
    for style in STYLES {
        opening(&mut device, style).save(folder.path().join(format!("{style}.png"))).unwrap();
    }
    for (index, (driver, _)) in drivers.iter().enumerate() {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["chapel::every_driver_draws_it", "--exact", "--nocapture"])
            .envs(driver.1.iter().copied())
            .env(EXPECTED, format!("{index} {}", folder.path().display()))
            .output()
            .unwrap();
        let [out, errors] =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        out.lines()
            .filter(|line| line.contains("8/255"))
            .for_each(|line| println!("{}: {line}", driver.0));
        let hint = if driver.0 == "zink" { ", which needs Mesa's Vulkan drivers" } else { "" };
        assert!(
            output.status.success() && out.contains(" 1 passed"),
            "on {}{hint}:{out}{errors}",
            driver.0
        );
    }
}

fn matches_the_combiners(api: Option<Api>, folder: &Path) {
    let context = Context::offscreen(api, SIZE.0, SIZE.1).unwrap_or_else(|error| panic!("{error}"));
    let mut device = context.device().unwrap();
    for style in STYLES {
        let expected = image::open(folder.join(format!("{style}.png"))).unwrap().into_rgba8();
        let found = opening(&mut device, style);
        let (share, gap) = (
            Difference::between(&expected, &found).unwrap().share_over(8),
            tone(&found) - tone(&expected),
        );
        println!(
            "{style} on {}: {:.2}% over 8/255, tone {gap:+.4}",
            device.driver().version,
            100.0 * share
        );
        // softpipe filters its own way.
        assert!(
            gap.abs() < 0.02 && (share <= 0.02 || device.driver().renderer == "softpipe"),
            "{style}"
        );
    }
}
