//! Flames and glows that the game turns to face the eye. Here each is copied at right angles to
//! itself, so that some of it faces every way.

use glam::{Quat, Vec2, Vec3};

use super::faces::PlacedFace;
use super::lumps::{Bsp, Shape, Vertex};
use super::shader::Sprite;

/// The most triangles that a face gains by being drawn as sprites.
pub(super) fn added_triangles(face: &PlacedFace) -> u64 {
    6 * square_count(face) as u64
}

/// The game takes every four vertices for a square. A face that is not made so has none.
pub(super) fn square_count(PlacedFace { face, .. }: &PlacedFace) -> usize {
    let squares = face.vertices.len() / 4;
    match &face.shape {
        Shape::Triangles(indices)
            if face.vertices.len() == 4 * squares && indices.len() == 6 * squares =>
        {
            squares
        }
        _ => 0,
    }
}

/// Calls `visit` with the triangles of a face that has squares.
pub(super) fn for_each_triangle(
    bsp: &Bsp,
    face: &PlacedFace,
    sprite: Sprite,
    mut visit: impl FnMut([Vertex; 3]),
) {
    let mut waiting = None;
    face.for_each_triangle(bsp, |second| {
        let Some(first) = waiting.take() else {
            waiting = Some(second);
            return;
        };
        // Both halves have the diagonal, which is their longest edge.
        let [short, long, diagonal] = edges_by_length(first);
        let centre = diagonal[0].midpoint(diagonal[1]);
        match sprite {
            Sprite::Freely => {
                let radius = diagonal[0].distance(centre) / std::f32::consts::SQRT_2;
                for axes in [[Vec3::X, Vec3::Z], [Vec3::Y, Vec3::Z], [Vec3::X, Vec3::Y]] {
                    let [a, b, c, d] =
                        square(Vertex { position: centre, ..first[0] }, axes, radius);
                    [[a, b, c], [a, c, d]].into_iter().for_each(&mut visit);
                }
            }
            Sprite::AboutLongAxis => {
                // Of a square's two axes, the upright one is meant.
                let [short, long] = [short, long].map(|[from, to]| to - from);
                let is_square = short.length() == long.length();
                let axis = if is_square && short.z.abs() > long.z.abs() { short } else { long };
                let turn =
                    Quat::from_axis_angle(axis.normalize_or(Vec3::Z), std::f32::consts::FRAC_PI_2);
                let turned = |vertex: Vertex| Vertex {
                    position: centre + turn * (vertex.position - centre),
                    normal: Vec3::ZERO,
                    ..vertex
                };
                [first, second, first.map(turned), second.map(turned)]
                    .into_iter()
                    .for_each(&mut visit);
            }
        }
    });
}

fn edges_by_length(triangle: [Vertex; 3]) -> [[Vec3; 2]; 3] {
    let [a, b, c] = triangle.map(|vertex| vertex.position);
    let mut edges = [[a, b], [b, c], [c, a]];
    edges.sort_by(|x, y| x[0].distance(x[1]).total_cmp(&y[0].distance(y[1])));
    edges
}

/// A square around `centre` that shows the whole image.
fn square(centre: Vertex, [right, up]: [Vec3; 2], radius: f32) -> [Vertex; 4] {
    [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X].map(|uv| {
        let out = right * (2.0 * uv.x - 1.0) + up * (1.0 - 2.0 * uv.y);
        Vertex { position: centre.position + radius * out, uv, normal: Vec3::ZERO, ..centre }
    })
}
