//! From the light on a surface to its vertex colours.

use glam::{Mat4, Vec3, Vec4};

use crate::pipeline::{self, Attenuation, ColorMaterial, MAX_LIGHTS, Spot};
use crate::scene::prepare::{Exposure, Lighting, Surface};
use crate::scene::{Light, LightKind, Material, grey};
use crate::style::Tint;

/// How one material's light becomes colours.
pub(super) struct Tinter {
    pub(super) tint: Tint,
    /// As its style tones it.
    pub(super) material: Material,
    pub(super) exposure: f32,
    pub(super) contrast: f32,
}

/// The light of one frame.
pub(super) struct Illumination<'a> {
    pub(super) metered: &'a Exposure,
    pub(super) lighting: &'a Lighting,
    pub(super) model: Mat4,
    /// Counts the changes to the last two.
    pub(super) changes: u64,
}

impl Tinter {
    /// Replaces `colors` with those of some of a surface's vertices. If the card is to light them,
    /// they are those under a light of 1.
    pub(super) fn fill(
        &self,
        (surface, vertices): (&Surface, &[u32]),
        illumination: &Illumination,
        on_card: bool,
        colors: &mut Vec<Vec4>,
    ) {
        let Illumination { metered, lighting, model, .. } = *illumination;
        let (lit, tone) = (surface.lit(lighting, model), metered.tone(surface));
        let light = |vertex: usize| if on_card { Vec3::ONE } else { lit(vertex) * self.exposure };
        let own =
            |vertex: usize| surface.mesh().colors().map_or(Vec3::ONE, |colors| colors[vertex]);
        let tone = |vertex: usize| {
            (0.5 + (tone(vertex, light(vertex)) - 0.5) * self.contrast).clamp(0.0, 1.0)
        };
        let (base, opacity) =
            (self.material.color * metered.gain_below_white(), self.material.opacity);
        colors.clear();
        colors.extend(vertices.iter().map(|&vertex| vertex as usize).map(|vertex| {
            match &self.tint {
                Tint::Color { emission } => (within_white(light(vertex) * base * own(vertex))
                    + emission)
                    .saturate()
                    .extend(opacity),
                Tint::Curved(curve) => Vec3::splat(curve.apply(tone(vertex))).extend(opacity),
                Tint::Intensity(curve) => Vec4::splat(curve.apply(tone(vertex))),
                Tint::Beside(curve) => own(vertex).extend(curve.apply(tone(vertex))),
                Tint::Grey | Tint::Gauged(_) => Vec3::splat(tone(vertex)).extend(opacity),
            }
        }));
    }

    /// The pipeline's own lighting for unbaked lights, where that can give these colours: the vertex
    /// colours are then those under a light of 1 with no emission, and never change.
    pub(super) fn lighting(
        &self,
        lighting: &Lighting,
        view: Mat4,
        into: &mut Option<pipeline::Lighting>,
    ) {
        let Some(seen) = self.linear().filter(|_| lighting.lights.len() <= MAX_LIGHTS) else {
            return *into = None;
        };
        let out = into.get_or_insert_with(pipeline::Lighting::default);
        let lamp =
            |light: &Light| lamp(light).color(seen(light.color * self.exposure)).transformed(view);
        out.lights.clear();
        out.lights.extend(lighting.lights.iter().map(lamp));
        out.ambient = seen(lighting.ambient * self.exposure);
        out.color_material = Some(ColorMaterial::default());
    }

    /// What becomes of a light's colour, if the vertex colour is simply in proportion to that.
    fn linear(&self) -> Option<fn(Vec3) -> Vec3> {
        match self.tint {
            _ if self.material.emission != Vec3::ZERO || self.contrast != 1.0 => None,
            Tint::Color { .. } => Some(|color| color),
            Tint::Grey => Some(|color| Vec3::splat(grey(color))),
            _ => None,
        }
    }
}

/// A colour that is too bright, dimmed as a whole. Clamping each channel would turn candlelight green.
fn within_white(color: Vec3) -> Vec3 {
    color / color.max_element().max(1.0)
}

fn lamp(light: &Light) -> pipeline::Light {
    let falloff = Attenuation { quadratic: light.radius.powi(-2), ..Attenuation::default() };
    match light.kind {
        LightKind::Directional { toward } => pipeline::Light::directional(toward),
        LightKind::Point { position } => pipeline::Light::point(position).attenuation(falloff),
        LightKind::Spot { position, direction, angle } => pipeline::Light::point(position)
            .attenuation(falloff)
            .spot(Spot { direction, cutoff: angle, exponent: 0.0 }),
    }
}
