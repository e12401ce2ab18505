//! From the light on a surface to its vertex colours.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::state::FrameState;
use crate::pipeline::{self, Attenuation, ColorMaterial, MAX_LIGHTS, Normals, Scale};
use crate::prepare::Surface;
use crate::scene::{Illumination, Light, LightKind, Material, grey};
use crate::style::shared::{
    ArrivingLight, DependsOn, LitVertex, VertexColors, VertexFormula, VertexOutput,
};

/// How one material's light becomes vertex colours.
pub(super) struct VertexShading {
    pub colors: VertexColors,
    /// The part of the material that its style counts in the tone.
    pub material: Material,
    pub exposure: f32,
    pub contrast: f32,
    /// Whether a stage's scale can make up for prelit light that is too bright for a vertex colour.
    pub has_gain_stage: bool,
}

/// What vertex colours were worked out for. When it changes, they are out of date.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct ColorInputs {
    light_version: Option<u64>,
    exposure: f32,
    picture_height: u32,
    eye: Vec4,
}

impl VertexShading {
    /// The scale for the gain stage, which the vertex colours are divided by.
    pub fn gain_scale(&self, state: &FrameState) -> Scale {
        let gain = match (&self.colors, self.material.prelit_gain()) {
            (VertexColors::Lit { .. }, Some(gain)) => gain * self.exposure * state.exposure,
            (VertexColors::Gain { .. }, _) => state.exposure,
            _ => 1.0,
        };
        let enough = |scale: &Scale| !self.has_gain_stage || scale.factor() >= gain;
        [Scale::One, Scale::Two].into_iter().find(enough).unwrap_or(Scale::Four)
    }

    /// What its colours depend on in this frame. Those that the card lights depend on nothing.
    pub fn inputs(&self, state: &FrameState, on_card: bool) -> ColorInputs {
        let none = ColorInputs::default();
        let lights = ColorInputs {
            light_version: Some(state.light_version),
            exposure: state.exposure,
            ..none
        };
        let VertexColors::Formula(formula) = &self.colors else {
            return if on_card { none } else { lights };
        };
        let lights = ColorInputs { picture_height: state.projected.size.y, ..lights };
        match formula.depends_on {
            DependsOn::Material => none,
            DependsOn::Exposure => ColorInputs { exposure: state.exposure, ..none },
            DependsOn::Lights => lights,
            DependsOn::LightsAndEye => ColorInputs { eye: state.eye(), ..lights },
        }
    }

    /// Replaces `out` with the colours of some of a surface's vertices. If the card is to light
    /// them, they are those under a light of 1.
    pub fn fill(
        &self,
        surface: &Surface,
        vertices: &[u32],
        state: &FrameState,
        on_card: bool,
        out: &mut VertexBuffers,
    ) {
        out.colors.clear();
        out.ramps.clear();
        if let VertexColors::Formula(formula) = &self.colors {
            return evaluate(formula, surface, vertices, state, out);
        }
        let (lit, tone) =
            (surface.lit(state.lighting, state.model), state.auto_exposure.tone(surface));
        let scale = self.gain_scale(state).factor();
        let is_unlit = self.material.illumination == Illumination::Unlit;
        let light = |vertex: usize| match &surface.prelit {
            Some(prelit) => prelit.at(vertex) * prelit.gain * state.exposure * self.exposure,
            None if is_unlit => Vec3::splat(state.exposure * self.exposure),
            None if on_card => Vec3::ONE,
            None => lit(vertex) * self.exposure,
        };
        let own = |vertex: usize| surface.mesh.colors().map_or(Vec3::ONE, |colors| colors[vertex]);
        let tone = |vertex: usize| with_contrast(tone(vertex, light(vertex)), self.contrast);
        // Prelit light is shown as its author made it.
        let gain = if surface.prelit.is_some() || is_unlit {
            scale.recip()
        } else {
            state.auto_exposure.gain_below_white()
        };
        let base = self.material.color * gain;
        let opacity = |vertex: usize| self.material.opacity * surface.mesh.alpha(vertex);
        let color = |vertex: usize| match &self.colors {
            VertexColors::Lit { emission } => (within_white(light(vertex) * base * own(vertex))
                + emission)
                .saturate()
                .extend(opacity(vertex)),
            VertexColors::CurvedTone(curve) => {
                Vec3::splat(curve.apply(tone(vertex))).extend(opacity(vertex))
            }
            VertexColors::CurvedPair(curves) => {
                let ([grey, alpha], tone) = (&**curves, tone(vertex));
                Vec3::splat(grey.apply(tone)).extend(alpha.apply(tone))
            }
            VertexColors::CurvedAlpha(curve) => own(vertex).extend(curve.apply(tone(vertex))),
            VertexColors::Gain { in_alpha } => {
                let own = surface.prelit.as_ref().map_or(1.0, |prelit| grey(prelit.at(vertex)));
                let gain = (own * state.exposure / scale).clamp(0.0, 1.0);
                Vec3::splat(gain).extend(if *in_alpha { gain } else { opacity(vertex) })
            }
            VertexColors::Tone | VertexColors::Formula(_) => {
                Vec3::splat(tone(vertex)).extend(opacity(vertex))
            }
        };
        out.colors.extend(vertices.iter().map(|&vertex| color(vertex as usize)));
    }

    /// Hands unbaked lights to the card, if GL's lighting gives just the colours that `fill` would.
    /// It cannot add emission after clamping, change contrast, or fade a spot's cone as we do.
    pub fn light_on_card(&self, state: &FrameState, into: &mut Option<pipeline::Lighting>) {
        let lights = &state.lighting.lights;
        let is_spot = |light: &Light| matches!(light.kind, LightKind::Spot { .. });
        let is_direct = !state.set.baked && self.material.illumination == Illumination::Lights;
        let fits = is_direct && lights.len() <= MAX_LIGHTS && !lights.iter().any(is_spot);
        let is_linear = self.material.emission == Vec3::ZERO && self.contrast == 1.0;
        let seen: fn(Vec3) -> Vec3 = match self.colors {
            VertexColors::Lit { .. } if fits && is_linear => |color| color,
            VertexColors::Tone if fits && is_linear => |color| Vec3::splat(grey(color)),
            _ => return *into = None,
        };
        let for_card = |light: &Light| {
            let falloff =
                Attenuation { quadratic: light.radius.powi(-2), ..Attenuation::default() };
            let placed = match light.kind {
                LightKind::Directional { toward } => pipeline::Light::directional(toward),
                LightKind::Point { position } | LightKind::Spot { position, .. } => {
                    pipeline::Light::point(position).attenuation(falloff)
                }
            };
            placed.color(seen(light.color * self.exposure)).transformed(state.projected.view)
        };
        let out = into.get_or_insert_with(pipeline::Lighting::default);
        out.lights.clear();
        out.lights.extend(lights.iter().map(for_card));
        out.ambient = seen(state.lighting.ambient * self.exposure);
        out.color_material = Some(ColorMaterial::default());
    }
}

/// One chunk's colours, and its ramp coordinates if its style has any.
#[derive(Default)]
pub(super) struct VertexBuffers {
    pub colors: Vec<Vec4>,
    pub ramps: Vec<[f32; 2]>,
}

/// Scales a tone about one half.
pub(super) fn with_contrast(tone: f32, contrast: f32) -> f32 {
    (0.5 + (tone - 0.5) * contrast).clamp(0.0, 1.0)
}

/// A colour that is too bright, dimmed as a whole. Clamping each channel would turn candlelight green.
fn within_white(color: Vec3) -> Vec3 {
    color / color.max_element().max(1.0)
}

/// Runs a style's formula at each vertex, under all the lights and their baked shadows.
fn evaluate(
    formula: &VertexFormula,
    surface: &Surface,
    vertices: &[u32],
    state: &FrameState,
    out: &mut VertexBuffers,
) {
    let (mesh, model, eye) = (&surface.mesh, state.model_to_lights(), state.eye());
    let (turn, ambient) = (Normals::Normalize.matrix(model), state.lighting.ambient);
    let is_lit = matches!(formula.depends_on, DependsOn::Lights | DependsOn::LightsAndEye);
    let all = if is_lit { &state.lighting.lights[..] } else { &[] };
    let (exposure, height) = (state.exposure, state.projected.size.y as f32);
    let at = |lights: &mut Vec<ArrivingLight>, &vertex: &u32| {
        let vertex = vertex as usize;
        let position = model.transform_point3(mesh.positions()[vertex]);
        let normal = (turn * mesh.normals()[vertex]).normalize_or_zero();
        lights.clear();
        lights.extend(all.iter().enumerate().map(|(index, light)| {
            let incidence = light.incidence(position);
            ArrivingLight {
                toward: incidence.toward,
                color: light.color,
                facing: normal.dot(incidence.toward),
                falloff: incidence.falloff(),
                is_directional: incidence.distance.is_infinite(),
                visibility: f32::from(!light.shadow || surface.is_reached(vertex, index)),
            }
        }));
        let color = mesh.colors().map_or(Vec3::ONE, |colors| colors[vertex]);
        let to_eye = (eye.truncate() - position * eye.w).normalize_or_zero();
        let prelit = surface.prelit.as_ref().map_or(Vec3::ZERO, |prelit| prelit.at(vertex));
        let alpha = mesh.alpha(vertex);
        let lit =
            LitVertex { color, alpha, prelit, normal, to_eye, lights, ambient, exposure, height };
        let VertexOutput { color, ramps } = (formula.evaluate)(&lit);
        (color, ramps)
    };
    let outputs = vertices.par_iter().with_min_len(1024).map_init(Vec::new, at);
    outputs.unzip_into_vecs(&mut out.colors, &mut out.ramps);
    out.ramps.truncate(if is_lit { vertices.len() } else { 0 });
}
