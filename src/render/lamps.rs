//! The scene's lights as the per-pixel styles take them: as uniforms, or at each vertex.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::studio::Moment;
use crate::backend::{Program, Value};
use crate::pipeline::Normals;
use crate::scene::prepare::Surface;
use crate::scene::{Light, LightKind};
use crate::style::{Follows, Gauge, Ray, Site};

/// With their shadow maps, this many take 150 of the 221 uniform vectors that small ES cards have.
const MOST: usize = 16;

/// A light, as lights.glsl has it.
#[derive(Clone, Copy)]
struct Lamp {
    place: Vec4,
    color: Vec4,
    cone: Vec4,
}

impl Lamp {
    fn new(light: &Light) -> Self {
        let near = light.radius.max(1e-18).recip();
        let (place, per_radius, cone) = match light.kind {
            LightKind::Directional { toward } => (toward.extend(0.0), 0.0, Vec4::W),
            LightKind::Point { position } => (position.extend(1.0), near, Vec4::W),
            LightKind::Spot { position, direction, angle } => {
                // As for baked light, the outer quarter of the cone fades.
                let edge = angle.to_radians().cos();
                (position.extend(1.0), near, -4.0 / (1.0 - edge).max(1e-6) * direction.extend(edge))
            }
        };
        Self { place, color: light.color.extend(per_radius), cone }
    }

    /// `arriving` of lights.glsl.
    fn ray(&self, position: Vec3, normal: Vec3) -> Ray {
        let (toward, distance) =
            (self.place.truncate() - position * self.place.w).normalize_and_length();
        let cone = self.cone.dot(toward.extend(1.0)).clamp(0.0, 1.0);
        let falloff = cone / (1.0 + (distance * self.color.w).powi(2));
        Ray {
            toward,
            color: self.color.truncate(),
            facing: normal.dot(toward),
            falloff,
            is_parallel: self.place.w == 0.0,
            clear: 1.0,
        }
    }
}

/// The lights that shine per pixel, those with shadow maps first.
#[derive(Default)]
pub(super) struct Lamps {
    /// Their places in the scene's list.
    chosen: Vec<usize>,
    lights: Vec<Light>,
    casters: usize,
}

impl Lamps {
    /// Takes all lights, or of too many those that are strongest at the eye.
    pub(super) fn choose(&mut self, lights: &[Light], eye: Vec4, can_cast: bool) {
        let mut chosen: Vec<usize> = (0..lights.len()).collect();
        if lights.len() > MOST {
            let strength = |&index: &usize| {
                let ray = Lamp { cone: Vec4::W, ..Lamp::new(&lights[index]) }
                    .ray(eye.truncate(), Vec3::Z);
                // One that is in use stays until it is clearly outdone, so that flames do not take turns.
                ray.color.max_element()
                    * ray.falloff
                    * if self.chosen.contains(&index) { 1.5 } else { 1.0 }
            };
            chosen.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
            chosen.truncate(MOST);
        }
        let casts = |index: usize| can_cast && lights[index].shadow;
        chosen.sort_unstable_by_key(|&index| (!casts(index), index));
        self.casters = chosen.iter().filter(|&&index| casts(index)).count();
        self.lights.clear();
        self.lights.extend(chosen.iter().map(|&index| lights[index]));
        self.chosen = chosen;
    }

    /// At least 1, since an array cannot be empty.
    pub(super) fn count(&self) -> usize {
        self.lights.len().max(1)
    }

    pub(super) fn casters(&self) -> &[Light] {
        &self.lights[..self.casters]
    }

    pub(super) fn set_uniforms(&self, program: &mut Program) {
        for (index, Lamp { place, color, cone }) in self.lights.iter().map(Lamp::new).enumerate() {
            for (name, value) in [("u_place", place), ("u_color", color), ("u_cone", cone)] {
                program.set(&format!("{name}[{index}]"), Value::Vec4(value));
            }
        }
    }
}

/// What a gauge reads at each vertex of a surface, under all the lights and their baked shadows.
pub(super) fn read(
    gauge: &Gauge,
    moment: &Moment,
    surface: &Surface,
) -> (Vec<Vec4>, Vec<[f32; 2]>) {
    let (mesh, placing, eye) = (surface.mesh(), moment.placing(), moment.eye());
    let (turn, ambient) = (Normals::Normalize.matrix(placing), moment.lighting.ambient);
    let lights = if gauge.follows == Follows::Nothing { &[] } else { &moment.lighting.lights[..] };
    let (exposure, height) = (moment.exposure, moment.projected.size.y as f32);
    let lamps: Vec<Lamp> = lights.iter().map(Lamp::new).collect();
    let at = |rays: &mut Vec<Ray>, vertex: usize| {
        let position = placing.transform_point3(mesh.positions()[vertex]);
        let normal = (turn * mesh.normals()[vertex]).normalize_or_zero();
        rays.clear();
        rays.extend(lamps.iter().zip(lights).enumerate().map(|(index, (lamp, light))| Ray {
            clear: f32::from(!light.shadow || surface.is_reached(vertex, index)),
            ..lamp.ray(position, normal)
        }));
        let color = mesh.colors().map_or(Vec3::ONE, |colors| colors[vertex]);
        let to_eye = (eye.truncate() - position * eye.w).normalize_or_zero();
        (gauge.read)(&Site { color, normal, to_eye, rays, ambient, exposure, height })
    };
    (0..mesh.positions().len()).into_par_iter().with_min_len(4096).map_init(Vec::new, at).unzip()
}
