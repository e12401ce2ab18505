//! Light baked into vertices, and the subdivision that gives it vertices to live in.
//!
//! Large faces are halved to a target length, then further where occlusion changes and where a shadow
//! lands or bends. Last of all, they are cut along the [shadows]' edges.

mod landings;
mod shadows;

use glam::Vec3;
use rayon::prelude::*;

use super::lighting::SceneLighting;
use super::occlusion::Occlusion;
use super::rays::Tracer;
use super::tessellation::{Cut, Parents, Tessellation};
use super::views::Views;
use crate::scene::{Light, LightKind, grey};
use landings::Landing;

/// Edges are halved to a target length: this share of their distance from the nearest eye.
const LENGTH_PER_EYE_DISTANCE: f32 = 0.04;
/// Light changes fast near a lamp, so the target is at most this share of the distance from one.
const LENGTH_PER_LAMP_DISTANCE: f32 = 0.25;
/// The longest target, as a share of the scene's diagonal.
const LONGEST: f32 = 1.0 / 50.0;
/// What the target is multiplied by on a back that no viewpoint sees.
const UNSEEN_FACTOR: f32 = 3.0;
/// Occlusion rays for a whole mesh, and for one vertex. In a dense mesh, neighbours share theirs.
const OCCLUSION_RAYS: usize = 300_000;
const MOST_RAYS_A_VERTEX: usize = 20;
/// A light without shadows stands for bounced light. A fully enclosed place gets this share of it.
const ENCLOSED_SHARE: f32 = 0.4;
/// The percentage of the budget that may be spent by the end of each round of halving.
const COARSE_PERCENT: usize = 22;
const OCCLUSION_PERCENT: usize = 36;
const LANDING_PERCENT: usize = 40;
const BEND_PERCENT: usize = 62;
/// The most that looking for small shadows may add.
const LANDING_TRIANGLES_PERCENT: usize = 2;
/// The most that following shadows round their bends may add. A plain scene spends it on a few corners,
/// which are then sharp from any distance, down to edges of the second length.
const BEND_TRIANGLES_PERCENT: usize = 4;
const SHORTEST_AT_A_BEND: f32 = 3e-5;
/// Vertices between two reports of progress.
const BATCH: usize = 1 << 15;

/// What reaches each vertex, apart from the lights' colours.
#[derive(Clone, Debug, Default)]
pub(super) struct BakedLight {
    /// The share of the ambient light.
    pub openness: Vec<f32>,
    /// Where each vertex's entries in `shares` end.
    ends: Vec<u32>,
    /// The lights that arrive, in rising order, with the share of each.
    shares: Vec<(u32, f32)>,
}

impl BakedLight {
    pub fn shares(&self, vertex: usize) -> &[(u32, f32)] {
        let start = vertex.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.shares[start as usize..self.ends[vertex] as usize]
    }

    pub fn push_shares(&mut self, shares: &[(u32, f32)]) {
        self.shares.extend_from_slice(shares);
        self.ends.push(self.shares.len() as u32);
    }

    fn share(&self, vertex: u32, light: u32) -> Option<f32> {
        self.shares(vertex as usize).iter().find(|share| share.0 == light).map(|share| share.1)
    }

    pub fn is_reached(&self, vertex: u32, light: u32) -> bool {
        self.share(vertex, light).is_some()
    }

    /// Gives new vertices the openness of their places between their parents.
    fn inherit_openness(&mut self, parents: &[Parents]) {
        for &Parents { ends, at } in parents {
            let [a, b] = ends.map(|end| self.openness[end as usize]);
            self.openness.push(a + (b - a) * at);
        }
    }

    /// Whether the same lights reach all three vertices.
    fn is_lit_alike(&self, [a, b, c]: [u32; 3]) -> bool {
        let lights = |vertex: u32| self.shares(vertex as usize).iter().map(|share| share.0);
        lights(a).eq(lights(b)) && lights(a).eq(lights(c))
    }

    pub fn light(&self, vertex: usize, lighting: &SceneLighting) -> Vec3 {
        sum(self.shares(vertex), self.openness[vertex], lighting)
    }
}

fn sum(shares: &[(u32, f32)], openness: f32, lighting: &SceneLighting) -> Vec3 {
    shares.iter().fold(lighting.ambient * openness, |sum, &(light, share)| {
        lighting.lights.get(light as usize).map_or(sum, |light| sum + light.color * share)
    })
}

pub(super) struct Baker<'a> {
    tracer: &'a Tracer<'a>,
    views: &'a Views,
    /// In unit space.
    lighting: SceneLighting,
    /// Whether rays are cast.
    shadows: bool,
    /// The least target length.
    shortest: f32,
    /// What the target length is multiplied by to meet the budget.
    coarseness: f32,
    /// The mean light on what is seen.
    mean_light: f32,
}

impl<'a> Baker<'a> {
    pub fn new(
        tracer: &'a Tracer,
        views: &'a Views,
        lighting: &SceneLighting,
        shadows: bool,
    ) -> Self {
        let lighting = lighting.in_unit_space(tracer.welded.space);
        let shortest = (LENGTH_PER_EYE_DISTANCE * views.depth).clamp(LONGEST / 50.0, LONGEST / 4.0);
        Self { tracer, views, lighting, shadows, shortest, coarseness: 1.0, mean_light: 0.0 }
    }

    /// The light on each point that the views see.
    pub fn survey(&mut self) -> Vec<Vec3> {
        let occlusion = Occlusion::new(self.views, 8);
        let lights: Vec<Vec3> = (self.views.visible.par_iter().enumerate())
            .map(|(index, seen)| {
                if !self.shadows {
                    return self.lighting.at(seen.probe, seen.normal);
                }
                let openness = occlusion.openness(self.tracer, seen.probe, seen.normal, index);
                let mut shares = Vec::new();
                let mut blockers = vec![None; self.lighting.lights.len()];
                self.gather((seen.probe, seen.normal), openness, &mut blockers, &mut shares);
                sum(&shares, openness, &self.lighting)
            })
            .collect();
        self.mean_light =
            lights.iter().copied().map(grey).sum::<f32>() / lights.len().max(1) as f32;
        lights
    }

    /// Adds at most `budget` triangles. Returns the light, unless it is to have no shadows.
    pub fn bake(
        mut self,
        mesh: &mut Tessellation,
        landings: &[Landing],
        budget: usize,
        progress: &mut dyn FnMut(f32),
    ) -> Option<BakedLight> {
        let start = mesh.triangles.len();
        let limit = |percent: usize| start.saturating_add(budget / 100 * percent);
        self.coarseness = (self.wanted_triangles(mesh) / (0.8 * budget as f32)).sqrt().max(1.0);
        let mut baked = BakedLight::default();
        if !self.shadows {
            self.halve(mesh, &mut baked, limit(100), |_, _| Some(1.0), |_, _, _| ());
            return None;
        }

        // Much of a level is buried in other parts of it. A coarse look finds out which.
        self.halve(mesh, &mut baked, limit(COARSE_PERCENT), |_, _| Some(2.0), |_, _, _| ());
        let rays = OCCLUSION_RAYS / (mesh.vertices.len() + 25_000);
        let occlusion = Occlusion::new(self.views, rays.clamp(1, MOST_RAYS_A_VERTEX));
        self.occlude(mesh, &mut baked, &occlusion, &mut |done| progress(0.5 * done));
        // The more occlusion varies over a triangle, the shorter its edges get. A buried one is left.
        let uneven = |baked: &BakedLight, corners: [u32; 3]| {
            let openness = Vec3::from(corners.map(|vertex| baked.openness[vertex as usize]));
            let (least, most) = (openness.min_element(), openness.max_element());
            (most > 0.0).then_some(match most - least {
                0.45.. => 0.8,
                0.1.. => 1.1,
                _ => 1.5,
            })
        };
        self.halve(mesh, &mut baked, limit(OCCLUSION_PERCENT), uneven, |mesh, baked, _| {
            self.occlude(mesh, baked, &occlusion, &mut |_| ());
        });
        occlusion.smooth(mesh, &mut baked.openness);

        self.light_vertices(mesh, &mut baked, &mut |done| progress(0.55 + 0.25 * done));
        let light_new = |mesh: &Tessellation, baked: &mut BakedLight, parents: &[Parents]| {
            baked.inherit_openness(parents);
            self.light_vertices(mesh, baked, &mut |_| ());
        };
        let may_miss =
            |mesh: &Tessellation, baked: &BakedLight, corners: [u32; 3], longest: [u32; 2]| {
                let (length, vertex) = (mesh.length(longest), mesh.vertex(corners[0]));
                let lands = |it: &&Landing| {
                    it.width < 2.0 * length && it.point.distance(vertex.probe) < length + it.width
                };
                let is_lit =
                    corners.iter().any(|&corner| !baked.shares(corner as usize).is_empty());
                landings
                    .iter()
                    .find(lands)
                    .filter(|_| is_lit && !vertex.remote)
                    .map(|landing| landing.width)
            };
        // Among many shadows, a small one is not missed, and the triangles are needed elsewhere.
        let faintest = self.faintest_to_test(mesh, &baked);
        if faintest == 0.0 && !landings.is_empty() {
            let for_landings = limit(LANDING_PERCENT)
                .min(mesh.triangles.len() + budget / 100 * LANDING_TRIANGLES_PERCENT);
            refine(mesh, &mut baked, for_landings, may_miss, light_new);
        }
        progress(0.85);
        let bends =
            |mesh: &Tessellation, baked: &BakedLight, corners: [u32; 3], longest: [u32; 2]| {
                (mesh.length(longest) > SHORTEST_AT_A_BEND)
                    .then(|| self.bend(mesh, baked, corners, faintest))?
            };
        let for_bends =
            limit(BEND_PERCENT).min(mesh.triangles.len() + budget / 100 * BEND_TRIANGLES_PERCENT);
        refine(mesh, &mut baked, for_bends, bends, light_new);
        progress(0.92);
        self.cut_shadows(mesh, &mut baked, limit(100));
        Some(baked)
    }

    /// The target length at the middle of an edge.
    fn target_length(&self, mesh: &Tessellation, ends: [u32; 2]) -> f32 {
        let [a, b] = ends.map(|end| mesh.vertex(end));
        self.target_length_at(a.probe.midpoint(b.probe))
            * if a.remote { UNSEEN_FACTOR } else { 1.0 }
    }

    fn target_length_at(&self, place: Vec3) -> f32 {
        let mut size = LENGTH_PER_EYE_DISTANCE * self.views.distance(place);
        for light in &self.lighting.lights {
            if let LightKind::Point { position } | LightKind::Spot { position, .. } = light.kind {
                size = size.min(LENGTH_PER_LAMP_DISTANCE * position.distance(place));
            }
        }
        size.clamp(self.shortest, LONGEST) * self.coarseness
    }

    /// About how many triangles the target length asks for.
    fn wanted_triangles(&self, mesh: &Tessellation) -> f32 {
        let stride = mesh.triangles.len().div_ceil(20_000).max(1);
        let count = |&[a, b, c]: &[u32; 3]| {
            let [p, q, r] = [a, b, c].map(|vertex| mesh.vertex(vertex).probe);
            // Halving leaves triangles of about a sixth of the size squared.
            (3.0 * (q - p).cross(r - p).length() / self.target_length(mesh, [a, b]).powi(2) - 1.0)
                .max(0.0)
        };
        mesh.triangles.iter().step_by(stride).map(count).sum::<f32>() * stride as f32
    }

    /// Halves the longest edge of each triangle until it is within the share of the target length that
    /// `wanted` gives. `extend` fills in the new vertices after each round.
    fn halve(
        &self,
        mesh: &mut Tessellation,
        baked: &mut BakedLight,
        limit: usize,
        wanted: impl Fn(&BakedLight, [u32; 3]) -> Option<f32> + Sync,
        extend: impl Fn(&Tessellation, &mut BakedLight, &[Parents]),
    ) {
        let urgency = |mesh: &Tessellation,
                       baked: &BakedLight,
                       corners: [u32; 3],
                       longest: [u32; 2]| {
            let length =
                Some(mesh.length(longest)).filter(|&length| length >= self.shortest / 2.0)?;
            // A moulding's long, thin faces show little of the light, and would take the whole budget.
            let slimness = (4.0 * mesh.area(corners).sqrt() / length).clamp(0.4, 1.0);
            Some(slimness * length / (wanted(baked, corners)? * self.target_length(mesh, longest)))
                .filter(|&it| it > 1.0)
        };
        refine(mesh, baked, limit, urgency, extend);
    }

    /// Finds the openness of the vertices that have none yet.
    fn occlude(
        &self,
        mesh: &Tessellation,
        baked: &mut BakedLight,
        occlusion: &Occlusion,
        progress: &mut dyn FnMut(f32),
    ) {
        for start in (baked.openness.len()..mesh.vertices.len()).step_by(BATCH) {
            let batch = mesh.vertices[start..].par_iter().take(BATCH).enumerate();
            baked.openness.par_extend(batch.map(|(index, vertex)| {
                occlusion.openness(self.tracer, vertex.probe, vertex.normal, start + index)
            }));
            progress(baked.openness.len() as f32 / mesh.vertices.len() as f32);
        }
    }

    /// Finds the lights of the vertices that have none yet.
    fn light_vertices(
        &self,
        mesh: &Tessellation,
        baked: &mut BakedLight,
        progress: &mut dyn FnMut(f32),
    ) {
        const RUN: usize = 128;
        for start in (baked.ends.len()..mesh.vertices.len()).step_by(BATCH) {
            let vertices = mesh.vertices[start..].par_chunks(RUN).take(BATCH / RUN);
            let runs: Vec<BakedLight> = (vertices.zip(baked.openness[start..].par_chunks(RUN)))
                .map(|(vertices, openness)| {
                    let mut run = BakedLight::default();
                    let mut blockers = vec![None; self.lighting.lights.len()];
                    for (vertex, &openness) in vertices.iter().zip(openness) {
                        self.gather(
                            (vertex.probe, vertex.normal),
                            openness,
                            &mut blockers,
                            &mut run.shares,
                        );
                        run.ends.push(run.shares.len() as u32);
                    }
                    run
                })
                .collect();
            for run in runs {
                (0..run.ends.len()).for_each(|vertex| baked.push_shares(run.shares(vertex)));
            }
            progress(baked.ends.len() as f32 / mesh.vertices.len() as f32);
        }
    }

    /// `blockers` has, for each light, the leaf of the tree that last hid it.
    fn gather(
        &self,
        (probe, normal): (Vec3, Vec3),
        openness: f32,
        blockers: &mut [Option<u32>],
        shares: &mut Vec<(u32, f32)>,
    ) {
        for ((index, light), blocker) in (0..).zip(&self.lighting.lights).zip(blockers) {
            if let Some(weight) = self.reach(light, probe, normal, blocker) {
                let bounced = ENCLOSED_SHARE + (1.0 - ENCLOSED_SHARE) * openness;
                shares.push((index, if light.shadow { weight } else { weight * bounced }));
            }
        }
    }

    fn reach(
        &self,
        light: &Light,
        probe: Vec3,
        normal: Vec3,
        blocker: &mut Option<u32>,
    ) -> Option<f32> {
        let incidence = light.incidence(probe);
        let arrives = |_: &f32| !light.shadow || self.tracer.arrives(&incidence, probe, blocker);
        Some(incidence.diffuse(normal)).filter(|&weight| weight > 0.0).filter(arrives)
    }
}

/// Halves the longest edge of each triangle for as long as that has any `urgency`, the most urgent first.
/// `extend` fills in the new vertices after each round.
fn refine(
    mesh: &mut Tessellation,
    baked: &mut BakedLight,
    limit: usize,
    urgency: impl Fn(&Tessellation, &BakedLight, [u32; 3], [u32; 2]) -> Option<f32> + Sync,
    extend: impl Fn(&Tessellation, &mut BakedLight, &[Parents]),
) {
    mesh.fresh = (0..mesh.triangles.len() as u32).collect();
    while !mesh.fresh.is_empty() && mesh.triangles.len() + 2 <= limit {
        let wish = |&index: &u32| {
            let [a, b, c] = Some(mesh.triangles[index as usize])
                .filter(|corners| !mesh.vertex(corners[0]).prelit)?;
            let sides = [[a, b], [b, c], [c, a]].map(|ends| (mesh.length(ends), ends));
            let (_, ends) = sides.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(Cut { ends, at: 0.5, urgency: urgency(mesh, baked, [a, b, c], ends)? })
        };
        let parents = mesh.cut(mesh.fresh.par_iter().filter_map(wish).collect(), limit);
        extend(mesh, baked, &parents);
    }
}
