//! Physical lights, made usable by a renderer that has no exposure and adds stored values.
//!
//! A file's candelas mean nothing alone: exporters differ by factors of 683 and 4π for the same
//! lamp, and leave exposure to the viewer. What does carry over is how the lights compare, and
//! how far each reaches. So the scene is metered, as a camera would, at points spread evenly over
//! its surfaces.

use glam::{DAffine3, DVec3, Vec3};
use gltf::json::extensions::scene::khr_lights_punctual as punctual;

use super::Document;
use crate::load::color::srgb_from_linear;
use crate::scene::{Error, Light, LightKind, Part};

const METER_POINTS: usize = 1024;
/// The share of the lit surface that stays below full brightness.
const UNCLIPPED: f64 = 0.9;

pub(super) struct PhysicalLight {
    /// With a colour whose brightest channel is 1.
    light: Light,
    /// Candelas, or lux for a directional light.
    intensity: f64,
    range: f64,
}

impl PhysicalLight {
    /// `None` if it gives no light.
    pub fn new(
        document: &Document,
        source: &punctual::Light,
        transform: DAffine3,
    ) -> Result<Option<Self>, Error> {
        let position = transform.translation.as_vec3();
        let toward = transform.matrix3.z_axis.normalize_or(DVec3::Z).as_vec3();
        let kind = match document.known(source.type_, "a light's type")? {
            punctual::Type::Directional => LightKind::Directional { toward },
            punctual::Type::Point => LightKind::Point { position },
            punctual::Type::Spot => {
                let angle =
                    source.spot.as_ref().map_or(45.0, |spot| spot.outer_cone_angle.to_degrees());
                LightKind::Spot { position, direction: -toward, angle: angle.clamp(0.1, 90.0) }
            }
        };
        let color = Vec3::from(source.color);
        let intensity = f64::from(source.intensity) * f64::from(color.max_element());
        let light =
            Light { color: srgb_from_linear(color / color.max_element()), ..Light::new(kind) };
        let range = source.range.filter(|&range| range > 0.0).map_or(f64::INFINITY, f64::from);
        let shines = intensity > 0.0 && intensity.is_finite() && position.is_finite();
        Ok(shines.then_some(Self { light, intensity, range }))
    }

    /// In lux on either side of a surface, with the window that KHR_lights_punctual recommends for
    /// `range`.
    fn illuminance(&self, (point, normal): (Vec3, Vec3)) -> f64 {
        let incidence = self.light.incidence(point);
        let falloff = match f64::from(incidence.distance) {
            f64::INFINITY => 1.0,
            distance => (1.0 - (distance / self.range).powi(4)).max(0.0) / distance.powi(2),
        };
        self.intensity * f64::from(normal.dot(incidence.toward).abs() * incidence.cone) * falloff
    }

    /// What our own light model gives on either side of a surface.
    fn brightness(&self, (point, normal): (Vec3, Vec3)) -> f64 {
        let incidence = self.light.incidence(point);
        let diffuse = incidence.diffuse(normal).max(incidence.diffuse(-normal));
        f64::from(self.light.color.max_element() * diffuse)
    }
}

/// Lights that show `parts` well exposed.
pub(super) fn exposed(mut physical: Vec<PhysicalLight>, parts: &[Part]) -> Vec<Light> {
    if physical.is_empty() {
        return Vec::new();
    }
    let samples = meter_points(parts);
    let meter = |physical: &[PhysicalLight], measure: fn(&PhysicalLight, (Vec3, Vec3)) -> f64| {
        let total = |&sample| physical.iter().map(|source| measure(source, sample)).sum::<f64>();
        let mut readings: Vec<f64> =
            samples.iter().map(total).filter(|sum| sum.is_normal()).collect();
        readings.sort_by(f64::total_cmp);
        readings.get((readings.len() as f64 * UNCLIPPED) as usize).copied()
    };
    // Lights that reach nothing are left out, and the scene is lit as one that has none.
    let Some(white) = meter(&physical, PhysicalLight::illuminance) else { return Vec::new() };
    for source in &mut physical {
        let share = source.intensity / white;
        if let LightKind::Directional { .. } = source.light.kind {
            source.light.color *= srgb_from_linear(Vec3::splat(share as f32));
        } else {
            // A light gives white at the distance √share. Stored values fall about as 1/distance,
            // so half of white is at twice that. Ours never ends, so it must be low by `range`.
            let radius = (2.0 * share.sqrt()).min(source.range / 2.0) as f32;
            source.light.radius = radius.max(f32::MIN_POSITIVE);
        }
    }
    let gain = meter(&physical, PhysicalLight::brightness)
        .map_or(1.0, |level| (1.0 / level).min(4.0)) as f32;
    physical
        .into_iter()
        .map(|source| Light { color: source.light.color * gain, ..source.light })
        .collect()
}

/// Points with their normals, at equal steps of area.
fn meter_points(parts: &[Part]) -> Vec<(Vec3, Vec3)> {
    let triangles = || {
        parts.iter().flat_map(|Part { mesh, .. }| {
            mesh.triangles.iter().map(|triangle| {
                let [a, b, c] = triangle.map(|index| mesh.positions[index as usize].as_dvec3());
                (a, b - a, c - a, (b - a).cross(c - a))
            })
        })
    };
    let step = triangles().map(|triangle| triangle.3.length()).sum::<f64>() / METER_POINTS as f64;
    let (mut points, mut covered) = (Vec::new(), 0.0);
    let mut random = fastrand::Rng::with_seed(0);
    for (corner, u, v, cross) in triangles() {
        covered += cross.length();
        while (points.len() as f64 + 0.5) * step < covered && points.len() < METER_POINTS {
            let (reach, side) = (random.f64().sqrt(), random.f64());
            let point = corner + u.lerp(v, side) * reach;
            points.push((point.as_vec3(), cross.normalize_or_zero().as_vec3()));
        }
    }
    points
}
