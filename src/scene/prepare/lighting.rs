//! The lights that a scene is drawn under: its own, or a key and fills made for it.

use std::f32::consts::TAU;

use glam::Vec3;
use rayon::prelude::*;

use super::rays::{BEYOND, CLEARANCE, Tracer, around, hemisphere};
use super::texel::{grey, scatter};
use super::views::{Sighting, Views};
use super::weld::UnitSpace;
use crate::scene::{Light, LightKind, Scene};

/// The ambient light of a scene that has lights but gives none, as a share of their mean effect.
const AMBIENT_SHARE: f32 = 0.3;

/// Lights, and the light that comes from everywhere.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// The lights.
    pub lights: Vec<Light>,
    /// The light that comes from everywhere.
    pub ambient: Vec3,
}

impl Lighting {
    /// These lights and this ambient light.
    pub fn new(lights: Vec<Light>, ambient: Vec3) -> Self {
        Self { lights, ambient }
    }

    /// Whether any light wavers over time.
    pub fn flickers(&self) -> bool {
        self.lights.iter().any(|light| light.flicker > 0.0)
    }

    /// Makes `now` this lighting as it is at `seconds`, with each flame wavering in its own way.
    pub fn flicker(&self, seconds: f32, now: &mut Self) {
        now.ambient = self.ambient;
        now.lights.clone_from(&self.lights);
        for (index, light) in (0..).zip(&mut now.lights) {
            let own = scatter(index);
            let wave = |hertz: f32| (TAU * hertz * ((0.8 + 0.4 * own.x) * seconds + own.y)).sin();
            let waver = 0.5 * wave(1.3) + 0.3 * wave(3.7) + 0.2 * wave(8.3);
            light.color *= (1.0 + light.flicker * waver).max(0.0);
        }
    }

    /// The light on a surface with the unit normal `normal`, with no shadow or occlusion.
    pub fn at(&self, position: Vec3, normal: Vec3) -> Vec3 {
        let lit = |light: &Light| light.color * Incidence::new(light, position, normal).weight;
        self.ambient + self.lights.iter().map(lit).sum::<Vec3>()
    }

    pub(super) fn for_scene(scene: &Scene, tracer: &Tracer, views: &Views) -> Self {
        let space = tracer.welded.space;
        if scene.lights.is_empty() {
            let rig = Self::new(rig(tracer, views), scene.ambient.unwrap_or(Vec3::splat(0.25)));
            return rig.moved(|point| space.leave(point), space.size);
        }
        let mut lighting = Self::new(scene.lights.clone(), Vec3::ZERO);
        lighting.ambient = scene.ambient.unwrap_or_else(|| {
            let lit = |seen: &Sighting| grey(lighting.at(space.leave(seen.probe), seen.normal));
            let mean = views.sightings.iter().map(lit).sum::<f32>() / views.sightings.len() as f32;
            Vec3::splat(AMBIENT_SHARE * if mean > 0.0 { mean } else { 1.0 })
        });
        lighting
    }

    pub(super) fn in_unit_space(&self, space: UnitSpace) -> Self {
        self.clone().moved(|position| space.enter(position), space.size.recip())
    }

    fn moved(mut self, place: impl Fn(Vec3) -> Vec3, scale: f32) -> Self {
        for light in &mut self.lights {
            light.radius *= scale;
            if let LightKind::Point { position } | LightKind::Spot { position, .. } =
                &mut light.kind
            {
                *position = place(*position);
            }
        }
        self
    }
}

/// How one light falls on one place.
pub(super) struct Incidence {
    pub toward: Vec3,
    pub distance: f32,
    /// N.L times the falloff.
    pub weight: f32,
}

impl Incidence {
    pub fn new(light: &Light, place: Vec3, normal: Vec3) -> Self {
        let (position, cone) = match light.kind {
            LightKind::Directional { toward } => {
                return Self {
                    toward,
                    distance: f32::INFINITY,
                    weight: normal.dot(toward).max(0.0),
                };
            }
            LightKind::Point { position } => (position, None),
            LightKind::Spot { position, direction, angle } => (position, Some((direction, angle))),
        };
        let (toward, distance) = (position - place).normalize_and_length();
        let mut weight = normal.dot(toward) / (1.0 + (distance / light.radius).powi(2));
        if let Some((direction, angle)) = cone {
            // The outer quarter of the cone, by solid angle, fades.
            let edge = angle.to_radians().cos();
            weight *= (4.0 * (-toward.dot(direction) - edge) / (1.0 - edge)).clamp(0.0, 1.0);
        }
        Self { toward, distance, weight: weight.max(0.0) }
    }

    /// Whether nothing stands between the light and `probe`. A lamp that is set in a wall's own
    /// plane is not hidden by that wall.
    pub fn arrives(&self, probe: Vec3, tracer: &Tracer, blocker: &mut Option<u32>) -> bool {
        tracer.is_clear_after(
            blocker,
            probe,
            self.toward,
            self.distance.min(BEYOND) - 10.0 * CLEARANCE,
        )
    }
}

/// A key from the viewer's upper left, as is the custom in drawing, and fills that model the
/// shadows and the far side. Where the key cannot get in, a lamp takes its place.
fn rig(tracer: &Tracer, views: &Views) -> Vec<Light> {
    let (right, up, front) = (views.first().right, views.up, views.toward_viewer());
    let from = |x: f32, y: f32, z: f32| Light::directional(x * right + y * up + z * front);
    let fill = |light, strength| Light { color: Vec3::splat(strength), shadow: false, ..light };
    // A wall on the left would leave all behind it in shadow. Then another place is better.
    let keys = [(-0.66, 0.68, 0.42), (-0.42, 0.68, 0.62), (0.66, 0.68, 0.42), (-0.3, 0.45, 0.85)]
        .map(|(x, y, z)| from(x, y, z));
    let lights_enough = |key: &Light| {
        let lit = |seen: &&Sighting| {
            let incidence = Incidence::new(key, seen.probe, seen.normal);
            incidence.weight > 0.1 && incidence.arrives(seen.probe, tracer, &mut None)
        };
        100 * views.sightings.iter().filter(lit).count() >= 55 * views.sightings.len()
    };
    let key = keys.into_iter().find(lights_enough).unwrap_or(keys[0]);
    let mut lights = vec![key, fill(from(0.45, 0.25, 0.85), 0.3), fill(from(0.3, 0.4, -0.9), 0.35)];

    let roofed = |seen: &&Sighting| {
        let open = |toward| tracer.is_clear(seen.probe, toward, BEYOND);
        !open(up) && !open(Incidence::new(&key, seen.probe, seen.normal).toward)
    };
    let view = views.first();
    if is_indoors(view.eye, tracer, |_, _| true)
        && 3 * views.sightings.par_iter().filter(roofed).count() > 2 * views.sightings.len()
    {
        let depths = views.sightings.iter().map(|seen| seen.probe.distance(view.eye));
        let depth = depths.sum::<f32>() / views.sightings.len() as f32;
        let steps = [(-front, 0.45), (up, 0.35), (-right, 0.35)];
        let place = steps.into_iter().fold(view.eye, |place, (direction, share)| {
            let free = tracer.first(place, direction).map_or(f32::MAX, |hit| hit.distance);
            place + direction * (share * depth).min(0.5 * free)
        });
        lights.push(Light { color: Vec3::splat(1.8), ..Light::point(place, 0.7 * depth) });
    } else {
        let place = 0.08 * up;
        let faces_in = |face: usize, ray: Vec3| tracer.welded.normals[face].dot(ray) < 0.0;
        if is_indoors(place, tracer, faces_in) && !tracer.is_clear(place, front, BEYOND) {
            lights.push(Light { color: Vec3::splat(1.5), ..Light::point(place, 0.25) });
        }
    }
    lights
}

/// Whether three quarters of all directions from `place` end on a face that counts as a wall.
fn is_indoors(place: Vec3, tracer: &Tracer, is_wall: impl Fn(usize, Vec3) -> bool) -> bool {
    let axes = Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    let rays = axes.flat_map(|axis| (0..8).map(move |ray| around(axis) * hemisphere(scatter(ray))));
    let walled = |&ray: &Vec3| tracer.first(place, ray).is_some_and(|hit| is_wall(hit.face, ray));
    rays.filter(walled).count() >= 36
}
