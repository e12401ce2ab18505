//! What the examples have in common: a shape to draw, and a way to keep the picture.

#![allow(dead_code, reason = "each example uses a part")]

use std::f32::consts::TAU;

use inkstage::backend::Frame;
use inkstage::glam::camera::rh::proj::opengl::orthographic;
use inkstage::glam::{Mat4, Vec2, Vec3};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Default)]
pub struct Shape {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// From 0 to 1 along the tube, and around it.
    pub coords: Vec<Vec2>,
    /// Triangles.
    pub indices: Vec<u32>,
}

/// The point of a trefoil knot at an angle from 0 to 2π.
pub fn trefoil(angle: f32) -> Vec3 {
    let [once, twice, thrice] = [1.0, 2.0, 3.0].map(|times| times * angle);
    Vec3::new(once.sin() + 2.0 * twice.sin(), once.cos() - 2.0 * twice.cos(), -thrice.sin())
}

/// A tube around a trefoil knot, which reaches 3.6 units from the origin.
pub fn knot() -> Shape {
    const ALONG: u32 = 360;
    const AROUND: u32 = 48;
    let path = |turn: f32| trefoil(turn * TAU);
    let mut knot = Shape::default();
    for ring in 0..=ALONG {
        let s = ring as f32 / ALONG as f32;
        let ahead = (path(s + 0.001) - path(s - 0.001)).normalize();
        let side = ahead.cross(Vec3::Z).normalize();
        for step in 0..=AROUND {
            let t = step as f32 / AROUND as f32;
            let normal = side.rotate_axis(ahead, t * TAU);
            let (here, next) = (knot.positions.len() as u32, AROUND + 1);
            knot.positions.push(path(s) + 0.58 * normal);
            knot.normals.push(normal);
            knot.coords.push(Vec2::new(s, t));
            if ring < ALONG && step < AROUND {
                knot.indices.extend([0, 1, next + 1, 0, next + 1, next].map(|it| here + it));
            }
        }
    }
    knot
}

/// A projection that shows all within `reach` of the origin.
pub fn view_of(reach: f32) -> Mat4 {
    orthographic(-reach, reach, -reach, reach, -reach, reach)
}

/// Writes the viewport to a file in the current directory.
pub fn save(frame: &mut Frame, name: &str) -> Result {
    let rect = frame.viewport();
    let pixels = image::RgbaImage::from_raw(rect.width, rect.height, frame.read(rect)?);
    // GL's first row is the bottom one.
    image::DynamicImage::from(pixels.ok_or("too few pixels")?).flipv().to_rgb8().save(name)?;
    println!("wrote {name}");
    Ok(())
}
