//! DOT3 bump mapping under a light map, as games did it before shaders: a flat wall, three
//! generated textures and three stages. Writes bump_map.png.
//!
//!     cargo run --example bump_map

use inkstage::backend::{Bindings, Mesh, Primitive};
use inkstage::context::Context;
use inkstage::glam::camera::rh::{proj::opengl::perspective, view::look_at_mat4};
use inkstage::glam::{Mat4, Vec2, Vec3, Vec4};
use inkstage::pipeline::Source::{Previous, Primary, Texture};
use inkstage::pipeline::{Cascade, Coords, Format, Image, Pipeline, Scale, Stage};

mod shared;

/// The wall is the square from (0, 0) to (1, 1), so its own space is also tangent space.
const LAMP: Vec3 = Vec3::new(0.44, 0.6, 0.16);

fn main() -> shared::Result {
    let tiled = Coords::object_linear(Mat4::from_scale(Vec3::splat(2.0)));
    let pipeline = Pipeline::new(Cascade::new([
        // The normal map, dotted with the direction to the lamp, which the vertex colour carries
        Stage::dot3(Texture, Primary).coords(tiled),
        // times the colour of the bricks
        Stage::modulate(Previous, Texture).coords(tiled),
        // times the light map, doubled so that it can brighten too.
        Stage::modulate(Previous, Texture)
            .scale(Scale::Two)
            .coords(Coords::object_linear(Mat4::IDENTITY)),
    ]));

    let mut device = Context::offscreen(None, 1200, 800)?.device()?;
    let normals = device.texture(&paint(512, |at| as_color(normal(at)))?)?;
    let bricks = device.texture(&paint(512, brick_color)?)?;
    let light_map = device.texture(&paint(64, lamplight)?)?;

    let view = look_at_mat4(Vec3::new(0.3, 0.47, 0.62), Vec3::new(0.46, 0.52, 0.0), Vec3::Y);
    let bindings = Bindings::new(view, perspective(0.75, 1.5, 0.1, 5.0))
        .texture(0, &normals)
        .texture(1, &bricks)
        .texture(2, &light_map);
    let mut frame = device.frame();
    frame.clear(Vec4::W);
    frame.draw(&pipeline, &wall(), &bindings)?;
    shared::save(&mut frame, "bump_map.png")
}

/// A unit vector, as DOT3 reads it.
fn as_color(direction: Vec3) -> Vec3 {
    direction * 0.5 + 0.5
}

/// A grid, because an interpolated direction shortens between vertices that are far apart.
fn wall() -> Mesh {
    const CELLS: u32 = 32;
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::ZERO, Vec2::ONE, Vec2::Y];
    let positions: Vec<Vec3> = cells(CELLS)
        .flat_map(|cell| corners.map(|corner| ((cell + corner) / CELLS as f32).extend(0.0)))
        .collect();
    let to_lamp: Vec<Vec3> =
        positions.iter().map(|&at| as_color((LAMP - at).normalize())).collect();
    Mesh::new(Primitive::Triangles, &positions).colors(&to_lamp)
}

fn cells(side: u32) -> impl Iterator<Item = Vec2> {
    (0..side * side).map(move |index| Vec2::new((index % side) as f32, (index / side) as f32))
}

/// A square image whose colour is a function of the place, from (0, 0) to (1, 1).
fn paint(side: u32, color: impl Fn(Vec2) -> Vec3) -> shared::Result<Image> {
    let texel = |cell: Vec2| (color((cell + 0.5) / side as f32) * 255.0).round().as_u8vec3();
    let texels: Vec<u8> = cells(side).flat_map(|cell| texel(cell).to_array()).collect();
    Ok(Image::new(Format::Rgb, side, side, texels)?)
}

/// A pool of warm light that fades into blue dusk.
fn lamplight(at: Vec2) -> Vec3 {
    let glow = (-(at.distance(LAMP.truncate()) / 0.36).powi(2)).exp();
    Vec3::new(0.16, 0.24, 0.46).lerp(Vec3::new(0.95, 0.8, 0.52), glow)
}

/// Which brick a place is in, and how far it is raised out of the mortar, from 0 to 1.
fn brick(at: Vec2) -> (Vec2, f32) {
    const COUNT: Vec2 = Vec2::new(4.0, 10.0);
    let place = at * COUNT + Vec2::X * 0.5 * (at.y * COUNT.y).floor();
    let to_edge = ((0.5 - (place.fract_gl() - 0.5).abs()) / COUNT).min_element();
    let chipped = to_edge - 0.002 - 0.005 * noise(at, 48.0);
    (place.floor().rem_euclid(COUNT), (chipped / 0.008).clamp(0.0, 1.0))
}

fn brick_color(at: Vec2) -> Vec3 {
    let (which, raised) = brick(at);
    let clay = Vec3::new(0.5, 0.24, 0.18).lerp(Vec3::new(0.68, 0.45, 0.32), random(which));
    Vec3::splat(0.3).lerp(clay, (raised * 3.0).min(1.0)) * (0.85 + 0.2 * noise(at, 128.0))
}

fn normal(at: Vec2) -> Vec3 {
    let height = |at| 0.008 * brick(at).1 + 0.008 * noise(at, 24.0) + 0.002 * noise(at, 96.0);
    let slope = |step: Vec2| (height(at + step) - height(at - step)) / (2.0 * step.length());
    Vec3::new(-slope(Vec2::X / 512.0), -slope(Vec2::Y / 512.0), 1.0).normalize()
}

/// Smooth noise from 0 to 1 that tiles, with `cells` random values along each side.
fn noise(at: Vec2, cells: f32) -> f32 {
    let (cell, within) = ((at * cells).floor(), (at * cells).fract_gl());
    let ease = within * within * (3.0 - 2.0 * within);
    let value = |x: f32, y: f32| random((cell + Vec2::new(x, y)).rem_euclid(Vec2::splat(cells)));
    let row = |y: f32| value(0.0, y) + (value(1.0, y) - value(0.0, y)) * ease.x;
    row(0.0) + (row(1.0) - row(0.0)) * ease.y
}

fn random(cell: Vec2) -> f32 {
    let row = fastrand::Rng::with_seed(cell.y as u64).u64(..);
    let column = fastrand::Rng::with_seed(cell.x as u64 + 1024).u64(..);
    fastrand::Rng::with_seed(row ^ column).f32()
}
