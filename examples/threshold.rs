//! Turns light into engraved lines with two texture stages, and writes threshold.png.
//!
//!     cargo run --example threshold

use inkstage::backend::{Bindings, Mesh, Primitive};
use inkstage::context::Context;
use inkstage::glam::{Mat4, Vec2, Vec3, Vec4};
use inkstage::pipeline::Source::{Previous, Texture};
use inkstage::pipeline::{Cascade, Format, Image, Light, Lighting, Pipeline, Scale, Stage};

mod shared;

fn main() -> shared::Result {
    // 1 - 4((1 - L) - H): paper where the light L and the screen H add up to 1, and ink below 0.75.
    let threshold = Cascade::new([
        Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
        Stage::replace(Previous.inverted()),
    ]);
    let sun = Light::directional(Vec3::new(-1.0, 1.2, 1.4)).color(Vec3::splat(0.7));
    let pipeline =
        Pipeline::new(threshold).lighting(Lighting::new([sun]).ambient(Vec3::splat(0.12)));

    // One stroke, seen in section: lowest in the middle, where ink comes first as the light fails.
    let stroke: Vec<u8> = (0..64_u8).map(|texel| texel.abs_diff(32) * 6).collect();
    let screen = Image::row(Format::Luminance, stroke)?;

    let knot = shared::knot();
    let strokes: Vec<Vec2> = knot.coords.iter().map(|&place| place * 300.0).collect();
    let mesh = Mesh::new(Primitive::Triangles, &knot.positions)
        .normals(&knot.normals)
        .coords(0, &strokes)
        .indices(&knot.indices);

    let mut device = Context::offscreen(None, 900, 900)?.device()?;
    let screen = device.texture(&screen)?;
    let (model_view, projection) = (Mat4::from_translation(Vec3::Y * 0.45), shared::view_of(3.7));
    let mut frame = device.frame();
    frame.clear(Vec4::ONE);
    frame.draw(&pipeline, &mesh, &Bindings::new(model_view, projection).texture(0, &screen))?;
    shared::save(&mut frame, "threshold.png")
}
