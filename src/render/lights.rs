//! Which of the scene's lights the per-pixel styles get, and those lights as uniforms.

use glam::Vec4;

use crate::backend::{Device, Feature, Program, Value};
use crate::scene::{Light, LightKind};

const MOST: usize = 16;
/// The uniform vectors that a light takes with its shadow map, and that the largest style needs besides.
const VECTORS_PER_LIGHT: usize = 9;
const OTHER_VECTORS: usize = 24;
/// A light in use stays until another is this much stronger, so that flames do not take turns.
const HYSTERESIS: f32 = 1.5;

/// The lights that shine per pixel, those with shadow maps first.
pub(super) struct PixelLights {
    /// How many the driver has room for, and whether they can have shadow maps.
    most: usize,
    can_cast: bool,
    /// Their places in the scene's list.
    chosen: Vec<usize>,
    lights: Vec<Light>,
    casters: usize,
}

impl PixelLights {
    pub fn new(device: &Device) -> Self {
        let room =
            device.limits().fragment_vectors.saturating_sub(OTHER_VECTORS) / VECTORS_PER_LIGHT;
        Self {
            most: room.clamp(1, MOST),
            can_cast: room > 0 && device.caps().has(Feature::Framebuffers),
            chosen: Vec::new(),
            lights: Vec::new(),
            casters: 0,
        }
    }

    /// Halves the lights of the next choice, or gives up the shadow of the last. False if it has already.
    pub fn lessen(&mut self) -> bool {
        if self.lights.len() > 1 {
            self.most = self.lights.len() / 2;
            return true;
        }
        std::mem::take(&mut self.can_cast)
    }

    /// Takes all lights, or of too many those that are strongest at the eye.
    pub fn choose(&mut self, lights: &[Light], eye: Vec4) {
        let mut chosen: Vec<usize> = (0..lights.len()).collect();
        if lights.len() > self.most {
            let strength = |index: &usize| {
                let light = &lights[*index];
                let bonus = if self.chosen.contains(index) { HYSTERESIS } else { 1.0 };
                bonus * light.color.max_element() / light.incidence(eye.truncate()).attenuation
            };
            chosen.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
            chosen.truncate(self.most);
        }
        let casts = |index: usize| self.can_cast && lights[index].shadow;
        chosen.sort_unstable_by_key(|&index| (!casts(index), index));
        self.casters = chosen.iter().filter(|&&index| casts(index)).count();
        self.lights.clear();
        self.lights.extend(chosen.iter().map(|&index| lights[index]));
        self.chosen = chosen;
    }

    /// The sizes of the arrays in lights.glsl, of which the first cannot be empty.
    pub fn defines(&self) -> String {
        format!("#define LIGHTS {}\n#define CASTERS {}\n", self.lights.len().max(1), self.casters)
    }

    pub fn casters(&self) -> &[Light] {
        &self.lights[..self.casters]
    }

    pub fn set_uniforms(&self, program: &mut Program) {
        for (index, light) in self.lights.iter().enumerate() {
            let (place, cone) = match light.kind {
                LightKind::Directional { toward } => (toward.extend(0.0), Vec4::W),
                LightKind::Point { position } => (position.extend(1.0), Vec4::W),
                LightKind::Spot { position, direction, angle } => {
                    let edge = angle.to_radians().cos();
                    let slope = -(Light::CONE_FADE * (1.0 - edge).max(1e-6)).recip();
                    (position.extend(1.0), slope * direction.extend(edge))
                }
            };
            let color = light.color.extend(place.w / light.radius.max(1e-18));
            for (name, value) in [("u_place", place), ("u_color", color), ("u_cone", cone)] {
                program.set(&format!("{name}[{index}]"), Value::Vec4(value));
            }
        }
    }
}
