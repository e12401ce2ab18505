//! The look, pinned by small pictures. They guard against change, and prove no picture right.

mod compare;

use std::path::Path;
use std::sync::LazyLock;

use image::{Rgba, RgbaImage};
use inkstage::backend::{Api, Backend, Device};
use inkstage::glam::Vec3;
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Alpha, Camera, Light, LightKind, Model, Part, Scene, Texture};
use inkstage::style::{Choices, Style};

use crate::chapel::CHAPEL;
use crate::rig;
use crate::shapes::{ball, cube, painted, rectangles, torus};

const SIZE: (u32, u32) = (384, 216);

static STILL_LIFE: LazyLock<Set> = LazyLock::new(|| {
    let level = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/still-life/still-life.toml");
    Set::baked(Scene::load(level).unwrap(), |_| ())
});

fn device(backend: Backend) -> Device {
    rig::device((Api::Compatibility, backend), SIZE.0)
}

fn draw(device: &mut Device, set: &Set, camera: Camera, choices: &Choices) -> RgbaImage {
    let mut renderer = Renderer::new(device, set, choices).unwrap();
    renderer.picture(device, &View::new(camera, set.up()), SIZE.0, SIZE.1).unwrap()
}

fn still_life(device: &mut Device, choices: &Choices) -> RgbaImage {
    draw(device, &STILL_LIFE, STILL_LIFE.scene().camera.unwrap(), choices)
}

fn in_style(style: Style) -> Choices {
    Choices::default().style(style)
}

#[test]
fn every_style_on_the_still_life() {
    let mut device = device(Backend::Auto);
    compare::assert_match(
        (Style::ALL.iter()).map(|&style| {
            (format!("still-life-{style}"), still_life(&mut device, &in_style(style)))
        }),
    );
}

#[test]
fn every_likeness_on_the_still_life() {
    let mut device = device(Backend::Combiner);
    let styles = Style::ALL.iter().filter(|style| style.is_per_pixel() && !style.needs_shaders());
    compare::assert_match(styles.map(|&style| {
        (format!("still-life-{style}-likeness"), still_life(&mut device, &in_style(style)))
    }));
}

#[test]
fn the_chapel_from_three_places() {
    let mut device = device(Backend::Auto);
    let keys = CHAPEL.scene().tour.keys();
    let views = [
        ("nave", 0, Style::INK),
        ("altar", 3, Style::INK),
        ("sacristy", 8, Style::INK),
        ("nave", 0, Style::GEM),
        ("nave", 0, Style::WOODCUT),
        ("altar", 3, Style::COMIC),
        ("nave", 0, Style::TOON),
        ("nave", 0, Style::DOTS),
        ("altar", 3, Style::HALFTONE),
        ("altar", 3, Style::FRACTAL),
    ];
    compare::assert_match(views.map(|(place, key, style)| {
        let picture = draw(&mut device, &CHAPEL, keys[key].0, &in_style(style));
        (format!("chapel-{place}-{style}"), picture)
    }));
}

fn floor() -> Part {
    painted(rectangles(&[[-Vec3::Y, 2.5 * Vec3::X, -2.5 * Vec3::Z]]), Vec3::splat(0.9))
}

fn textured(mut part: Part, alpha: Alpha, texel: impl Fn(u32, u32) -> [u8; 4]) -> Part {
    let image = RgbaImage::from_fn(64, 64, |x, y| Rgba(texel(x, y)));
    (part.material.texture, part.material.alpha) = (Some(Texture::new(image)), alpha);
    part
}

/// A block of bricks, a lattice with holes, and a pane of glass.
fn materials() -> Scene {
    let bricks = |x: u32, y: u32| match y % 16 < 2 || (x + y / 16 * 16) % 32 < 2 {
        true => [60, 50, 45, 255],
        false => [190, 110, 80, 255],
    };
    let lattice = |x: u32, y: u32| [120, 150, 90, 255 * u8::from(x % 16 < 5 || y % 16 < 5)];
    let pane = |middle| painted(rectangles(&[[middle, 0.7 * Vec3::X, Vec3::Y]]), Vec3::ONE);
    let block = painted(cube(Vec3::new(-1.2, 0.0, -0.5), 1.0), Vec3::ONE);
    Scene::new(Model::new(vec![
        floor(),
        textured(block, Alpha::Opaque, bricks),
        textured(pane(Vec3::new(1.0, 0.0, -1.0)), Alpha::CutOut(0.5), lattice),
        textured(pane(Vec3::new(1.5, 0.0, 1.0)), Alpha::Blend, |_, _| [90, 140, 220, 100]),
    ]))
}

fn spot_lit_ball() -> Scene {
    let position = Vec3::new(-2.0, 4.0, 1.5);
    let mut spot =
        Light::new(LightKind::Spot { position, direction: -position.normalize(), angle: 24.0 });
    spot.radius = 6.0;
    let mut scene = Scene::new(Model::new(vec![floor(), painted(ball(), Vec3::splat(0.8))]));
    scene.lights = vec![spot];
    scene
}

#[test]
fn generated_shapes() {
    let mut device = device(Backend::Auto);
    let scenes: [(&str, Scene, &[Style]); 3] = [
        ("torus", Scene::new(Model::new(vec![painted(torus(), Vec3::ONE)])), &[Style::WOODCUT]),
        ("materials", materials(), &[Style::PLAIN, Style::INK]),
        ("spot-light", spot_lit_ball(), &[Style::INK, Style::TOON]),
    ];
    let mut pictures = Vec::new();
    for (name, scene, styles) in scenes {
        let camera = scene.framing(SIZE.0 as f32 / SIZE.1 as f32, Camera::DEFAULT_FOV);
        let set = Set::baked(scene, |_| ());
        pictures.extend(styles.iter().map(|&style| {
            (format!("{name}-{style}"), draw(&mut device, &set, camera, &in_style(style)))
        }));
    }
    compare::assert_match(pictures);
}

#[test]
fn a_small_retune_is_not_taken_for_rounding() {
    let mut device = device(Backend::Auto);
    for (style, key, value) in [
        (Style::INK, "spacing", 7.0),
        (Style::INK, "exposure", 1.03),
        (Style::WOODCUT, "exposure", 0.97),
        (Style::WOODCUT, "contrast", 1.15),
        (Style::PLAIN, "exposure", 0.98),
        (Style::GEM, "tiling", 1.01),
    ] {
        let expected = still_life(&mut device, &in_style(style));
        let retuned = still_life(&mut device, &in_style(style).set(key, value));
        assert!(compare::mismatch(&expected, &retuned).is_some(), "{style} with {key} = {value}");
    }
}
