//! Exact edges for baked shadows.
//!
//! Each edge of the mesh that a shadow crosses is cut just where it does, and the new vertex is doubled:
//! one is lit and one is not. A straight shadow is then straight however large the triangles are, so
//! only those in which it bends need to be small.

use std::collections::BTreeMap;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{BakedLight, Baker, LENGTH_PER_EYE_DISTANCE};
use crate::prepare::rays::CLEARANCE;
use crate::prepare::tessellation::{Cut, Parents, Tessellation};
use crate::scene::grey;

/// The least step in the light, as a share of it, that is worth more triangles.
const LEAST_STEP: f32 = 0.12;
/// This many times the mean light is taken to be clean paper. A step above that cannot be seen.
const PAPER_LEVEL: f32 = 1.4;
/// Where the cosine with the light is less than this, the light fades by itself, with no edge.
const GRAZING: f32 = 0.05;
/// A shadow's edge is straight if it strays by less than this share of its triangle.
const STRAIGHT: f32 = 0.03;
/// The most triangles that are tested for bends before any is halved.
const MOST_TESTS: usize = 2000;
/// How many times an edge is halved in search of a shadow: to test for a bend, and to cut it.
const ROUGH_STEPS: u32 = 5;
const EXACT_STEPS: u32 = 8;

impl Baker<'_> {
    /// The lights whose shadows end on a triangle and would be seen, each with how much the tone drops.
    fn steps<'b>(
        &'b self,
        baked: &'b BakedLight,
        corners: [u32; 3],
    ) -> impl Iterator<Item = (u32, f32)> + 'b {
        let edges = if baked.is_lit_alike(corners) { 0 } else { 3 };
        (0..edges).flat_map(move |slot| {
            let (lit, next) = (corners[slot], corners[(slot + 1) % 3]);
            // Of a triangle's edges, just one leads from the light into a shadow.
            let lost = baked
                .shares(lit as usize)
                .iter()
                .filter(move |(light, _)| !baked.is_reached(next, *light));
            lost.filter_map(move |&(light, share)| {
                Some((light, self.drop(baked, lit, light, share)?))
            })
        })
    }

    /// How much the tone of a vertex would drop without its share of a light, if enough to be seen.
    fn drop(&self, baked: &BakedLight, vertex: u32, light: u32, share: f32) -> Option<f32> {
        let light = self.lighting.lights.get(light as usize).filter(|light| light.shadow)?;
        let (paper, total) =
            (PAPER_LEVEL * self.mean_light, grey(baked.light(vertex as usize, &self.lighting)));
        let drop = (total.min(paper) - (total - grey(light.color) * share))
            / total.min(paper).max(0.6 * paper);
        (drop > LEAST_STEP).then_some(drop)
    }

    /// How plainly an eye would see a fault the size of a triangle, in a step of this much tone.
    fn prominence(&self, mesh: &Tessellation, corners: [u32; 3], drop: f32) -> f32 {
        let vertex = mesh.vertex(corners[0]);
        let scale =
            LENGTH_PER_EYE_DISTANCE * self.views.facing_distance(vertex.probe, vertex.normal);
        mesh.area(corners).sqrt() * drop / scale.clamp(0.3 * self.shortest, 3.0 * super::LONGEST)
    }

    /// The light whose shadow's edge is plainest on a triangle, and its prominence.
    fn plainest(
        &self,
        mesh: &Tessellation,
        baked: &BakedLight,
        corners: [u32; 3],
    ) -> Option<(u32, f32)> {
        let (light, drop) = self.steps(baked, corners).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((light, self.prominence(mesh, corners, drop)))
    }

    /// The prominence below which a shadow is not tested for bends, which takes many rays. It is 0 in a plain scene.
    pub(super) fn faintest_to_test(&self, mesh: &Tessellation, baked: &BakedLight) -> f32 {
        let plainest = |&corners: &[u32; 3]| Some(self.plainest(mesh, baked, corners)?.1);
        let mut all: Vec<f32> = mesh.triangles.par_iter().filter_map(plainest).collect();
        all.len()
            .checked_sub(MOST_TESTS + 1)
            .map_or(0.0, |place| *all.select_nth_unstable_by(place, f32::total_cmp).1)
    }

    /// The prominence of a bend in a shadow's edge on a triangle, if there is one and that is over `faintest`.
    pub(super) fn bend(
        &self,
        mesh: &Tessellation,
        baked: &BakedLight,
        corners: [u32; 3],
        faintest: f32,
    ) -> Option<f32> {
        let (light, prominence) =
            self.plainest(mesh, baked, corners).filter(|it| it.1 > faintest)?;
        let corners = lone_first(baked, corners, light)?;
        let ([a, b, c], is_lit) = (corners, baked.is_reached(corners[0], light));
        let first = self.crossing(mesh, [a, b, c], light, is_lit, ROUGH_STEPS)?;
        let second = self.crossing(mesh, [a, c, b], light, is_lit, ROUGH_STEPS)?;
        let is_like_first = |beyond: f32| {
            let out = (first.midpoint(second) + beyond).clamp(0.0, 1.0);
            let weights = Vec3::new(
                1.0 - out,
                out * first / (first + second),
                out * second / (first + second),
            );
            self.is_lit(mesh.spot(corners, weights), light, &mut None) == is_lit
        };
        (!is_like_first(-STRAIGHT) || is_like_first(STRAIGHT)).then_some(prominence)
    }

    fn is_lit(&self, (probe, normal): (Vec3, Vec3), light: u32, blocker: &mut Option<u32>) -> bool {
        self.reach(&self.lighting.lights[light as usize], probe, normal, blocker).is_some()
    }

    /// How far from a triangle's first corner to its second a cast shadow begins or ends.
    fn crossing(
        &self,
        mesh: &Tessellation,
        corners: [u32; 3],
        light: u32,
        starts_lit: bool,
        steps: u32,
    ) -> Option<f32> {
        // A little way in, since the edge itself may lie in the plane of a wall.
        let inward = (CLEARANCE / 4.0 / mesh.length([corners[0], corners[2]])).min(0.01);
        let spot = |at: f32| mesh.spot(corners, Vec3::new(1.0 - at, at, 0.0).lerp(Vec3::Z, inward));
        let (mut from, mut to, mut blocker) = (0.0_f32, 1.0, None);
        for _ in 0..steps {
            let middle = from.midpoint(to);
            *if self.is_lit(spot(middle), light, &mut blocker) == starts_lit {
                &mut from
            } else {
                &mut to
            } = middle;
        }
        let (probe, normal) = spot(if starts_lit { to } else { from });
        let incidence = self.lighting.lights[light as usize].incidence(probe);
        (normal.dot(incidence.toward) > GRAZING && incidence.falloff() > 0.0)
            .then_some(from.midpoint(to))
    }

    /// Cuts along the edges of shadows, the plainest of them if that would leave over `limit` triangles.
    pub(super) fn cut_shadows(
        &self,
        mesh: &mut Tessellation,
        baked: &mut BakedLight,
        limit: usize,
    ) {
        let on = |mesh: &Tessellation, baked: &BakedLight, index: u32| {
            let corners = mesh.triangles[index as usize];
            let steps = self.steps(baked, corners).filter(|_| !mesh.vertex(corners[0]).prelit);
            Vec::from_iter(
                steps.map(|(light, drop)| (self.prominence(mesh, corners, drop), light, index)),
            )
        };
        let all = (0..mesh.triangles.len() as u32).into_par_iter();
        let mut steps: Vec<(f32, u32, u32)> =
            all.flat_map_iter(|index| on(mesh, baked, index)).collect();
        // A cut triangle becomes three, and a neighbour that it shares an edge with may become two.
        steps.par_sort_by(|a, b| b.0.total_cmp(&a.0));
        steps.truncate(limit.saturating_sub(mesh.triangles.len()) * 2 / 5);
        // For each light, the triangles to cut along its shadows.
        let mut to_cut: BTreeMap<u32, Vec<(u32, f32)>> = BTreeMap::new();
        steps.into_iter().for_each(|(urgency, light, index)| {
            to_cut.entry(light).or_default().push((index, urgency))
        });

        while let Some((light, triangles)) = to_cut.pop_first() {
            let crossed = |&(index, urgency): &(u32, f32)| {
                let [a, b, c] = lone_first(baked, mesh.triangles[index as usize], light)?;
                Some([([a, b, c], urgency), ([a, c, b], urgency)])
            };
            let mut edges: Vec<([u32; 3], f32)> =
                triangles.par_iter().filter_map(crossed).flatten_iter().collect();
            let key = |&([a, b, _], _): &([u32; 3], f32)| [a.min(b), a.max(b)];
            edges.par_sort_by_key(key);
            edges.dedup_by_key(|edge| key(edge));
            let cut = |(corners, urgency): ([u32; 3], f32)| {
                let at = self.crossing(
                    mesh,
                    corners,
                    light,
                    baked.is_reached(corners[0], light),
                    EXACT_STEPS,
                )?;
                Some(Cut { ends: [corners[0], corners[1]], at, urgency })
            };
            let parents = mesh.cut(edges.into_par_iter().filter_map(cut).collect(), limit);
            self.part_light_from_shadow(mesh, baked, &parents, light);
            // The pieces of a triangle are still to be cut for its other lights.
            let mut pieces: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
            mesh.fresh
                .iter()
                .zip(&mesh.sources)
                .for_each(|(&piece, &whole)| pieces.entry(whole).or_default().push(piece));
            for triangles in to_cut.values_mut() {
                let added = |&(index, urgency): &(u32, f32)| {
                    pieces
                        .get(&index)
                        .into_iter()
                        .flatten()
                        .filter(move |&&piece| piece != index)
                        .map(move |&piece| (piece, urgency))
                };
                triangles.extend(Vec::from_iter(triangles.iter().flat_map(added)));
            }
        }
    }

    /// Lights the vertices that were just made on the edge of a shadow, and gives the triangles within it dark ones.
    fn part_light_from_shadow(
        &self,
        mesh: &mut Tessellation,
        baked: &mut BakedLight,
        parents: &[Parents],
        parted: u32,
    ) {
        let first = (mesh.vertices.len() - parents.len()) as u32;
        let shares = |(index, &Parents { ends, at }): (usize, &Parents)| {
            let (vertex, [a, b]) =
                (mesh.vertex(first + index as u32), ends.map(|end| baked.shares(end as usize)));
            let mut lights = Vec::from_iter(a.iter().chain(b).map(|share| share.0));
            lights.sort_unstable();
            lights.dedup();
            // No ray looks for a new shadow between two lit vertices, since it would get no edge.
            let share = |light: u32| match ends.map(|end| baked.share(end, light)) {
                [Some(from), Some(to)] => Some(from + (to - from) * at),
                [from, to] if light == parted => {
                    let own = self.lighting.lights[light as usize]
                        .incidence(vertex.probe)
                        .diffuse(vertex.normal);
                    Some(own).filter(|&own| own > 0.0).or(from).or(to)
                }
                _ => self.reach(
                    &self.lighting.lights[light as usize],
                    vertex.probe,
                    vertex.normal,
                    &mut None,
                ),
            };
            Vec::from_iter(lights.into_iter().filter_map(|light| Some((light, share(light)?))))
        };
        let mut all: Vec<Vec<(u32, f32)>> = parents.par_iter().enumerate().map(shares).collect();
        baked.inherit_openness(parents);
        all.iter().for_each(|shares| baked.push_shares(shares));

        let mut dark_twins = FxHashMap::default();
        for index in mesh.fresh.clone() {
            let corners = mesh.triangles[index as usize];
            if corners.iter().any(|&corner| corner < first && baked.is_reached(corner, parted)) {
                continue;
            }
            mesh.triangles[index as usize] = corners.map(|corner| {
                if corner < first || !baked.is_reached(corner, parted) {
                    return corner;
                }
                *dark_twins.entry(corner).or_insert_with(|| {
                    let shares = &mut all[(corner - first) as usize];
                    shares.retain(|share| share.0 != parted);
                    baked.openness.push(baked.openness[corner as usize]);
                    baked.push_shares(shares);
                    mesh.vertices.push(*mesh.vertex(corner));
                    mesh.vertices.len() as u32 - 1
                })
            });
        }
    }
}

/// A triangle's corners, starting with the one that a light treats unlike the other two.
fn lone_first(baked: &BakedLight, mut corners: [u32; 3], light: u32) -> Option<[u32; 3]> {
    let lit = corners.map(|corner| baked.is_reached(corner, light));
    corners.rotate_left(
        (0..3)
            .find(|&slot| lit[slot] != lit[(slot + 1) % 3] && lit[slot] != lit[(slot + 2) % 3])?,
    );
    Some(corners)
}
