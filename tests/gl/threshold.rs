//! The two-stage threshold, over every pair of 8-bit inputs.

use inkstage::backend::{Backend, Bindings, Mesh, Primitive};
use inkstage::glam::{Vec2, Vec4};
use inkstage::pipeline::Source::{Previous, Texture};
use inkstage::pipeline::{Cascade, Format, Function, Image, Pipeline, Sampling, Scale, Stage};

use crate::rig::{ROUTES, device, draw};

/// 256 rows of one pixel, each of its own light L, over a screen whose H grows with x.
pub fn rows() -> (Mesh, Image) {
    let (mut positions, mut colors, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
    for light in 0..256 {
        for corner in [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::ZERO, Vec2::ONE, Vec2::Y] {
            positions.push(Vec2::new(corner.x, (light as f32 + corner.y) / 256.0) * 2.0 - 1.0);
            colors.push(Vec4::splat(light as f32 / 255.0));
            uvs.push(corner);
        }
    }
    let ramp = Image::new(Format::Intensity, 256, 1, Vec::from_iter(0..=255)).unwrap();
    let mesh = Mesh::new(Primitive::Triangles, &positions).colors(&colors).coords(0, &uvs);
    (mesh, ramp.with_sampling(Sampling::NEAREST))
}

/// The largest gap, in 255ths, between a channel of those rows and `1 - 4((1 - H) - L)`.
pub fn worst_gap(pixels: &[[u8; 4]], channel: usize) -> i32 {
    assert_eq!(pixels.len(), 65_536);
    let gap = |(index, pixel): (usize, &[u8; 4])| {
        let (screen, light) = (index as i32 % 256, index as i32 / 256);
        let expected = 255 - (4 * ((255 - screen) - light)).clamp(0, 255);
        (i32::from(pixel[channel]) - expected).abs()
    };
    pixels.iter().enumerate().map(gap).max().unwrap()
}

pub fn in_rgb() -> Pipeline {
    Pipeline::new(Cascade::new([
        Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
        Stage::replace(Previous.inverted()),
    ]))
}

fn check(pipeline: &Pipeline, channels: &[usize]) {
    for route in ROUTES {
        let (mut device, (mesh, ramp)) = (device(route, 256), rows());
        let screen = device.texture(&ramp).unwrap();
        let pixels = draw(&mut device, pipeline, &mesh, &Bindings::default().texture(0, &screen));
        let allowed = if route.1 == Backend::Combiner { 0 } else { 1 };
        for &channel in channels {
            let gap = worst_gap(&pixels, channel);
            println!("{route:?}, channel {channel}: {gap}/255");
            assert!(gap <= allowed, "{route:?} is off by {gap}/255");
        }
    }
}

#[test]
fn every_pair_of_screen_and_light_follows_the_formula() {
    check(&in_rgb(), &[0, 1, 2]);
}

#[test]
fn the_alpha_combiner_runs_the_same_threshold() {
    let subtract = Function::subtract(Previous.inverted(), Texture);
    let cascade = Cascade::new([
        Stage::replace(Previous).alpha(subtract).alpha_scale(Scale::Four),
        Stage::replace(Previous).alpha(Function::replace(Previous.inverted())),
    ]);
    check(&cascade.into(), &[3]);
}
