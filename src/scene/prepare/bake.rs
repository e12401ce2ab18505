//! Light baked into vertices, and the subdivision that gives it vertices to live in.
//!
//! Large faces are halved to an even size, then further where occlusion changes and where a shadow
//! ends. Halving alone would leave a shadow's edge a staircase, so last of all each edge that it
//! crosses is cut just before and just after the crossing.

use glam::Vec3;
use rayon::prelude::*;

use super::lighting::{Incidence, Lighting};
use super::occlusion::Occlusion;
use super::rays::Tracer;
use super::tessellation::{Cut, Parents, Tessellation};
use super::texel::grey;
use super::views::Views;
use crate::scene::{Light, LightKind};

/// The even size of edges as a share of their distance from an eye, and the most that it can be.
const EVEN: f32 = 0.04;
const COARSEST: f32 = 1.0 / 50.0;
/// The size of edges at a shadow's end, and the width of that end, as shares of the even size.
const FINE: f32 = 0.4;
const PENUMBRA: f32 = 0.16;
/// The least step in the light, as a share of it, that is worth more triangles.
const STEP: f32 = 0.14;
/// Occlusion rays for a whole mesh. A dense one gets few at each vertex, and neighbours share them.
const OCCLUSION_RAYS: usize = 400_000;
/// Vertices between two reports of progress.
const BATCH: usize = 1 << 15;

/// What reaches each vertex, apart from the lights' colours.
#[derive(Clone, Debug, Default)]
pub(super) struct Baked {
    /// The share of the ambient light.
    pub openness: Vec<f32>,
    /// Where each vertex's entries in `shares` end.
    ends: Vec<u32>,
    /// The lights that arrive, in rising order, with the share of each.
    shares: Vec<(u32, f32)>,
}

impl Baked {
    pub fn shares(&self, vertex: usize) -> &[(u32, f32)] {
        let start = vertex.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.shares[start as usize..self.ends[vertex] as usize]
    }

    pub fn push_shares(&mut self, shares: &[(u32, f32)]) {
        self.shares.extend_from_slice(shares);
        self.ends.push(self.shares.len() as u32);
    }

    /// Whether the same lights reach all three vertices.
    fn is_lit_alike(&self, [a, b, c]: [u32; 3]) -> bool {
        let lights = |vertex: u32| self.shares(vertex as usize).iter().map(|share| share.0);
        lights(a).eq(lights(b)) && lights(a).eq(lights(c))
    }

    pub fn light(&self, vertex: usize, lighting: &Lighting) -> Vec3 {
        sum(self.shares(vertex), self.openness[vertex], lighting)
    }
}

fn sum(shares: &[(u32, f32)], openness: f32, lighting: &Lighting) -> Vec3 {
    shares.iter().fold(lighting.ambient * openness, |sum, &(light, share)| {
        lighting.lights.get(light as usize).map_or(sum, |light| sum + light.color * share)
    })
}

pub(super) struct Baker<'a> {
    tracer: &'a Tracer<'a>,
    views: &'a Views,
    /// In unit space.
    lighting: Lighting,
    /// Whether rays are cast.
    shadows: bool,
    /// The least even size.
    finest: f32,
    /// What the even size is multiplied by to meet the budget.
    coarseness: f32,
    /// The mean light on what is seen.
    level: f32,
}

impl<'a> Baker<'a> {
    pub fn new(tracer: &'a Tracer, views: &'a Views, lighting: &Lighting, shadows: bool) -> Self {
        let lighting = lighting.in_unit_space(tracer.welded.space);
        let finest = (EVEN * views.depth).clamp(COARSEST / 50.0, COARSEST / 4.0);
        Self { tracer, views, lighting, shadows, finest, coarseness: 1.0, level: 0.0 }
    }

    /// The light on each of the views' sightings.
    pub fn survey(&mut self) -> Vec<Vec3> {
        let occlusion = Occlusion::new(self.views, 8);
        let lights: Vec<Vec3> = (self.views.sightings.par_iter().enumerate())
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
        self.level = lights.iter().copied().map(grey).sum::<f32>() / lights.len().max(1) as f32;
        lights
    }

    /// Adds at most `budget` triangles. Returns the light, unless it is to have no shadows.
    pub fn bake(
        mut self,
        mesh: &mut Tessellation,
        budget: usize,
        progress: &mut dyn FnMut(f32),
    ) -> Option<Baked> {
        let start = mesh.triangles.len();
        let limit = |percent: usize| start.saturating_add(budget / 100 * percent);
        self.coarseness = (self.even_count(mesh) / (0.8 * budget as f32)).sqrt().max(1.0);
        let mut baked = Baked::default();
        if !self.shadows {
            self.halve(mesh, &mut baked, limit(100), |_, _| Some(1.0), |_, _, _| ());
            return None;
        }

        // Much of a level is buried in other parts of it. A coarse look finds out which.
        self.halve(mesh, &mut baked, limit(22), |_, _| Some(2.0), |_, _, _| ());
        let rays = OCCLUSION_RAYS / (mesh.vertices.len() + 30_000);
        let occlusion = Occlusion::new(self.views, rays.clamp(1, 20));
        self.occlude(mesh, &mut baked, &occlusion, &mut |done| progress(0.5 * done));
        let uneven = |baked: &Baked, corners: [u32; 3]| {
            let openness = Vec3::from(corners.map(|vertex| baked.openness[vertex as usize]));
            let (least, most) = (openness.min_element(), openness.max_element());
            (most > 0.0).then_some(match most - least {
                0.45.. => 0.8,
                0.1.. => 1.1,
                _ => 1.5,
            })
        };
        self.halve(mesh, &mut baked, limit(36), uneven, |mesh, baked, _| {
            self.occlude(mesh, baked, &occlusion, &mut |_| ());
        });
        occlusion.smooth(mesh, &mut baked.openness);

        self.shine(mesh, &mut baked, &mut |done| progress(0.55 + 0.25 * done));
        let light_new = |mesh: &Tessellation, baked: &mut Baked, parents: &[Parents]| {
            for &(ends, at) in parents {
                let [a, b] = ends.map(|end| baked.openness[end as usize]);
                baked.openness.push(a + (b - a) * at);
            }
            self.shine(mesh, baked, &mut |_| ());
        };
        let shadowed = |baked: &Baked, [a, b, c]: [u32; 3]| {
            let steps = |ends| self.step(baked, ends).is_some();
            (!baked.is_lit_alike([a, b, c]) && [[a, b], [b, c], [c, a]].into_iter().any(steps))
                .then_some(FINE)
        };
        self.halve(mesh, &mut baked, limit(56), shadowed, light_new);
        // The blur lies mostly within the shadow, or it would show around whatever stands on a floor.
        // Cuts also find shadows that lay between vertices, which a third round makes sharp.
        for (side, percent) in [(-0.15, 76), (0.85, 90), (-0.15, 100)] {
            progress(0.2 + 0.008 * percent as f32);
            let cuts = (mesh.triangles.par_iter())
                .filter(|&&corners| !baked.is_lit_alike(corners))
                .flat_map_iter(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
                .filter_map(|corners| self.straddle(mesh, &baked, corners));
            // Finding a crossing takes rays, so only those that the budget allows are found.
            let mut straddles = mesh.affordable(cuts.collect(), limit(percent));
            straddles = straddles
                .into_par_iter()
                .filter_map(|cut| self.crossing(mesh, &baked, cut, side))
                .collect();
            let parents = mesh.cut(straddles, limit(percent));
            light_new(mesh, &mut baked, &parents);
        }
        Some(baked)
    }

    /// The even size at the middle of an edge.
    fn size(&self, mesh: &Tessellation, ends: [u32; 2]) -> f32 {
        let [a, b] = ends.map(|end| mesh.vertex(end));
        let place = a.probe.midpoint(b.probe);
        let mut size = EVEN * self.views.distance(place);
        for light in &self.lighting.lights {
            if let LightKind::Point { position } | LightKind::Spot { position, .. } = light.kind {
                size = size.min(0.25 * position.distance(place));
            }
        }
        size.clamp(self.finest, COARSEST) * self.coarseness * if a.remote { 3.0 } else { 1.0 }
    }

    /// About how many triangles the even size asks for.
    fn even_count(&self, mesh: &Tessellation) -> f32 {
        let stride = mesh.triangles.len().div_ceil(20_000).max(1);
        let count = |&[a, b, c]: &[u32; 3]| {
            let [p, q, r] = [a, b, c].map(|vertex| mesh.vertex(vertex).probe);
            // Halving leaves triangles of about a sixth of the size squared.
            (3.0 * (q - p).cross(r - p).length() / self.size(mesh, [a, b]).powi(2) - 1.0).max(0.0)
        };
        mesh.triangles.iter().step_by(stride).map(count).sum::<f32>() * stride as f32
    }

    /// Halves the longest edge of each triangle until it is within the share of the even size that
    /// `wanted` gives. `extend` fills in the new vertices after each round.
    fn halve(
        &self,
        mesh: &mut Tessellation,
        baked: &mut Baked,
        limit: usize,
        wanted: impl Fn(&Baked, [u32; 3]) -> Option<f32> + Sync,
        extend: impl Fn(&Tessellation, &mut Baked, &[Parents]),
    ) {
        mesh.fresh = (0..mesh.triangles.len() as u32).collect();
        while !mesh.fresh.is_empty() {
            let wish = |&index: &u32| {
                let [a, b, c] = mesh.triangles[index as usize];
                let sides = [[a, b], [b, c], [c, a]].map(|ends| (mesh.length(ends), ends));
                let (length, ends) = sides.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
                if length < self.finest * FINE {
                    return None;
                }
                // A moulding's long, thin faces show little of the light, and would take the whole budget.
                let slimness = (4.0 * mesh.area([a, b, c]).sqrt() / length).clamp(0.4, 1.0);
                let urgency =
                    slimness * length / (wanted(baked, [a, b, c])? * self.size(mesh, ends));
                (urgency > 1.0).then_some(Cut { ends, at: 0.5, urgency })
            };
            let parents = mesh.cut(mesh.fresh.par_iter().filter_map(wish).collect(), limit);
            extend(mesh, baked, &parents);
        }
    }

    /// Finds the openness of the vertices that have none yet.
    fn occlude(
        &self,
        mesh: &Tessellation,
        baked: &mut Baked,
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
    fn shine(&self, mesh: &Tessellation, baked: &mut Baked, progress: &mut dyn FnMut(f32)) {
        const RUN: usize = 128;
        for start in (baked.ends.len()..mesh.vertices.len()).step_by(BATCH) {
            let vertices = mesh.vertices[start..].par_chunks(RUN).take(BATCH / RUN);
            let runs: Vec<Baked> = (vertices.zip(baked.openness[start..].par_chunks(RUN)))
                .map(|(vertices, openness)| {
                    let mut run = Baked::default();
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

    /// `blockers` has, for each light, the face that last hid it.
    fn gather(
        &self,
        (probe, normal): (Vec3, Vec3),
        openness: f32,
        blockers: &mut [Option<u32>],
        shares: &mut Vec<(u32, f32)>,
    ) {
        for ((index, light), blocker) in (0..).zip(&self.lighting.lights).zip(blockers) {
            if let Some(weight) = self.reach(light, probe, normal, blocker) {
                // A light without shadows stands for bounced light, which corners get less of.
                shares.push((
                    index,
                    if light.shadow { weight } else { weight * (0.4 + 0.6 * openness) },
                ));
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
        let incidence = Incidence::new(light, probe, normal);
        let lit = incidence.weight > 0.0
            && (!light.shadow || incidence.arrives(probe, self.tracer, blocker));
        lit.then_some(incidence.weight)
    }

    /// Whether a shadow ends on an edge: how much the tone drops, the strongest light that is lost,
    /// and the ends with the lit one first.
    fn step(&self, baked: &Baked, [a, b]: [u32; 2]) -> Option<(f32, &Light, [u32; 2])> {
        let drop = |[lit, dark]: [u32; 2]| {
            let others = baked.shares(dark as usize);
            let (mut lost, mut strongest) = (0.0, (0.0, None));
            for &(index, share) in baked.shares(lit as usize) {
                let light = &self.lighting.lights[index as usize];
                if light.shadow && others.binary_search_by_key(&index, |other| other.0).is_err() {
                    let strength = grey(light.color) * share;
                    lost += strength;
                    if strength > strongest.0 {
                        strongest = (strength, Some(light));
                    }
                }
            }
            let light = strongest.1?;
            // Light beyond what makes clean paper is not seen.
            let (paper, total) =
                (1.4 * self.level, grey(baked.light(lit as usize, &self.lighting)));
            let step = (total.min(paper) - (total - lost)) / total.min(paper).max(0.6 * paper);
            (step > STEP).then_some((step, light, [lit, dark]))
        };
        drop([a, b]).into_iter().chain(drop([b, a])).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The edge from the first corner to the second, if a shadow ends on it and would be blurred.
    fn straddle(&self, mesh: &Tessellation, baked: &Baked, corners: [u32; 3]) -> Option<Cut> {
        let ends = [corners[0], corners[1]];
        let length = mesh.length(ends);
        if length < self.finest * PENUMBRA {
            return None;
        }
        let (step, ..) = self.step(baked, ends)?;
        let size = self.size(mesh, ends);
        // The error that an eye would see: its square, times its area in the picture.
        let vertex = mesh.vertex(ends[0]);
        let scale =
            (EVEN * self.views.facing_distance(vertex.probe, vertex.normal)).max(0.3 * self.finest);
        let urgency = mesh.area(corners) * (step / scale.min(3.0 * size)).powi(2);
        (length > 1.3 * PENUMBRA * size).then_some(Cut { ends, at: 0.5, urgency })
    }

    /// Moves a cut to `side` penumbras into the shadow from where that crosses its edge.
    fn crossing(&self, mesh: &Tessellation, baked: &Baked, cut: Cut, side: f32) -> Option<Cut> {
        let (_, light, ends) = self.step(baked, cut.ends)?;
        let width = PENUMBRA * self.size(mesh, ends) / mesh.length(ends);
        let (mut lit, mut dark, mut blocker) = (0.0, 1.0, None);
        while dark - lit > (0.2 * width).max(0.01) {
            let middle = (lit + dark) / 2.0;
            let (normal, probe) = mesh.along(ends, middle);
            *if self.reach(light, probe, normal, &mut blocker).is_some() {
                &mut lit
            } else {
                &mut dark
            } = middle;
        }
        let at = (lit + dark) / 2.0 + side * width;
        // Where the surface turns from the light, the light fades by itself.
        let (normal, probe) = mesh.along(ends, dark);
        let cast = normal.dot(Incidence::new(light, probe, normal).toward) > 0.05;
        (cast && at > 0.15 * width && at < 1.0 - 0.15 * width).then_some(Cut { ends, at, ..cut })
    }
}
