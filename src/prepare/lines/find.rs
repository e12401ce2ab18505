//! Which edges are lines.

use glam::Vec3;
use rayon::prelude::*;

use super::Edge;
use super::cluster::Clusters;
use super::junctions::{Junction, junctions};
use crate::prepare::rays::{CLEARANCE, Tracer};
use crate::prepare::sides::Back;
use crate::prepare::texel::is_solid;
use crate::prepare::topology::{Topology, UnionFind, wound_alike};
use crate::prepare::weld::Welded;
use crate::scene::Alpha;

/// Faces whose normals are nearer than this cosine are in one plane.
const COPLANAR: f32 = 0.999_999;
/// The same for faces that only touch, and so were placed with less care: 8°.
const FLUSH: f32 = 0.99;
/// The widest gap or step between faces that still makes one surface of them, in unit space.
const GAP: f32 = 3.0 * CLEARANCE;
/// A line this short, in unit space, is taken to be buried if its middle is.
const SHORT: f32 = 0.015;
/// An edge this long is drawn however thin its faces are, or a pole would have no line at all.
const LONG: f32 = 0.25;
/// Such an edge counts as having room of at least its length over this.
const LENGTH_PER_ROOM: f32 = 40.0;
/// A chain of creases has no more room than its length over this. So a short one, which on a scan is
/// noise, is not drawn until the eye comes close.
const CHAIN_PER_ROOM: f32 = 6.0;
/// How closely an edge is probed for a face that carries the surface on.
const PROBES_PER_LENGTH: f32 = 150.0;
const MOST_PROBES: usize = 48;

pub(super) struct GeometricEdges {
    /// The welded points, and then the ends of lines that are only part of an edge.
    pub points: Vec<Vec3>,
    pub creases: Vec<Edge>,
    pub smooth_edges: Clusters,
}

pub(super) fn edges(topology: &Topology, tracer: &Tracer, backs: &[Back]) -> GeometricEdges {
    let welded = tracer.welded;
    let widths = patch_widths(welded, topology);
    let is_on_solid = |face: usize| !backs[face].is_drawn();
    let describe = |edge: usize| {
        let (twin, [a, b, c]) = (topology.across(edge), welded.edge(edge));
        // Of a bevel's two creases neither must fade, so the wider side counts.
        let width = |edge: usize| widths[topology.patches.of[edge / 3] as usize];
        let room = topology.around(edge).map(width).fold(f32::MIN_POSITIVE, f32::max);
        let length = welded.points[a as usize].distance(welded.points[b as usize]);
        let room = if length > LONG { room.max(length / LENGTH_PER_ROOM) } else { room };
        let on_solid = topology.across(twin) == edge
            && wound_alike(welded, edge, twin)
            && is_on_solid(edge / 3);
        Edge { ends: [a, b], wings: [c, welded.edge(twin)[2]], room, on_solid }
    };
    let drawn = |smooth: bool| {
        (0..topology.smooth.len()).into_par_iter().filter(move |&edge| {
            topology.smooth[edge] == smooth
                && topology.leads(edge)
                && topology.around(edge).any(|edge| is_solid_along(welded, edge))
        })
    };
    let bends = |&edge: &usize| {
        welded.normals[edge / 3].dot(welded.normals[topology.across(edge) / 3]).abs() < COPLANAR
    };
    let smooth_edges = Clusters::new(
        &drawn(true).filter(bends).map(|edge| edge as u32).collect::<Vec<_>>(),
        |edge| describe(edge as usize),
        &welded.points,
        true,
    );

    let spans: Vec<(usize, [f32; 2])> = drawn(false)
        .filter(|&edge| !is_buried(topology, tracer, edge, backs))
        .flat_map_iter(|edge| {
            open_spans(topology, tracer, edge, backs).into_iter().map(move |span| (edge, span))
        })
        .collect();
    let mut points = welded.points.clone();
    let mut chains = UnionFind::new(points.len());
    for &(edge, _) in &spans {
        let [a, b, _] = welded.edge(edge);
        chains.join(a as usize, b as usize);
    }
    let mut lengths = vec![0.0; points.len()];
    for &(edge, _) in &spans {
        let [a, b, _] = welded.edge(edge).map(|point| point as usize);
        lengths[chains.root(a)] += points[a].distance(points[b]);
    }
    let creases = spans.into_iter().map(|(edge, span)| {
        let mut edge = describe(edge);
        let length = lengths[chains.root(edge.ends[0] as usize)];
        edge.room = edge.room.min(length / CHAIN_PER_ROOM);
        if span != [0.0, 1.0] {
            let [a, b] = edge.ends.map(|end| points[end as usize]);
            edge.ends = [0, 1].map(|step| points.len() as u32 + step);
            points.extend(span.map(|at| a.lerp(b, at)));
        }
        edge
    });
    let mut creases: Vec<Edge> = creases.collect();
    let shows = |junction: &Junction| {
        let way = junction.faces.iter().map(|&face| welded.normals[face]).sum::<Vec3>().normalize();
        let hit = tracer.first_within(
            junction.ends[0].midpoint(junction.ends[1]) + GAP * way,
            way,
            SHORT,
        );
        junction.ends[0].distance(junction.ends[1]) > SHORT
            || !hit
                .is_some_and(|hit| welded.normals[hit.face].dot(way) > 0.0 && is_on_solid(hit.face))
    };
    let junctions: Vec<_> = junctions(topology, tracer).into_par_iter().filter(shows).collect();
    for Junction { faces, ends, wings } in junctions {
        let [first, second] = faces.map(|face| widths[topology.patches.of[face] as usize]);
        let (room, next) = (first.min(second), points.len() as u32);
        points.extend(ends.into_iter().chain(wings));
        let on_solid = faces.into_iter().all(is_on_solid);
        creases.push(Edge { ends: [next, next + 1], wings: [next + 2, next + 3], room, on_solid });
    }
    GeometricEdges { points, creases, smooth_edges }
}

/// About how wide each patch is: a strip's width, or the diameter of a rod.
fn patch_widths(welded: &Welded, topology: &Topology) -> Vec<f32> {
    let mut sums = vec![(0.0_f32, 0.0_f32); topology.patches.count];
    for (face, &patch) in topology.patches.of.iter().enumerate() {
        let ((area, rim), corners) = (&mut sums[patch as usize], welded.corners(face));
        *area += welded.area(face);
        for slot in (0..3).filter(|slot| !topology.smooth[3 * face + slot]) {
            *rim += corners[slot].distance(corners[(slot + 1) % 3]);
        }
    }
    sums.into_iter().map(|(area, rim)| (2.0 * area / rim).min(area.sqrt() / 2.0)).collect()
}

/// Whether the face of an edge can be seen all along it, as that of a leaf on a card cannot.
fn is_solid_along(welded: &Welded, edge: usize) -> bool {
    const PLACES: usize = 16;
    let material = &welded.source(edge / 3).0.material;
    let solid_at = |place: usize| {
        let along = (place as f32 + 0.5) / PLACES as f32;
        let mut weights = [0.99 * (1.0 - along), 0.99 * along, 0.01];
        weights.rotate_right(edge % 3);
        is_solid(material, welded.uv(edge / 3, weights.into()))
    };
    welded.normals[edge / 3] != Vec3::ZERO
        && (material.alpha == Alpha::Opaque || (0..PLACES).all(solid_at))
}

/// Whether an edge ends against the hidden side of a face, as one does where four floor tiles meet.
/// That end would show through as a dot.
fn is_buried(topology: &Topology, tracer: &Tracer, edge: usize, backs: &[Back]) -> bool {
    let welded = tracer.welded;
    topology.around(edge).take(8).all(|edge| {
        let [a, b, _] = welded.edge(edge).map(|point| welded.points[point as usize]);
        let ((along, length), normal) = ((b - a).normalize_and_length(), welded.normals[edge / 3]);
        let probe = a.midpoint(b) + GAP * (normal + normal.cross(along));
        let cover = |way: Vec3| {
            let hit = tracer.first_within(probe, way, length / 2.0 + GAP)?;
            let hidden = match backs[hit.face] {
                Back::Hidden | Back::Culled => true,
                Back::Open => length < SHORT,
                Back::Seen => false,
            };
            (hidden && welded.normals[hit.face].dot(way) > 0.0).then_some(hit.distance)
        };
        let nearest = cover(along).into_iter().chain(cover(-along)).reduce(f32::min);
        nearest.is_some_and(|distance| distance > length / 2.0 - GAP)
    })
}

/// The stretches of an edge, from 0 to 1, where no other face carries the surface on in its plane.
///
/// Welding finds neither T-junctions nor blocks that stand side by side, so this feels for a face
/// just past the edge.
fn open_spans(topology: &Topology, tracer: &Tracer, edge: usize, backs: &[Back]) -> Vec<[f32; 2]> {
    let welded = tracer.welded;
    let place = |point: u32| welded.points[point as usize];
    let [a, b, _] = welded.edge(edge).map(place);
    let is_turned = |face: usize| backs[face] == Back::Seen;
    let border = topology.across(edge) == edge;
    let sharers = topology.around(edge).take(8);
    // A face that another stands up from makes a line, whatever lies beyond.
    let outermost = sharers.clone().filter_map(|own| {
        let ([from, to, _], normal) = (welded.edge(own).map(place), welded.normals[own / 3]);
        let behind = |other| (place(welded.edge(other)[2]) - a).dot(normal) < GAP;
        sharers.clone().all(behind).then(|| (normal, (to - from).cross(normal).normalize_or_zero()))
    });
    let outermost: Vec<(Vec3, Vec3)> = outermost.collect();
    let open = |at: f32| {
        !outermost.iter().any(|&(normal, outward)| {
            tracer.meets(a.lerp(b, at) + GAP * (outward + normal), -normal, 2.0 * GAP, |face| {
                let cosine = welded.normals[face].dot(normal);
                // A floor that is seen from behind does not carry on the underside of a block.
                (cosine > FLUSH && is_turned(face) == is_turned(edge / 3))
                    || (border && cosine.abs() > FLUSH)
            })
        })
    };

    let steps = ((a.distance(b) * PROBES_PER_LENGTH) as usize).clamp(1, MOST_PROBES);
    let at = |step: usize| (step as f32 + 0.5) / steps as f32;
    let (mut spans, mut start) = (Vec::new(), open(at(0)).then_some(0.0));
    for step in (1..steps).map(|step| (at(step - 1), at(step))) {
        if open(step.1) != start.is_some() {
            let (mut before, mut after) = step;
            for _ in 0..8 {
                let middle = before.midpoint(after);
                *if open(middle) == start.is_some() { &mut before } else { &mut after } = middle;
            }
            match start.take() {
                Some(start) => spans.push([start, before]),
                None => start = Some(after),
            }
        }
    }
    spans.extend(start.map(|start| [start, 1.0]));
    spans
}
