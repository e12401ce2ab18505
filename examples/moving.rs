//! From meshes in memory to inked frames, with a turning knot and a circling lamp.
//!
//! `cargo run --release --example moving` writes moving.gif.

mod shared;

use std::f32::consts::TAU;
use std::fs::File;

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, RgbaImage, imageops};
use inkstage::context::Context;
use inkstage::glam::{Mat4, Vec3, Vec4, vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Light, Material, Mesh, Model, Part, Scene, Up};
use inkstage::style::Choices;
use shared::Result;

const SIZE: (u32, u32) = (640, 480);
const FRAMES: u32 = 48;

fn main() -> Result<()> {
    let path = std::env::args().nth(1).unwrap_or("moving.gif".into());
    let mut device = Context::offscreen(None, SIZE.0, SIZE.1)?.device()?;
    let choices = Choices::default().set("spacing", 6);
    let shape = shared::knot();
    let mesh = Mesh::new(shape.positions, shape.normals, shape.indices.as_chunks().0.to_vec())?;
    let mut knot = Renderer::new(&device, &set(mesh), &choices)?;
    let mut floor = Renderer::new(&device, &set(floor()?), &choices)?;
    let view = View::new(Camera::new(vec3(0.0, 5.0, 13.0), vec3(0.0, -0.8, 0.0)), Up::Y);

    let mut gif = GifEncoder::new_with_speed(File::create(&path)?, 30);
    gif.set_repeat(Repeat::Infinite)?;
    for angle in (0..FRAMES).map(|index| TAU * index as f32 / FRAMES as f32) {
        let mut lamp = Light::point(vec3(5.0 * angle.cos(), 2.0, 4.0 + 2.0 * angle.sin()), 6.0);
        lamp.color *= 2.0;
        (knot.lights_mut()[0], floor.lights_mut()[0]) = (lamp, lamp);
        knot.set_model(Mat4::from_rotation_y(angle));

        let mut frame = device.frame();
        frame.clear(Vec4::ONE);
        Renderer::draw_together(&mut [&mut knot, &mut floor], &mut frame, &view)?;

        let pixels = frame.read(frame.viewport())?;
        let picture = RgbaImage::from_raw(SIZE.0, SIZE.1, pixels).ok_or("a short read")?;
        let delay = Delay::from_numer_denom_ms(60, 1);
        gif.encode_frame(image::Frame::from_parts(imageops::flip_vertical(&picture), 0, 0, delay))?;
    }
    println!("wrote {path}");
    Ok(())
}

/// A white mesh under one lamp. Nothing is baked, so both can move.
fn set(mesh: Mesh) -> Set {
    let mut scene = Scene::new(Model::new(vec![Part::new(mesh, Material::default())]));
    (scene.lights, scene.ambient) = (vec![Light::point(Vec3::Y, 6.0)], Some(Vec3::splat(0.15)));
    Set::direct(scene)
}

fn floor() -> Result<Mesh> {
    let corners =
        [(-6.0, 4.0), (6.0, 4.0), (6.0, -6.0), (-6.0, -6.0)].map(|(x, z)| vec3(x, -4.0, z));
    Ok(Mesh::from_triangles(corners.into(), vec![[0, 1, 2], [0, 2, 3]])?)
}
