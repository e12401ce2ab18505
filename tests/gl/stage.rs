//! A small picture of some parts.

use inkstage::backend::Device;
use inkstage::glam::Vec3;
use inkstage::image::RgbaImage;
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Light, Model, Part, Scene};
use inkstage::style::{Choices, Style};

pub const SIDE: u32 = 96;
pub const MIDDLE: (u32, u32) = (SIDE / 2, SIDE / 2);

pub fn baked(parts: Vec<Part>) -> Set {
    Set::baked(Scene::new(Model::new(parts)), |_| ())
}

/// A set in which every surface has just its own colour.
pub fn evenly_lit(parts: Vec<Part>) -> Set {
    let (mut scene, mut dark) = (Scene::new(Model::new(parts)), Light::directional(Vec3::Z));
    dark.color = Vec3::ZERO;
    (scene.lights, scene.ambient) = (vec![dark], Some(Vec3::ONE));
    Set::direct(scene)
}

pub fn picture(device: &mut Device, set: &Set, style: Style, camera: Camera) -> RgbaImage {
    let mut renderer = Renderer::new(device, set, &Choices::default().style(style)).unwrap();
    renderer.picture(device, &View::new(camera, set.up()), SIDE, SIDE).unwrap()
}

pub fn from(eye: [f32; 3]) -> Camera {
    Camera::new(eye.into(), Vec3::ZERO)
}

#[track_caller]
pub fn assert_color(picture: &RgbaImage, at: (u32, u32), expected: Vec3) {
    let found = Vec3::from([0, 1, 2].map(|channel| f32::from(picture[at][channel])));
    assert!(
        found.abs_diff_eq(255.0 * expected, 3.0),
        "{found} at {at:?} is not {}",
        255.0 * expected
    );
}

pub fn count(picture: &RgbaImage, test: impl Fn([u8; 4]) -> bool) -> usize {
    picture.pixels().filter(|pixel| test(pixel.0)).count()
}
