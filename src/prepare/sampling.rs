//! Points and directions that cover their range evenly.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

/// The R2 sequence (Roberts): any run of it covers the unit square evenly.
pub(super) fn scatter(index: u32) -> Vec2 {
    let fraction = |step: u32| (index.wrapping_mul(step).wrapping_add(1 << 31) >> 8) as f32;
    Vec2::new(fraction(0xc13f_a9a9), fraction(0x91e1_0da5)) / (1 << 24) as f32
}

/// Barycentric weights that cover a triangle evenly.
pub(super) fn scatter_in_triangle(index: u32) -> Vec3 {
    let square = scatter(index);
    let Vec2 { x, y } = if square.element_sum() > 1.0 { 1.0 - square } else { square };
    // Clear of the edges, where a ray would start in a neighbouring wall.
    Vec3::new(1.0 - x - y, x, y) * 0.97 + 0.01
}

/// Maps the unit square to directions around +Z, as densely as their cosine.
pub(super) fn hemisphere(square: Vec2) -> Vec3 {
    (Vec2::from_angle(TAU * square.y) * square.x.sqrt()).extend((1.0 - square.x).sqrt())
}

/// Turns a direction around +Z into the same around `normal`.
pub(super) fn around(normal: Vec3) -> glam::Mat3 {
    let normal = normal.normalize_or(Vec3::Z);
    let (x, y) = normal.any_orthonormal_pair();
    glam::Mat3::from_cols(x, y, normal)
}
