//! Which edges are lines.

use std::convert::identity;
use std::sync::Arc;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::junctions::{Junction, junctions};
use super::spans::{Beyond, GAP, Span, spans};
use super::{Edge, SeenFrom};
use crate::prepare::curvature::Wedges;
use crate::prepare::rays::Tracer;
use crate::prepare::sides::Back;
use crate::prepare::texel::is_solid;
use crate::prepare::topology::{BACK_TO_BACK, Topology, UnionFind, wound_alike};
use crate::prepare::weld::Welded;
use crate::scene::{Alpha, Body, Part, bytes};

/// A line this short, in unit space, is taken to be buried if its middle is.
const SHORT: f32 = 0.015;
/// An edge this long is drawn however thin its faces are, or a pole would have no line at all.
const LONG: f32 = 0.25;
/// Such an edge counts as having room of at least its length over this.
const LENGTH_PER_ROOM: f32 = 40.0;
/// A chain of creases has no more room than its length over this. So a short one, which on a scan is
/// noise, is not drawn until the eye comes close.
const CHAIN_PER_ROOM: f32 = 14.0;

pub(super) struct GeometricEdges {
    /// The welded points, and then the ends of lines that are only part of an edge.
    pub points: Vec<Vec3>,
    pub creases: Vec<Edge>,
    pub material_borders: Vec<Edge>,
}

pub(super) fn edges(
    topology: &Topology,
    tracer: &Tracer,
    wedges: &Wedges,
    backs: &[Back],
    widths: &[f32],
) -> GeometricEdges {
    let welded = tracer.welded;
    let is_on_solid = |face: usize| !backs[face].is_drawn();
    let describe = |edge: usize| {
        let (twin, [a, b, c]) = (topology.across(edge), welded.edge(edge));
        // Of a bevel's two creases neither must fade, so the wider side counts.
        let width = |edge: usize| widths[topology.patches.of[edge / 3] as usize];
        let room = topology.around(edge).map(width).fold(f32::MIN_POSITIVE, f32::max);
        let room = room_for(welded.points[a as usize].distance(welded.points[b as usize]), room);
        let on_solid = topology.across(twin) == edge
            && wound_alike(welded, edge, twin)
            && is_on_solid(edge / 3);
        // The border of a sheet that has a single-sided face for each side.
        let is_folded = backs[edge / 3] == Back::Culled
            && welded.normals[edge / 3].dot(welded.normals[twin / 3]) < BACK_TO_BACK;
        let seen_from = match on_solid {
            true if is_folded => SeenFrom::Anywhere,
            true if tracer.is_cutaway(edge / 3) || tracer.is_cutaway(twin / 3) => SeenFrom::Front,
            true => SeenFrom::Outside,
            false if twin == edge && backs[edge / 3] == Back::Culled => SeenFrom::Front,
            false => SeenFrom::Anywhere,
        };
        let is_rim = (twin == edge || is_folded) && !abuts(tracer, edge);
        let wedges = Some(
            [edge, twin]
                .map(|edge| [edge % 3, (edge + 1) % 3].map(|slot| wedges.of[edge / 3][slot])),
        );
        Edge {
            ends: [a, b],
            wings: [c, welded.edge(twin)[2]],
            wedges,
            room,
            inner_room: room,
            seen_from,
            is_rim,
            to_free_end: [f32::MAX; 2],
        }
    };
    let drawn = |smooth: bool| {
        (0..topology.smooth.len()).into_par_iter().filter(move |&edge| {
            topology.smooth[edge] == smooth
                && topology.leads(edge)
                && topology.around(edge).any(|edge| is_solid_along(welded, edge))
        })
    };

    let appearances = appearances(welded.parts);
    let appearance = |face: usize| appearances[welded.part_index(face)];
    let spans: Vec<Span> = drawn(false)
        .filter(|&edge| !is_buried(topology, tracer, edge, backs))
        .flat_map_iter(|edge| spans(topology, tracer, edge, backs, &appearance))
        .collect();
    let (mut open, mut changes): (Vec<Span>, Vec<Span>) =
        spans.into_iter().partition(|span| span.beyond == Beyond::Nothing);
    open.par_extend(cut_out_borders(topology, welded));
    if appearances.iter().any(|&appearance| appearance != 0) {
        let changing = drawn(true)
            .filter(|&edge| appearance(edge / 3) != appearance(topology.across(edge) / 3));
        changes.par_extend(changing.map(|edge| Span {
            edge,
            shares: [0.0, 1.0],
            beyond: Beyond::OtherMaterial,
        }));
    }
    let mut points = welded.points.clone();
    let [mut creases, material_borders] =
        [open, changes].map(|spans| chained(&spans, welded, describe, &mut points));
    mark_free_ends(&mut creases, welded, topology);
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
        let seen_from =
            if faces.into_iter().all(is_on_solid) { SeenFrom::Outside } else { SeenFrom::Anywhere };
        creases.push(Edge {
            ends: [next, next + 1],
            wings: [next + 2, next + 3],
            wedges: None,
            room,
            inner_room: room,
            seen_from,
            is_rim: false,
            to_free_end: [f32::MAX; 2],
        });
    }
    GeometricEdges { points, creases, material_borders }
}

/// The room of a line of this length on a patch of this width.
fn room_for(length: f32, width: f32) -> f32 {
    if length > LONG { width.max(length / LENGTH_PER_ROOM) } else { width }
}

/// The same for a contour on a face.
pub(super) fn room_of(welded: &Welded, face: usize, width: f32) -> f32 {
    let [a, b, c] = welded.corners(face);
    room_for(a.distance(b).max(a.distance(c)), width)
}

/// Whether another face stands against a border, in front of its own face or behind it.
fn abuts(tracer: &Tracer, edge: usize) -> bool {
    let welded = tracer.welded;
    let ([a, b, _], normal) =
        (welded.edge(edge).map(|point| welded.points[point as usize]), welded.normals[edge / 3]);
    let outward = (b - a).cross(normal).normalize_or_zero();
    let meets = |side: f32| {
        tracer.meets(
            a.midpoint(b) + GAP * (side * normal - 3.0 * outward),
            outward,
            6.0 * GAP,
            |_| true,
        )
    };
    meets(1.0) || meets(-1.0)
}

/// Finds how far each crease is from a point where it is the only one, and so melts away.
fn mark_free_ends(creases: &mut [Edge], welded: &Welded, topology: &Topology) {
    let mut counts = vec![0_u8; welded.points.len()];
    for edge in
        (0..topology.smooth.len()).filter(|&edge| !topology.smooth[edge] && topology.leads(edge))
    {
        welded.edge(edge)[..2]
            .iter()
            .for_each(|&end| counts[end as usize] = counts[end as usize].saturating_add(1));
    }
    let mut touching: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (index, edge) in creases.iter().enumerate() {
        let on_chain = edge
            .ends
            .into_iter()
            .filter(|&end| counts.get(end as usize).is_some_and(|&count| count <= 2));
        on_chain.for_each(|end| touching.entry(end).or_default().push(index));
    }
    for (&free, first) in touching.iter().filter(|(end, _)| counts[**end as usize] == 1) {
        let (mut point, mut next, mut distance) = (free, first.first().copied(), 0.0_f32);
        while let Some(index) = next {
            let edge = &mut creases[index];
            let near = usize::from(edge.ends[1] == point);
            let far = edge.ends[1 - near];
            let Some(&far_point) = welded.points.get(far as usize) else { break };
            edge.to_free_end[near] = distance;
            distance += welded.points[point as usize].distance(far_point);
            next = touching
                .get(&far)
                .and_then(|edges| edges.iter().copied().find(|&other| other != index));
            point = far;
        }
    }
}

/// For each part, the first part whose material looks the same.
fn appearances(parts: &[Part]) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    let first = |(index, Part { material, .. }): (usize, &Part)| {
        let texture = material.texture.as_ref().map(|texture| Arc::as_ptr(&texture.image));
        *firsts.entry((texture, bytes(material.color), bytes(material.emission))).or_insert(index)
    };
    parts.iter().enumerate().map(first).collect()
}

/// The spans as edges, whose room is limited by the length of the chain that each is part of. The ends
/// of those that are only part of an edge are added to `points`.
fn chained(
    spans: &[Span],
    welded: &Welded,
    describe: impl Fn(usize) -> Edge,
    points: &mut Vec<Vec3>,
) -> Vec<Edge> {
    let ends = |span: &Span| [0, 1].map(|end| welded.edge(span.edge)[end] as usize);
    let mut chains = UnionFind::new(welded.points.len());
    spans.iter().map(ends).for_each(|[a, b]| chains.join(a, b));
    let mut lengths = vec![0.0; welded.points.len()];
    spans
        .iter()
        .map(ends)
        .for_each(|[a, b]| lengths[chains.root(a)] += points[a].distance(points[b]));
    let edge = |span: &Span| {
        let ([a, b], mut edge) = (ends(span), describe(span.edge));
        edge.inner_room = edge.room.min(lengths[chains.root(a)] / CHAIN_PER_ROOM);
        // A small hole is noise too.
        edge.room = if edge.wings[0] == edge.wings[1] { edge.inner_room } else { edge.room };
        if span.shares != [0.0, 1.0] {
            edge.ends = [0, 1].map(|step| points.len() as u32 + step);
            points.extend(span.shares.map(|at| welded.points[a].lerp(welded.points[b], at)));
        }
        edge
    };
    spans.iter().map(edge).collect()
}

/// About how wide each patch is: a strip's width, or the diameter of a rod.
pub(super) fn patch_widths(welded: &Welded, topology: &Topology) -> Vec<f32> {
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

/// Whether the face of an edge can be seen at this share of the way along it.
fn is_solid_at(welded: &Welded, edge: usize, along: f32) -> bool {
    let mut weights = [0.99 * (1.0 - along), 0.99 * along, 0.01];
    weights.rotate_right(edge % 3);
    is_solid(&welded.source(edge / 3).0.material, welded.uv(edge / 3, weights.into()))
}

/// The same all along it, as the face of a leaf on a card cannot.
pub(super) fn is_solid_along(welded: &Welded, edge: usize) -> bool {
    const PLACES: usize = 16;
    let solid_at = |place: usize| is_solid_at(welded, edge, (place as f32 + 0.5) / PLACES as f32);
    let material = &welded.source(edge / 3).0.material;
    let is_whole = material.solid_alpha() == Alpha::Opaque || material.body == Body::Glass;
    welded.normals[edge / 3] != Vec3::ZERO && (is_whole || (0..PLACES).all(solid_at))
}

/// Where a cut-out reaches a border of its mesh only in places, as the bars of a grate do.
fn cut_out_borders<'a>(
    topology: &'a Topology,
    welded: &'a Welded,
) -> impl ParallelIterator<Item = Span> + 'a {
    const PLACES: usize = 128;
    let is_broken = |&edge: &usize| {
        topology.across(edge) == edge
            && matches!(welded.source(edge / 3).0.material.solid_alpha(), Alpha::CutOut(_))
            && welded.normals[edge / 3] != Vec3::ZERO
            && !is_solid_along(welded, edge)
    };
    let share = |place: usize| place as f32 / PLACES as f32;
    (0..topology.smooth.len()).into_par_iter().filter(is_broken).flat_map_iter(move |edge| {
        let places: [usize; PLACES] = std::array::from_fn(identity);
        let runs = places.split(|&place| !is_solid_at(welded, edge, share(place) + share(1) / 2.0));
        let span = |run: &[usize]| Span {
            edge,
            shares: [share(run[0]), share(run[0] + run.len())],
            beyond: Beyond::Nothing,
        };
        // A shorter run would be only a dot.
        Vec::from_iter(runs.filter(|run| run.len() > 2).map(span))
    })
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
