//! The lights of a scene that has none of its own.

use glam::Vec3;
use rayon::prelude::*;

use super::rays::{BEYOND, Tracer};
use super::sampling::{around, hemisphere, scatter};
use super::views::{Views, VisiblePoint};
use crate::scene::Light;

/// Directions to the key light as right, up and toward the viewer, the best first. A wall on the
/// left would put all behind it in shadow, so the first that lights `LIT_PERCENT` of the view wins.
const KEYS: [[f32; 3]; 5] = [
    [-0.66, 0.68, 0.42],
    [-0.42, 0.68, 0.62],
    [0.66, 0.68, 0.42],
    [-0.3, 0.45, 0.85],
    [-0.3, 0.22, 0.93],
];
const LIT_PERCENT: usize = 55;
/// The last is low enough to shine into a box that is open in front, and need only light this much.
const LEAST_LIT_PERCENT: usize = 35;
/// The direction and strength of each fill: one that models the shadows, and one for the far side.
const FILLS: [([f32; 3], f32); 2] = [([0.45, 0.25, 0.85], 0.3), ([0.3, 0.4, -0.9], 0.35)];
/// The strength of the lamp of a closed room that is seen from within, and from outside.
const LAMP_WITHIN: f32 = 1.8;
const LAMP_FROM_OUTSIDE: f32 = 1.5;

/// A key from the viewer's upper left, as is the custom in drawing, and fills.
/// Where the key cannot get in, a lamp takes its place.
pub(super) fn default_lights(tracer: &Tracer, views: &Views) -> Vec<Light> {
    let (right, up, front) = (views.first().right, views.up, views.toward_viewer());
    let from = |[x, y, z]: [f32; 3]| Light::directional(x * right + y * up + z * front);
    let fill = |(way, strength)| Light { color: Vec3::splat(strength), shadow: false, ..from(way) };
    let keys = KEYS.map(from);
    let percent_lit = |key: &Light| {
        let lit = |seen: &&VisiblePoint| {
            let incidence = key.incidence(seen.probe);
            incidence.diffuse(seen.normal) > 0.1
                && tracer.arrives(&incidence, seen.probe, &mut None)
        };
        100 * views.visible.iter().filter(lit).count() / views.visible.len().max(1)
    };
    let [_, .., lowest] = keys;
    let key = (keys.into_iter().find(|key| percent_lit(key) >= LIT_PERCENT))
        .or_else(|| (percent_lit(&lowest) >= LEAST_LIT_PERCENT).then_some(lowest))
        .unwrap_or(keys[0]);
    let mut lights = vec![key, fill(FILLS[0]), fill(FILLS[1])];

    let roofed = |seen: &&VisiblePoint| {
        let open = |toward| tracer.is_clear(seen.probe, toward, BEYOND);
        !open(up) && !open(key.incidence(seen.probe).toward)
    };
    let view = views.first();
    if is_indoors(view.eye, tracer, |_, _| true)
        && 3 * views.visible.par_iter().filter(roofed).count() > 2 * views.visible.len()
    {
        let depths = views.visible.iter().map(|seen| seen.probe.distance(view.eye));
        let depth = depths.sum::<f32>() / views.visible.len() as f32;
        // The lamp stands ahead of the eye, above it and to its left, and well clear of the walls.
        let steps = [(-front, 0.45), (up, 0.35), (-right, 0.35)];
        let place = steps.into_iter().fold(view.eye, |place, (direction, share)| {
            let free = tracer.first(place, direction).map_or(f32::MAX, |hit| hit.distance);
            place + direction * (share * depth).min(0.5 * free)
        });
        lights.push(Light { color: Vec3::splat(LAMP_WITHIN), ..Light::point(place, 0.7 * depth) });
    } else {
        let place = 0.08 * up;
        let faces_in = |face: usize, ray: Vec3| tracer.welded.normals[face].dot(ray) < 0.0;
        if is_indoors(place, tracer, faces_in) && !tracer.is_clear(place, front, BEYOND) {
            lights
                .push(Light { color: Vec3::splat(LAMP_FROM_OUTSIDE), ..Light::point(place, 0.25) });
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
