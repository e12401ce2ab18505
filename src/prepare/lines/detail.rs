//! Drawn detail, such as mortar, as lines on the faces that carry it.
//!
//! In a texture, a line fattens wherever the surface turns away, because the mip level follows the
//! foreshortened direction. Traced and drawn as creases are, it keeps a pen's width.

use glam::{Mat2, Vec2, Vec3};
use rayon::prelude::*;

use super::tracing::trace;
use super::{Edge, clip_segment};
use crate::prepare::sides::Back;
use crate::prepare::weld::{Welded, blend};
use crate::scene::Scene;

/// A face that would carry more segments than this is too finely drawn to show any.
const MOST_PER_FACE: f32 = 50_000.0;
/// The scene's lines stop at this many, which bounds the memory and the cost of a frame.
const MOST: usize = 1_000_000;

/// The edges, whose wings lie as far to either side as the next line does. They add to `points`.
pub(super) fn edges(
    scene: &Scene,
    welded: &Welded,
    back: impl Fn(usize) -> Back + Sync,
    points: &mut Vec<Vec3>,
) -> Vec<Edge> {
    let trace_part = |part: &crate::scene::Part| {
        let own = scene.looks.get(&part.material.name).and_then(|look| look.detail.as_ref());
        let detail = own.or(scene.look.detail.as_ref()).filter(|_| part.mesh.uvs().is_some());
        trace(&Vec::from_iter(
            detail.iter().flat_map(|detail| detail.images()).map(|image| &**image),
        ))
    };
    let tracings: Vec<Vec<[Vec2; 2]>> = scene.parts.par_iter().map(trace_part).collect();
    if tracings.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    let faces = (0..welded.faces.len()).flat_map(|face| {
        on_face(welded, face, &tracings[welded.part_index(face)]).map(move |line| (face, line))
    });
    let edge = |(face, ([from, to], room)): (usize, ([Vec3; 2], f32))| {
        let (next, aside) =
            (points.len() as u32, welded.normals[face].cross(to - from).normalize_or_zero());
        points.extend([from, to, from + aside * room, from - aside * room]);
        let on_solid = !back(face).is_drawn();
        Edge { ends: [next, next + 1], wings: [next + 2, next + 3], room, on_solid }
    };
    faces.take(MOST).map(edge).collect()
}

/// The stretches of every repeat of the segments that lie on a face, and the room between lines.
fn on_face(
    welded: &Welded,
    face: usize,
    segments: &[[Vec2; 2]],
) -> impl Iterator<Item = ([Vec3; 2], f32)> {
    let mut found = Vec::new();
    if segments.is_empty() {
        return found.into_iter();
    }
    let [a, b, c] = Vec3::AXES.map(|weights| welded.uv(face, weights));
    let (low, high, sides) = (a.min(b).min(c), a.max(b).max(c), Mat2::from_cols(b - a, c - a));
    let repeats = (high - low + 1.0).element_product();
    if !sides.determinant().is_normal() || repeats * segments.len() as f32 > MOST_PER_FACE {
        return found.into_iter();
    }
    let length: f32 = segments.iter().map(|[from, to]| from.distance(*to)).sum();
    let room = (2.0 * welded.area(face) / sides.determinant().abs()).sqrt() / length.max(1.0);
    let inverse = sides.inverse();
    let weights = |uv: Vec2| {
        let Vec2 { x, y } = inverse * (uv - a);
        Vec3::new(1.0 - x - y, x, y)
    };
    for &[from, to] in segments {
        let (first, last) =
            ((low - from.max(to)).ceil().as_ivec2(), (high - from.min(to)).floor().as_ivec2());
        for (x, y) in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| (x, y))) {
            let shift = Vec2::new(x as f32, y as f32);
            if let Some(ends) = within_triangle([from, to].map(|end| weights(end + shift))) {
                found.push((ends.map(|weights| blend(welded.corners(face), weights)), room));
            }
        }
    }
    found.into_iter()
}

/// The part of a segment where no barycentric weight is negative.
fn within_triangle([a, b]: [Vec3; 2]) -> Option<[Vec3; 2]> {
    let [from, to] = clip_segment([0, 1, 2].map(|corner| [a[corner], b[corner]]))?;
    (to - from > 1e-3).then(|| [a.lerp(b, from), a.lerp(b, to)])
}
