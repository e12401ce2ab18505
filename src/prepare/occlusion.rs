//! Ambient occlusion: how much of its surroundings a place sees.

use glam::{Vec2, Vec3};

use super::rays::Tracer;
use super::sampling::{around, hemisphere, scatter};
use super::tessellation::Tessellation;
use super::views::Views;

/// How far away at most a surface still occludes, in unit space. With no limit a room would be black.
const REACH: f32 = 0.07;

/// How many different sets of directions there are.
const SETS: usize = 61;
/// The fractions of the golden and silver ratios, whose multiples spread evenly and out of step.
const GOLDEN: f32 = 0.618_034;
const SILVER: f32 = 0.414_214;

pub(super) struct Occlusion {
    /// Rays around +Z, each with its length.
    directions: Vec<(Vec3, f32)>,
    rays: usize,
}

impl Occlusion {
    /// With `rays` rays for each place.
    pub fn new(views: &Views, rays: usize) -> Self {
        let reach = (0.5 * views.depth).clamp(REACH / 20.0, REACH);
        let direction = |index: usize| {
            let (shift, ray) = (scatter((index / rays) as u32), (index % rays) as f32);
            let square = Vec2::new((ray + shift.x) / rays as f32, ray * GOLDEN + shift.y);
            // Rays of many lengths make near surfaces count for more than far ones.
            (hemisphere(square), reach * (0.3 + 0.7 * (ray * SILVER + shift.x + shift.y).fract()))
        };
        Self { directions: (0..SETS * rays).map(direction).collect(), rays }
    }

    /// From 0, enclosed, to 1. `seed` picks the directions.
    pub fn openness(&self, tracer: &Tracer, probe: Vec3, normal: Vec3, seed: usize) -> f32 {
        let frame = around(normal);
        let set = &self.directions[seed % SETS * self.rays..][..self.rays];
        let clear = set.iter().filter(|&&(ray, reach)| tracer.is_clear(probe, frame * ray, reach));
        clear.count() as f32 / self.rays as f32
    }

    /// Evens out the noise of the rays, which a threshold would turn into blotches.
    pub fn smooth(&self, mesh: &Tessellation, openness: &mut [f32]) {
        // Vertices that only a UV seam parts are averaged as one, or the seam would show.
        let twins = mesh.twins();
        let triangles: Vec<([u32; 3], f32)> = (mesh.triangles.iter())
            .map(|&[a, b, c]| {
                let span = mesh.length([a, b]) + mesh.length([b, c]) + mesh.length([c, a]);
                ([a, b, c].map(|vertex| twins[vertex as usize]), (span + 1e-6).recip())
            })
            .collect();
        let mut sums = vec![Vec2::ZERO; openness.len()];
        // A vertex whose rays are all blocked is buried in another solid, so it gets little weight.
        // With few rays that may be mere chance, and it keeps its weight.
        let weighted =
            |value: f32| Vec2::new(value, if value == 0.0 && self.rays > 5 { 0.1 } else { 1.0 });
        for _ in 0..(40 / self.rays).clamp(2, 10) {
            sums.fill(Vec2::ZERO);
            for &([a, b, c], weight) in &triangles {
                let (a, b, c) = (a as usize, b as usize, c as usize);
                let share = (weighted(openness[a]) + weighted(openness[b]) + weighted(openness[c]))
                    * weight;
                sums[a] += share;
                sums[b] += share;
                sums[c] += share;
            }
            for (value, &twin) in openness.iter_mut().zip(&twins) {
                *value = sums[twin as usize].x / sums[twin as usize].y;
            }
        }
    }
}
