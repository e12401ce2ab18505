//! The per-pixel styles, against their formulas as worked out here by casting rays.

mod formulas;
mod fractal;
mod hull;
mod light_model;
mod programs;
mod shadows;
#[cfg(target_os = "linux")]
mod small_cards;

use std::f32::consts::{PI, TAU};

use image::RgbaImage;
use inkstage::backend::{Api, Device};
use inkstage::context::Context;
use inkstage::glam::{IVec2, UVec2, Vec2, Vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Light, Material, Model, Part, Scene, Up};
use inkstage::style::{Choices, Style};

use crate::shapes::{ball, cube, painted, rectangles};

const BASE: Vec3 = Vec3::new(0.6, 0.45, 0.3);
const BACKGROUND: Vec3 = Vec3::new(0.0, 0.0, 1.0);

fn device(api: Api, size: UVec2) -> Device {
    let context = Context::offscreen(Some(api), size.x, size.y);
    context.unwrap_or_else(|error| panic!("{error}")).device().unwrap()
}

fn choose(style: Style, settings: &[(&str, &str)]) -> Choices {
    settings.iter().fold(Choices::default().style(style), |all, (key, value)| all.set(key, value))
}

/// A light as `--light` makes it.
fn shadowless(toward: Vec3) -> Light {
    let mut light = Light::directional(toward);
    light.shadow = false;
    light
}

/// With no ambient light or automatic exposure.
fn lit(parts: Vec<Part>, lights: &[Light]) -> Set {
    let mut scene = Scene::new(Model::new(parts));
    (scene.lights, scene.ambient) = (lights.to_vec(), Some(Vec3::ZERO));
    Set::direct(scene)
}

/// A camera that looks at the origin, and the size of its picture. Pixels count from the lower left.
#[derive(Clone, Copy)]
struct Lens {
    eye: Vec3,
    size: UVec2,
}

impl Lens {
    fn square(eye: Vec3, side: u32) -> Self {
        Self { eye, size: UVec2::splat(side) }
    }

    /// To the right, up, and back.
    fn axes(self) -> [Vec3; 3] {
        let back = self.eye.normalize();
        let right = Vec3::Y.cross(back).normalize();
        [right, back.cross(right), back]
    }

    /// How many pixels a unit covers at a depth of 1.
    fn focal(self) -> f32 {
        0.5 * self.size.y as f32 / (0.5 * Camera::DEFAULT_FOV).to_radians().tan()
    }

    fn ray(self, pixel: IVec2) -> Vec3 {
        let [right, up, back] = self.axes();
        let place = pixel.as_vec2() + 0.5 - 0.5 * self.size.as_vec2();
        (place.x * right + place.y * up - self.focal() * back).normalize()
    }

    fn pixels(self) -> impl Iterator<Item = IVec2> {
        let size = self.size.as_ivec2();
        (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y)))
    }

    fn shoot(self, device: &mut Device, renderer: &mut Renderer) -> RgbaImage {
        renderer.set_background(Some(BACKGROUND));
        let view = View::new(Camera::new(self.eye, Vec3::ZERO), Up::Y);
        renderer.picture(device, &view, self.size.x, self.size.y).unwrap()
    }

    fn picture(self, device: &mut Device, set: &Set, choices: &Choices) -> RgbaImage {
        let mut renderer = Renderer::new(device, set, choices).unwrap();
        self.shoot(device, &mut renderer)
    }
}

fn color_at(picture: &RgbaImage, pixel: IVec2) -> Vec3 {
    let [r, g, b, _] = picture[(pixel.x as u32, picture.height() - 1 - pixel.y as u32)].0;
    Vec3::new(r.into(), g.into(), b.into()) / 255.0
}

/// In 255ths.
fn gap(a: Vec3, b: Vec3) -> f32 {
    255.0 * (a.saturate() - b.saturate()).abs().max_element()
}

/// Asserts that 95% of the pixels that `formula` has a colour for are within 4/255 of it, and that
/// the rest lie within `reach` pixels of an edge.
#[track_caller]
fn assert_follows(
    name: &str,
    lens: Lens,
    picture: &RgbaImage,
    reach: i32,
    formula: impl Fn(IVec2) -> Option<Vec3>,
) {
    let (mut count, mut off) = (0, 0);
    for (pixel, expected) in lens.pixels().filter_map(|pixel| Some((pixel, formula(pixel)?))) {
        count += 1;
        let found = color_at(picture, pixel);
        if gap(found, expected) > 4.0 {
            off += 1;
            let mut around =
                (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| IVec2::new(x, y)));
            let on_edge = around
                .any(|step| formula(pixel + step).is_none_or(|other| gap(other, expected) > 4.0));
            assert!(on_edge, "{name}: {found} at {pixel}, not {expected}, and no edge is near");
        }
    }
    println!(
        "{name}: {:.2}% of pixels are within 4/255",
        100.0 - 100.0 * off as f32 / count as f32
    );
    assert!(count > 1000 && 20 * off <= count, "{name}: {off} of {count} pixels are off");
}
