//! Ridges and valleys: lines where a smooth surface turns sharply, as at a casting's edge or an eyelid.
//!
//! They are followed along the crests of the [relief](super::relief) at four scales.
//! A line must stand out from its patch's roughness and be long, so a scan's noise gives none.

use glam::{IVec3, Vec2, Vec3, Vec3A};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::relief::{CELL, Cell, Fold, Relief};
use super::ribbons::{LinePoint, Ribbons};
use super::straight::halo_share;
use super::view::LineView;
use crate::prepare::curvature::{Principal, Wedges};
use crate::prepare::rays::Tracer;
use crate::scene::Bounds;

/// The finest scale over the usual distance from the eye: about three pixels in a picture 720 high.
const FINEST: f32 = 0.003;
/// That scale grows if all patches together would need more cells than this.
const MOST_CELLS: f32 = 150_000.0;
/// Each scale over the finest, and the turn in radians at which a valley and a ridge begin there. A
/// broad fold must be deep, or it is only the roundness of the form, which strokes show.
const SCALES: [(f32, [f32; 2]); 4] =
    [(1.0, [0.08, 0.22]), (2.0, [0.15, 0.27]), (4.0, [0.5, 0.5]), (8.0, [0.8, 0.6])];
/// The order in which they are searched. The second follows most edges best: a finer one may find an
/// edge's two flanks, and a broader one cuts corners.
const ORDER: [usize; 4] = [1, 2, 0, 3];
/// A patch of more faces than this is searched at the finest scale too.
const DENSE: usize = 1000;
/// A line runs on while it turns by this share of that.
const RUNNING_ON: f32 = 0.55;
/// It must also begin with this many times the median turn of its patch at the two finest scales.
const OVER_ROUGHNESS: [f32; 2] = [9.0, 2.0];
/// A ridge that ends in a rounded corner runs on into it for up to this many scales.
const INTO_CORNER: usize = 3;
/// The least length of a line, and the least width of its patch, in scales.
const LEAST_LENGTH: usize = 5;
const LEAST_WIDTH: f32 = 5.0;
/// No line begins where the surface is this round, and none bends by more than this cosine in a step.
const ROUNDEST: f32 = 0.7;
const STRAIGHT_ON: f32 = 0.75;
/// Lines keep about this many scales apart.
const APART: f32 = 1.5;
/// The room that a line has, in scales, and the widths of room at which it is gone and whole.
const ROOM: f32 = 3.0;
const FADE: [f32; 2] = [1.5, 3.0];
/// The cosines with the eye at which a line is gone and whole. Nearer the outline it would double that.
const GRAZING: [f32; 2] = [0.12, 0.3];

#[derive(Clone, Debug, Default)]
pub(super) struct Ridges(Vec<Ridge>);

#[derive(Clone, Debug)]
struct Ridge {
    /// Each with its normal, and its share of a crease's width.
    points: Vec<(Vec3, Vec3, f32)>,
    is_closed: bool,
    scale: f32,
    bounds: Bounds,
}

impl Ridges {
    /// `patches` gives the faces and the width of each, and `distance` is the usual one from the eye.
    pub fn new<'a>(
        patches: impl Iterator<Item = (&'a [u32], f32)>,
        distance: f32,
        tracer: &Tracer,
        wedges: &Wedges,
    ) -> Self {
        let (welded, finest) = (tracer.welded, FINEST * distance);
        let bends = |&face: &u32| {
            let (face, (scale, [least, _])) = (face as usize, SCALES[SCALES.len() - 1]);
            let bending = Principal::of(
                wedges.bending(face, welded.normals[face]),
                welded.normals[face].normalize_or(Vec3::Y),
            );
            4.0 * bending.values[0].abs() * scale * finest > least * welded.area(face)
        };
        let patches = patches
            .filter(|(faces, width)| *width > LEAST_WIDTH * finest && faces.iter().any(bends));
        let patches = Vec::from_iter(patches);
        let area: f32 =
            patches.iter().flat_map(|patch| patch.0).map(|&face| welded.area(face as usize)).sum();
        let finest = finest.max((area / MOST_CELLS).sqrt() / CELL);

        let of_patch = |&(faces, width): &(&[u32], f32)| {
            // A few faces have neither fine detail nor noise.
            let is_dense = faces.len() > DENSE;
            let mut reliefs: [Option<Relief>; SCALES.len()] = Default::default();
            for (index, (scale, _)) in SCALES.into_iter().enumerate().skip(usize::from(!is_dense)) {
                reliefs[index] = match reliefs.iter().flatten().next_back() {
                    _ if width < LEAST_WIDTH * scale * finest => None,
                    Some(finer) => Some(finer.coarser(scale * finest)),
                    None => Some(Relief::of_faces(faces, scale * finest, welded, wedges)),
                };
            }
            let mut ridges = Vec::new();
            // Broader than these, the roughness of a surface is its form.
            let roughness = [0, 1].map(|index| {
                reliefs[index].as_ref().filter(|_| is_dense).map_or(0.0, Relief::roughness)
            });
            for index in ORDER {
                let Some(relief) = &reliefs[index] else { continue };
                let (scale, turns) = SCALES[index];
                let noise = (OVER_ROUGHNESS[0] * roughness[0])
                    .max(OVER_ROUGHNESS[1] * roughness[1] * scale.min(2.0))
                    / scale;
                Follower::new(relief, turns.map(|turn| turn.max(noise)), &ridges)
                    .follow_all(tracer, &mut ridges);
            }
            ridges
        };
        Self(patches.par_iter().flat_map_iter(of_patch).collect())
    }

    pub fn append(&self, view: &LineView, out: &mut Ribbons) {
        let mut points = std::mem::take(&mut out.points);
        for ridge in self
            .0
            .iter()
            .filter(|it| view.sees(it.bounds.center(), it.bounds.diagonal() / 2.0).is_some())
        {
            let (first, middle) = (ridge.points[0].0, ridge.points[ridge.points.len() / 2]);
            let side = view.front_side()
                * view.downward.dot(middle.1.cross(middle.0 - first).into()).signum();
            let place = |&(point, normal, weight): &(Vec3, Vec3, f32)| {
                let (point, share) =
                    (Vec3A::from(point), |[from, to]: [f32; 2], at: f32| (at - from) / (to - from));
                let facing = view.toward_eye(point).normalize_or_zero().dot(normal.into());
                let strength =
                    share(FADE, ROOM * ridge.scale / (view.line_width() * view.depth(point).abs()));
                let weight =
                    weight * strength.clamp(0.0, 1.0) * share(GRAZING, facing).clamp(0.0, 1.0);
                LinePoint {
                    point,
                    width: weight * view.weight(point, 0.0),
                    halo: side * weight * halo_share(2.0 * strength),
                    slopes: Vec2::splat(1.0 + facing.max(GRAZING[0]).recip()),
                    lift: ridge.scale / view.pixel_at(point),
                }
            };
            points.clear();
            points.extend(ridge.points.iter().map(place));
            out.stroke(view, &points, 1.0, [if ridge.is_closed { 0.0 } else { view.taper() }; 2]);
        }
        out.points = points;
    }
}

/// Follows the folds of one relief.
struct Follower<'a> {
    relief: &'a Relief,
    /// The turns at which a valley and a ridge begin.
    turns: [f32; 2],
    /// The places that a line has passed, in steps of `APART` scales.
    taken: FxHashSet<IVec3>,
    near: Vec<(&'a Cell, f32)>,
}

impl<'a> Follower<'a> {
    fn new(relief: &'a Relief, turns: [f32; 2], earlier: &[Ridge]) -> Self {
        let mut follower = Self { relief, turns, taken: FxHashSet::default(), near: Vec::new() };
        for ridge in earlier {
            // The flanks of a broad fold are no finer ones.
            for pair in ridge.points.windows(2) {
                let ((from, normal, _), (to, ..)) = (pair[0], pair[1]);
                let steps = (ridge.scale / relief.scale).ceil() as i32;
                for (along, aside) in
                    (0..steps).flat_map(|along| (-steps..=steps).map(move |aside| (along, aside)))
                {
                    follower.take(
                        from + ((to - from) * along as f32
                            + normal.cross(to - from) * aside as f32)
                            / steps as f32,
                    );
                }
            }
        }
        follower
    }

    fn place(&self, point: Vec3) -> IVec3 {
        (point / (APART * self.relief.scale)).floor().as_ivec3()
    }

    /// Marks the eight places nearest a point.
    fn take(&mut self, point: Vec3) {
        let low = self.place(point - 0.5 * APART * self.relief.scale);
        self.taken.extend((0..8).map(|at| low + IVec3::new(at & 1, at >> 1 & 1, at >> 2)));
    }

    /// A fold's turn, as a share of that at which a line begins.
    fn strength(&self, turn: f32) -> f32 {
        turn.abs() / self.turns[usize::from(turn > 0.0)]
    }

    fn crest(&mut self, point: Vec3, normal: Vec3) -> Option<Fold> {
        let first = self.relief.fold(point, normal, &mut self.near)?;
        let fold = self.relief.fold(first.point + first.to_crest, first.normal, &mut self.near)?;
        Some(Fold { point: fold.point + fold.to_crest, ..fold })
            .filter(|_| fold.to_crest.length() < 0.6 * self.relief.scale)
    }

    fn follow_all(&mut self, tracer: &Tracer, ridges: &mut Vec<Ridge>) {
        let relief = self.relief;
        // A cell on a fold turns by at least as much over this many scales.
        let turn = |cell: &Cell| {
            2.5 * relief.scale * Principal::of(cell.bending, cell.normal).values[0] / cell.area
        };
        let mut seeds = Vec::from_iter(
            relief
                .cells
                .iter()
                .map(|cell| (self.strength(turn(cell)), cell))
                .filter(|seed| seed.0 > 1.0),
        );
        seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut tried = FxHashSet::default();
        for (_, cell) in seeds {
            if self.taken.contains(&self.place(cell.point)) || !tried.insert(self.place(cell.point))
            {
                continue;
            }
            let Some(start) = self.crest(cell.point, cell.normal) else { continue };
            if self.strength(start.turn) < 1.0
                || start.roundness > ROUNDEST
                || self.taken.contains(&self.place(start.point))
            {
                continue;
            }
            let mut folds = vec![start];
            let is_closed = self.follow(&mut folds);
            if !is_closed {
                folds.reverse();
                folds.iter_mut().for_each(|fold| fold.along = -fold.along);
                self.follow(&mut folds);
            }
            tried.extend(folds.iter().map(|fold| self.place(fold.point)));
            let strength: f32 = folds.iter().map(|fold| self.strength(fold.turn).min(1.5)).sum();
            if folds.len() > LEAST_LENGTH && strength > 1.2 * LEAST_LENGTH as f32 {
                for _ in (0..2).filter(|_| !is_closed) {
                    self.run_into_corner(&mut folds);
                    folds.reverse();
                }
                folds.iter().for_each(|fold| self.take(fold.point));
                ridges.push(self.on_surface(folds, is_closed, tracer));
            }
        }
    }

    /// Carries a line on from its last fold, a scale at a time, and says whether it came round to its first.
    fn follow(&mut self, folds: &mut Vec<Fold>) -> bool {
        let (first, scale) = (folds[0], self.relief.scale);
        let mut passed =
            FxHashSet::from_iter(folds.iter().rev().skip(3).map(|fold| self.place(fold.point)));
        loop {
            let last = folds[folds.len() - 1];
            let Some(mut next) = self.crest(last.point + scale * last.along, last.normal) else {
                return false;
            };
            next.along *= next.along.dot(last.along).signum();
            let is_same = next.turn * last.turn > 0.0 && next.along.dot(last.along) > STRAIGHT_ON;
            if !is_same
                || self.strength(next.turn) < RUNNING_ON
                || (next.point - last.point).dot(last.along) < 0.3 * scale
            {
                return false;
            }
            if folds.len() > LEAST_LENGTH && next.point.distance(first.point) < APART * scale {
                folds.push(first);
                return true;
            }
            folds.push(next);
            if self.taken.contains(&self.place(next.point))
                || passed.contains(&self.place(next.point))
            {
                return false;
            }
            passed.extend(folds.iter().rev().nth(3).map(|fold| self.place(fold.point)));
        }
    }

    /// Where three edges meet the surface is round, and has no crest to follow, so a line goes straight on.
    fn run_into_corner(&mut self, folds: &mut Vec<Fold>) {
        let [before, last] = [folds[folds.len() - 3], folds[folds.len() - 1]];
        let mut way = (last.point - before.point).normalize_or_zero();
        for _ in 0..INTO_CORNER {
            let from = folds[folds.len() - 1];
            let Some(next) = self.relief.fold(
                from.point + 0.7 * self.relief.scale * way,
                from.normal,
                &mut self.near,
            ) else {
                return;
            };
            if self.strength(next.bulge) < 1.5
                || next.bulge * last.turn < 0.0
                || next.roundness < from.roundness
            {
                return;
            }
            way = way.reject_from_normalized(next.normal).normalize_or_zero();
            folds.push(Fold { turn: last.turn, ..next });
        }
    }

    /// Smooths a line, and lays it on the faces.
    fn on_surface(&self, mut folds: Vec<Fold>, is_closed: bool, tracer: &Tracer) -> Ridge {
        let scale = self.relief.scale;
        for _ in 0..2 {
            let before = folds.clone();
            for (fold, around) in folds[1..].iter_mut().zip(before.windows(3)) {
                fold.point = fold.point.midpoint(around[0].point.midpoint(around[2].point));
                fold.turn = fold.turn.midpoint(around[0].turn.midpoint(around[2].turn));
            }
        }
        let laid = |&Fold { point, normal, turn, .. }: &Fold| {
            let hit = tracer.first_within(point + 1.5 * scale * normal, -normal, 3.0 * scale);
            let height = hit.map_or(0.0, |hit| 1.5 * scale - hit.distance);
            (point + height * normal, normal, (0.35 + 0.5 * self.strength(turn)).min(1.0))
        };
        let points = Vec::from_iter(folds.iter().map(laid));
        Ridge { bounds: points.iter().map(|point| point.0).collect(), points, is_closed, scale }
    }
}
