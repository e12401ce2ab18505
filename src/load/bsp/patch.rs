//! Curved patches: grids of biquadratic Bézier pieces, cut as finely as they bend.
//!
//! A *span* is a column or a row of pieces, all of which are cut alike along it. Spans of different
//! patches that share a curve are cut alike too, so no crack opens between them.

use glam::{DVec3, DVec4, Vec3};
use rustc_hash::FxHashMap;

use super::lumps::{Bsp, Face, Shape, Vertex};
use crate::scene::distinct::bits;

/// How far a facet may lie from the true surface, in the map's units. A player is 56 tall.
const TOLERANCE: f32 = 1.0;
/// The most that one facet turns from the next, in degrees. It is well below the crease angle, so
/// that a thin pipe is not drawn with lines along it.
const MOST_TURN: f32 = 24.0;
/// A curve that strays less than this from its chord is straight, however it turns.
const STRAIGHT: f32 = 0.05;
/// Enough to keep the tolerance on a quarter circle with a radius of 700 units.
const MOST_SEGMENTS: u32 = 16;

/// The number of segments in each span, across the columns and down the rows. Each is a power of
/// two, which makes the weights exact, and so a curve's points the same from either end.
pub(super) struct Grid([Vec<u32>; 2]);

/// A grid for each of the faces that is a patch.
pub(super) fn grids<'a>(bsp: &Bsp, faces: impl Iterator<Item = &'a Face>) -> Vec<Grid> {
    let (mut spans, mut patches) = (Spans::default(), Vec::new());
    for face in faces {
        let Shape::Patch(size) = face.shape else { continue };
        let points = Vec::from_iter(face.vertices.clone().map(|it| bsp.vertex(it).position));
        patches.push([0, 1].map(|axis| {
            let point = |along: usize, across: usize| match axis {
                0 => points[across * size[0] + along],
                _ => points[along * size[0] + across],
            };
            let first = spans.parents.len();
            for start in (0..size[axis] - 1).step_by(2) {
                let curve = |across| [0, 1, 2].map(|step| point(start + step, across));
                spans.add(&Vec::from_iter((0..size[1 - axis]).map(curve)));
            }
            first..spans.parents.len()
        }));
    }
    let mut segments = |span| {
        let root = spans.root(span);
        spans.segments[root]
    };
    patches.into_iter().map(|axes| Grid(axes.map(|it| it.map(&mut segments).collect()))).collect()
}

/// All the spans of a map, in sets that are cut alike.
#[derive(Default)]
struct Spans {
    parents: Vec<usize>,
    /// For a span that is its own parent, the most that any of its set needs.
    segments: Vec<u32>,
    /// A span that has each curve, whose ends are in order.
    by_curve: FxHashMap<[[u32; 3]; 3], usize>,
}

impl Spans {
    /// Adds a span with these rows of control points.
    fn add(&mut self, curves: &[[Vec3; 3]]) {
        let span = self.parents.len();
        let bends = curves.iter().map(|&curve| segments_for_bend(curve));
        let twists = curves.windows(3).step_by(2).map(|it| segments_for_twist(it[0], it[2]));
        let needed = bends.chain(twists).fold(1.0, f32::max).ceil() as u32;
        self.parents.push(span);
        self.segments.push(needed.min(MOST_SEGMENTS).next_power_of_two());
        // Only every other row lies on the surface, and one that is a point has nothing to crack.
        for curve in curves.iter().step_by(2).filter(|[a, b, c]| a != b || b != c) {
            let [a, b, c] = curve.map(bits);
            let other = *self.by_curve.entry([a.min(c), b, a.max(c)]).or_insert(span);
            let (ours, theirs) = (self.root(span), self.root(other));
            self.parents[ours] = theirs;
            self.segments[theirs] = self.segments[theirs].max(self.segments[ours]);
        }
    }

    fn root(&mut self, mut span: usize) -> usize {
        while self.parents[span] != span {
            self.parents[span] = self.parents[self.parents[span]];
            span = self.parents[span];
        }
        span
    }
}

/// A parabola strays from the chords of n equal steps by 1/n² of what it strays from its own.
fn segments_for_bend([a, b, c]: [Vec3; 3]) -> f32 {
    let stray = (a - 2.0 * b + c).length() / 4.0;
    let turn = match ((b - a).try_normalize(), (c - b).try_normalize()) {
        (Some(first), Some(second)) if stray > STRAIGHT => first.angle_between(second),
        _ => 0.0,
    };
    (stray / TOLERANCE).sqrt().max(turn.to_degrees() / MOST_TURN)
}

/// A piece whose rows and columns are all straight may still be a saddle.
fn segments_for_twist([a, _, b]: [Vec3; 3], [c, _, d]: [Vec3; 3]) -> f32 {
    let normal = (d - a).cross(c - b).normalize_or_zero();
    ((a - b - c + d).dot(normal).abs() / 4.0 / TOLERANCE).sqrt()
}

impl Grid {
    pub fn triangle_count(&self) -> u64 {
        let [columns, rows] = self.0.each_ref().map(|it| u64::from(it.iter().sum::<u32>()));
        2 * columns * rows
    }

    /// `control` gives the control points, row by row.
    pub fn for_each_triangle(
        &self,
        control: impl Fn(usize) -> Vertex,
        mut visit: impl FnMut([Vertex; 3]),
    ) {
        let width = 2 * self.0[0].len() + 1;
        let [columns, rows] = self.0.each_ref().map(|spans| samples(spans));
        let mut above: Vec<Vertex> = Vec::new();
        for (top, down) in rows {
            let point = |&(left, across): &(usize, [f64; 3])| {
                let terms = (0..9).map(|at| (at / 3, at % 3));
                blend(
                    terms
                        .map(|(y, x)| (control((top + y) * width + left + x), down[y] * across[x])),
                )
            };
            let row = Vec::from_iter(columns.iter().map(point));
            for (upper, lower) in above.windows(2).zip(row.windows(2)) {
                visit([upper[0], upper[1], lower[0]]);
                visit([upper[1], lower[1], lower[0]]);
            }
            above = row;
        }
    }
}

/// For each cut along an axis, the first of its three control points and their weights.
fn samples(spans: &[u32]) -> Vec<(usize, [f64; 3])> {
    let cuts = spans.iter().enumerate().flat_map(|(span, &segments)| {
        (u32::from(span > 0)..=segments).map(move |cut| {
            let t = f64::from(cut) / f64::from(segments);
            (2 * span, [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t])
        })
    });
    cuts.collect()
}

fn blend(terms: impl Iterator<Item = (Vertex, f64)>) -> Vertex {
    let (mut position, mut coords, mut sum) = (DVec3::ZERO, DVec4::ZERO, Vertex::default());
    for (Vertex { position: own, uv, lightmap_uv, normal, light, alpha }, weight) in terms {
        position += own.as_dvec3() * weight;
        coords += uv.extend(lightmap_uv.x).extend(lightmap_uv.y).as_dvec4() * weight;
        sum.normal += normal * weight as f32;
        sum.light += light * weight as f32;
        sum.alpha += alpha * weight as f32;
    }
    let [s, t, u, v] = coords.as_vec4().to_array();
    let (position, normal) = (position.as_vec3(), sum.normal.normalize_or_zero());
    Vertex { position, uv: [s, t].into(), lightmap_uv: [u, v].into(), normal, ..sum }
}
