//! The lights that a scene is drawn under: its own, or a key and fills made for it.

use std::f32::consts::TAU;

use glam::Vec3;

use super::default_lights::default_lights;
use super::rays::Tracer;
use super::sampling::scatter;
use super::views::{Views, VisiblePoint};
use super::weld::UnitSpace;
use crate::scene::{Light, LightKind, Scene, grey};

/// The ambient light of a scene that has lights but gives none, as a share of their mean effect.
const AMBIENT_SHARE: f32 = 0.3;
/// The ambient light that goes with the default lights.
const DEFAULT_AMBIENT: Vec3 = Vec3::splat(0.25);

/// Lights, and the light that comes from everywhere.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneLighting {
    pub lights: Vec<Light>,
    pub ambient: Vec3,
}

impl SceneLighting {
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
            // Three unrelated rates, so that the flicker does not seem to repeat.
            let waver = 0.5 * wave(1.3) + 0.3 * wave(3.7) + 0.2 * wave(8.3);
            light.color *= (1.0 + light.flicker * waver).max(0.0);
        }
    }

    /// The light on a surface with the unit normal `normal`, with no shadow or occlusion.
    pub fn at(&self, position: Vec3, normal: Vec3) -> Vec3 {
        let lit = |light: &Light| light.color * light.incidence(position).diffuse(normal);
        self.ambient + self.lights.iter().map(lit).sum::<Vec3>()
    }

    pub(super) fn for_scene(scene: &Scene, tracer: &Tracer, views: &Views) -> Self {
        let space = tracer.welded.space;
        if scene.lights.is_empty() {
            let ambient = scene.ambient.unwrap_or(DEFAULT_AMBIENT);
            let rig = Self { lights: default_lights(tracer, views), ambient };
            return rig.moved(|point| space.leave(point), space.size);
        }
        let mut lighting = Self { lights: scene.lights.clone(), ambient: Vec3::ZERO };
        lighting.ambient = scene.ambient.unwrap_or_else(|| {
            let lit = |seen: &VisiblePoint| grey(lighting.at(space.leave(seen.probe), seen.normal));
            let mean = views.visible.iter().map(lit).sum::<f32>() / views.visible.len() as f32;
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
