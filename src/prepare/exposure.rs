//! From light and materials to tones that make a good drawing.
//!
//! Light and materials are metered apart, so that a dark material is darker than a pale one however
//! much of the picture it takes up. A card multiplies a vertex colour by a texel, and neither exceeds 1.
//! So a texture is lifted until its paler texels are paper, and the vertex colour takes over its darkness.

use glam::{Vec2, Vec3};

use super::sampling::{scatter, scatter_in_triangle};
use super::surface::Surface;
use super::texel::{is_solid, texel, texel_grey};
use super::tone_curve::{FirstView, LightCurve, ToneParts, percentile};
use super::weld::blend;
use crate::scene::{Material, Mesh, Texture, grey};

/// The tone of a black material in full light. A pen draws a black thing by its light too.
const BLACK_MATERIAL: f32 = 0.5;
/// The same for a black texel of a texture that is not drawn, where it may be a joint.
const BLACK_TEXEL: f32 = 0.25;
/// In a texture that is not drawn, texels down to this share of its usual grey are paper too, since
/// its grain would chop up strokes. Its darkest tenth is lifted to the second, to keep its light.
const GRAIN: f32 = 0.88;
const DARK_TEXELS: f32 = 0.45;
/// The lightest that a conventional picture makes most of a scene.
const OFF_WHITE: f32 = 0.9;
/// A material that is at least this share as pale as the scene's paler ones is paper in full light.
const PAPER_MATERIAL: f32 = 0.62;
/// The same for a drawing's flat colours among themselves, and the power that lifts the darker ones.
const PAPER_FILL: f32 = 0.55;
const FILL_POWER: f32 = 0.6;
/// Flat colours below this share of that are solid black, as a pupil or a letter is.
const BLACK_FILL: f32 = 0.2;

/// A material as its style counts it in the tone.
#[derive(Clone, Debug)]
pub struct ToneMaterial {
    pub material: Material,
    /// Whether its texture is the flat colours of a drawing.
    pub is_drawn: bool,
    /// Whether that drawing has many lines.
    pub is_busy: bool,
}

/// A place that the eye sees, and the light on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeterSample {
    pub part: usize,
    pub uv: Vec2,
    pub emission_uv: Vec2,
    pub color: Vec3,
    pub light: Vec3,
}

/// How to turn light into vertex colours and textures into grey ones, so that their product is the
/// tone to draw.
#[derive(Clone, Debug)]
pub struct Exposure {
    parts: Vec<MaterialTone>,
    /// None leaves tones as they are.
    curve: Option<LightCurve>,
    /// The grey of the scene's paler materials, which the others are dark beside.
    pale: f32,
    gain: f32,
    lightest: f32,
}

/// One material's share of the tone.
#[derive(Clone, Debug)]
struct MaterialTone {
    color: Vec3,
    emission: Vec3,
    /// The emission's texture, unless it is the diffuse one, which the card multiplies by anyway.
    emission_texture: Option<Texture>,
    /// The grey of its texture's paler texels.
    usual: f32,
    /// The grey of a texel that becomes paper, and the power that lifts the darker ones.
    paper: f32,
    power: f32,
    /// The share of that grey at which a texel counts as black.
    black: f32,
    /// What a black texel becomes.
    floor: f32,
}

impl Exposure {
    /// No adjustment: a tone is the light times the material's grey, plus its emission.
    /// `materials` has one for each part.
    pub fn neutral(materials: &[ToneMaterial]) -> Self {
        let parts = materials.iter().map(|it| MaterialTone::new(&it.material)).collect();
        Self { parts, curve: None, pale: 1.0, gain: 1.0, lightest: 1.0 }
    }

    pub(super) fn metered(
        materials: &[ToneMaterial],
        surfaces: &[Surface],
        samples: &[MeterSample],
        first_view: FirstView,
    ) -> Self {
        let mut exposure = Self::neutral(materials);
        for surfaces in surfaces.chunk_by(|a, b| a.part == b.part) {
            let part = surfaces[0].part;
            if materials[part].material.texture.is_some() {
                exposure.parts[part].lift_texture(&materials[part], surfaces);
            }
        }
        let texture = |part: usize| materials[part].material.texture.as_ref();
        let reflecting =
            samples.iter().filter(|it| exposure.parts[it.part].glow(it.emission_uv) < 0.5);
        exposure.pale =
            pale_grey(reflecting.map(|it| exposure.parts[it.part].albedo(it.color)).collect());
        let seen =
            samples.iter().map(|&MeterSample { part, uv, emission_uv, color, light }| ToneParts {
                light: grey(light),
                material: exposure.material_tone(part, color),
                glow: exposure.parts[part].glow(emission_uv),
                is_busy: materials[part].is_busy,
                texel: exposure.lift(part, texel_grey(texture(part), uv)),
            });
        exposure.curve = Some(LightCurve::fit(&Vec::from_iter(seen), first_view));

        let mut lights = Vec::from_iter(samples.iter().map(|sample| grey(sample.light)));
        exposure.gain = Some(percentile(&mut lights, 0.9).recip())
            .filter(|gain| gain.is_finite())
            .unwrap_or(1.0);
        let colors = samples.iter().map(|&MeterSample { part, uv, color, .. }| {
            (materials[part].material.color * color * texel(texture(part), uv).truncate())
                .max_element()
        });
        // A scene of nothing but glass has no samples.
        if !samples.is_empty() {
            exposure.lightest = percentile(&mut Vec::from_iter(colors), 0.9);
        }
        exposure
    }

    /// What to multiply light by for a conventional picture, so that a tenth of it is fully lit.
    pub fn gain(&self) -> f32 {
        self.gain
    }

    /// The same, but less where that would make a white model vanish into a white background.
    pub fn gain_below_white(&self) -> f32 {
        self.gain * if self.curve.is_some() { (OFF_WHITE / self.lightest).min(1.0) } else { 1.0 }
    }

    /// How pale the scene's paler materials are: a tenth of what is seen has a channel above this.
    pub(crate) fn lightest(&self) -> f32 {
        self.lightest
    }

    /// What a texel of a part's texture with this grey, from 0 to 1, must become.
    pub fn lift(&self, part: usize, grey: f32) -> f32 {
        let MaterialTone { paper, power, black, floor, .. } = self.parts[part];
        floor + (1.0 - floor) * ((grey / paper - black) / (1.0 - black)).clamp(0.0, 1.0).powf(power)
    }

    /// The tone of a part's material in full light, where the mesh has this colour.
    fn material_tone(&self, part: usize, color: Vec3) -> f32 {
        let own = &self.parts[part];
        // What is black and glows, as a window does, has only its own light.
        let darkest = if own.emission == Vec3::ZERO || own.albedo(color) > 0.02 {
            BLACK_MATERIAL
        } else {
            0.0
        };
        let ratio = (own.albedo(color) + 0.02) / (self.pale + 0.02);
        darkest + (1.0 - darkest) * (ratio / PAPER_MATERIAL).min(1.0)
    }

    /// The tone of a part under a light of this grey. Materials are told apart only in a few steps,
    /// so that many can share one toned copy of a lightmap.
    pub fn tone_under(&self, part: usize, light: f32) -> f32 {
        let (own, stepped) = (&self.parts[part], |tone: f32| (tone * 12.0).round() / 12.0);
        let lit = match self.curve {
            Some(curve) => curve.tone(light, stepped(self.material_tone(part, Vec3::ONE))),
            None => light * grey(own.color),
        };
        (lit + stepped(own.glow(Vec2::ZERO))).clamp(0.0, 1.0)
    }

    /// The grey of a vertex, from 0 to 1, given the light on it. It takes in the material's colour
    /// and emission and the mesh's colours: everything but the [lifted](Self::lift) texture.
    pub fn tone<'a>(&'a self, surface: &'a Surface) -> impl Fn(usize, Vec3) -> f32 + 'a {
        let (own, mesh) = (&self.parts[surface.part], &surface.mesh);
        let plain = self.material_tone(surface.part, Vec3::ONE);
        move |vertex, light| {
            let color = mesh.colors().map(|colors| colors[vertex]);
            let lit = match self.curve {
                Some(curve) => curve.tone(
                    grey(light),
                    color.map_or(plain, |color| self.material_tone(surface.part, color)),
                ),
                None => grey(light) * grey(own.color * color.unwrap_or(Vec3::ONE)),
            };
            let uvs = mesh.emission_uvs.as_deref().or(mesh.uvs());
            (lit + own.glow(uvs.map_or(Vec2::ZERO, |uvs| uvs[vertex]))).clamp(0.0, 1.0)
        }
    }
}

/// The grey that counts as pale among these: between the usual one and the palest. So a small pale
/// thing darkens the rest a little, and does not blacken it.
fn pale_grey(mut greys: Vec<f32>) -> f32 {
    (percentile(&mut greys, 0.6) * percentile(&mut greys, 0.96)).sqrt()
}

impl MaterialTone {
    fn new(material: &Material) -> Self {
        let (color, mut emission) = (material.color, material.emission);
        let mut emission_texture =
            material.emission_texture.clone().filter(|_| !material.emits_through_texture());
        // A prelit face is not subdivided, so its few vertices could not sample a glow.
        if let Some(texture) = emission_texture.take_if(|_| material.is_prelit()) {
            const SAMPLES: u32 = 256;
            let texels = (0..SAMPLES).map(|index| texel(Some(&texture), scatter(index)).truncate());
            emission *= (2.0 * texels.sum::<Vec3>() / SAMPLES as f32).saturate();
        }
        Self {
            color,
            emission,
            emission_texture,
            usual: 1.0,
            paper: 1.0,
            power: 1.0,
            black: 0.0,
            floor: 0.0,
        }
    }

    /// Goes by the texels that the surfaces use, which may be a corner of an atlas.
    fn lift_texture(
        &mut self,
        ToneMaterial { material, is_drawn, .. }: &ToneMaterial,
        surfaces: &[Surface],
    ) {
        let uvs = surfaces.iter().flat_map(|surface| scattered_uvs(&surface.mesh));
        let read = |uv| texel_grey(material.texture.as_ref(), uv);
        let mut greys: Vec<f32> = uvs.filter(|&uv| is_solid(material, uv)).map(read).collect();
        if greys.is_empty() {
            return;
        }
        if *is_drawn {
            self.usual = pale_grey(greys);
            (self.paper, self.black, self.power) =
                ((PAPER_FILL * self.usual).max(0.02), BLACK_FILL, FILL_POWER);
        } else {
            self.usual = percentile(&mut greys, 0.6);
            (self.paper, self.floor) = ((GRAIN * self.usual).max(0.02), BLACK_TEXEL);
            let dark = (percentile(&mut greys, 0.1) / self.paper).clamp(0.01, 0.99);
            self.power = (DARK_TEXELS.ln() / dark.ln()).clamp(0.4, 1.0);
        }
    }

    fn albedo(&self, color: Vec3) -> f32 {
        (grey(self.color * color) * self.usual).clamp(0.0, 1.0)
    }

    fn glow(&self, uv: Vec2) -> f32 {
        match &self.emission_texture {
            Some(texture) => grey(self.emission * texel(Some(texture), uv).truncate()),
            None => grey(self.emission),
        }
    }
}

/// Texture coordinates at places that cover a mesh evenly.
fn scattered_uvs(mesh: &Mesh) -> Vec<Vec2> {
    const PLACES: f64 = 512.0;
    let Some(uvs) = mesh.uvs() else { return Vec::new() };
    let triangles = || mesh.triangles.iter().step_by(mesh.triangles.len().div_ceil(20_000));
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
        (b - a).cross(c - a).length()
    };
    let total: f64 = triangles().map(area).sum();
    let (mut found, mut passed) = (Vec::new(), 0.0);
    for triangle in triangles() {
        passed += area(triangle);
        while (found.len() as f64 + 0.5) * total < passed * PLACES {
            let weights = scatter_in_triangle(found.len() as u32);
            found.push(blend(triangle.map(|vertex| uvs[vertex as usize]), weights));
        }
    }
    found
}
