//! From light and materials to tones that make a good drawing.
//!
//! A card multiplies a vertex colour by a texel, and neither exceeds 1. So a dark texture is lifted
//! until its bright texels are paper, and what that took away moves into the vertex colour, where
//! exposure can make up for it.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::sampling::scatter_in_triangle;
use super::surface::Surface;
use super::texel::{is_solid, texel, texel_grey};
use super::weld::blend;
use crate::scene::{Material, Mesh, Texture, grey};

/// The mean brightness that exposure aims for, and the range that it keeps to.
const MEAN_TONE: f32 = 0.68;
const DARKEST_MEAN: f32 = 0.52;
const LIGHTEST_MEAN: f32 = 0.76;
/// How far the curve may bend.
const BEND: Range<f32> = 0.4..1.6;
/// The shares of the picture that are to be solid black, and darker than clean paper.
const BLACK_SHARE: f32 = 0.04;
const INKED_SHARE: f32 = 0.76;
/// The least and the most that counts as black, as shares of what counts as white.
const BLACK_POINT: Range<f32> = 0.05..0.3;
/// At most this share of the picture is to be darker than `SHADOW_TONE`, so that shadows keep their
/// strokes and what stands in them can be made out.
const SHADOW_SHARE: f32 = 0.18;
const SHADOW_TONE: f32 = 0.4;
/// A texture's darkest tenth is lifted to this, before the floor is added, so that it keeps its light.
const DARK_TEXELS: f32 = 0.45;
/// The tone of a black material beside a white one. A pen draws a black thing by its light too.
const BLACK_MATERIAL: f32 = 0.42;
/// The same for a black texel, so that a dark thing in an atlas is no blot.
const BLACK_TEXEL: f32 = 0.25;
/// The lightest that a conventional picture makes most of a scene.
const OFF_WHITE: f32 = 0.9;
/// Texels down to this share of a texture's usual grey are paper too. Its grain would chop up strokes.
const GRAIN: f32 = 0.88;

/// A place that the eye sees, and the light on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeterSample {
    pub part: usize,
    pub uv: Vec2,
    pub color: Vec3,
    pub light: Vec3,
}

/// How to turn light into vertex colours and textures into grey ones, so that their product is the
/// tone to draw.
#[derive(Clone, Debug)]
pub struct Exposure {
    parts: Vec<MaterialTone>,
    /// None leaves tones as they are.
    curve: Option<Curve>,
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
    /// The grey of a texel that becomes paper, and the power that lifts the darker ones.
    paper: f32,
    power: f32,
    /// What a black texel becomes.
    floor: f32,
}

/// What the tone of a sample is made of.
struct ToneParts {
    reflected: f32,
    glow: f32,
    /// After lifting.
    texel: f32,
}

#[derive(Clone, Copy, Debug)]
struct Curve {
    black: f32,
    white: f32,
    /// Schlick's bias: 1 is straight, and more is darker.
    bend: f32,
}

impl Exposure {
    /// No adjustment: a tone is the light times the material's grey, plus its emission.
    /// `materials` has one for each part.
    pub fn neutral(materials: &[Material]) -> Self {
        let own = |material: &Material| MaterialTone {
            color: material.color,
            emission: material.emission,
            emission_texture: material
                .emission_texture
                .clone()
                .filter(|_| !material.emits_through_texture()),
            paper: 1.0,
            power: 1.0,
            floor: 0.0,
        };
        Self { parts: materials.iter().map(own).collect(), curve: None, gain: 1.0, lightest: 1.0 }
    }

    pub(super) fn metered(
        materials: &[Material],
        surfaces: &[Surface],
        samples: &[MeterSample],
    ) -> Self {
        let mut exposure = Self::neutral(materials);
        for surfaces in surfaces.chunk_by(|a, b| a.part == b.part) {
            let part = surfaces[0].part;
            if materials[part].texture.is_some() {
                exposure.parts[part].lift_texture(&materials[part], surfaces);
            }
        }
        let seen: Vec<ToneParts> = (samples.iter())
            .map(|&MeterSample { part, uv, color, light }| {
                let own = &exposure.parts[part];
                let texel = texel_grey(materials[part].texture.as_ref(), uv);
                let reflected = grey(light) * own.albedo(color);
                ToneParts { reflected, glow: own.glow(uv), texel: own.lift(texel) }
            })
            .collect();
        let mut lights: Vec<f32> = samples.iter().map(|sample| grey(sample.light)).collect();
        exposure.gain = Some(percentile(&mut lights, 0.9).recip())
            .filter(|gain| gain.is_finite())
            .unwrap_or(1.0);
        let colors = samples.iter().map(|&MeterSample { part, uv, color, .. }| {
            let texel = texel(materials[part].texture.as_ref(), uv).truncate();
            (materials[part].color * color * texel).max_element()
        });
        exposure.lightest = percentile(&mut Vec::from_iter(colors), 0.9);
        exposure.curve = Some(Curve::fit(&seen));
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
        self.parts[part].lift(grey)
    }

    /// The tone of a part under a light of this grey, with its mean emission.
    pub fn tone_under(&self, part: usize, light: f32) -> f32 {
        let own = &self.parts[part];
        let lit = self
            .curve
            .map_or(light * grey(own.color), |curve| curve.tone(light * own.albedo(Vec3::ONE)));
        (lit + own.glow(Vec2::ZERO)).clamp(0.0, 1.0)
    }

    /// The grey of a vertex, from 0 to 1, given the light on it. It takes in the material's colour
    /// and emission and the mesh's colours: everything but the [lifted](Self::lift) texture.
    pub fn tone<'a>(&'a self, surface: &'a Surface) -> impl Fn(usize, Vec3) -> f32 + 'a {
        let (own, mesh) = (&self.parts[surface.part], &surface.mesh);
        let plain = own.albedo(Vec3::ONE);
        move |vertex, light| {
            let color = mesh.colors().map(|colors| colors[vertex]);
            let lit = match self.curve {
                Some(curve) => {
                    curve.tone(grey(light) * color.map_or(plain, |color| own.albedo(color)))
                }
                None => grey(light) * grey(own.color * color.unwrap_or(Vec3::ONE)),
            };
            (lit + own.glow(mesh.uvs().map_or(Vec2::ZERO, |uvs| uvs[vertex]))).clamp(0.0, 1.0)
        }
    }
}

impl MaterialTone {
    /// Goes by the texels that the surfaces use, which may be a corner of an atlas.
    fn lift_texture(&mut self, material: &Material, surfaces: &[Surface]) {
        let uvs = surfaces.iter().flat_map(|surface| scattered_uvs(&surface.mesh));
        let read = |uv| texel_grey(material.texture.as_ref(), uv);
        let mut greys: Vec<f32> = uvs.filter(|&uv| is_solid(material, uv)).map(read).collect();
        if !greys.is_empty() {
            self.paper = (GRAIN * percentile(&mut greys, 0.6)).max(0.02);
            self.floor = BLACK_TEXEL;
            let dark = (percentile(&mut greys, 0.1) / self.paper).clamp(0.01, 0.99);
            self.power = (DARK_TEXELS.ln() / dark.ln()).clamp(0.4, 1.0);
        }
    }

    fn lift(&self, grey: f32) -> f32 {
        self.floor + (1.0 - self.floor) * (grey / self.paper).clamp(0.0, 1.0).powf(self.power)
    }

    fn albedo(&self, color: Vec3) -> f32 {
        // What is black and glows, as a window does, has only its own light.
        let darkest = if self.emission == Vec3::ZERO { BLACK_MATERIAL } else { 0.0 };
        darkest + (1.0 - darkest) * (grey(self.color * color) * self.paper).clamp(0.0, 1.0)
    }

    fn glow(&self, uv: Vec2) -> f32 {
        match &self.emission_texture {
            Some(texture) => grey(self.emission * texel(Some(texture), uv).truncate()),
            None => grey(self.emission),
        }
    }
}

impl Curve {
    fn fit(seen: &[ToneParts]) -> Self {
        let mut values: Vec<f32> =
            seen.iter().filter(|seen| seen.glow < 0.5).map(|seen| seen.reflected).collect();
        let white = [INKED_SHARE, 1.0].map(|share| percentile(&mut values, share));
        let Some(white) = white.into_iter().find(|&white| white > 0.0) else {
            return Self { black: 0.0, white: 1.0, bend: 1.0 };
        };
        let black = percentile(&mut values, BLACK_SHARE)
            .clamp(BLACK_POINT.start * white, BLACK_POINT.end * white);
        let mean = |curve: Self| {
            let tones =
                seen.iter().map(|it| (curve.tone(it.reflected) + it.glow).min(1.0) * it.texel);
            tones.sum::<f32>() / seen.len() as f32
        };
        let curve = Self { black, white, bend: 1.0 };
        let for_mean = |aim| solve(BEND, aim, |bend| mean(Self { bend, ..curve }));
        let shadow = percentile(&mut values, SHADOW_SHARE);
        let for_shadow = solve(BEND, SHADOW_TONE, |bend| Self { bend, ..curve }.tone(shadow));
        let bend = for_mean(MEAN_TONE).min(for_shadow).max(for_mean(LIGHTEST_MEAN));
        let curve = Self { bend, ..curve };
        // A scene of one or two tones, which no bend changes, gets more or less light instead.
        let scaled =
            |scale: f32| Self { black: black * scale.min(1.0), white: white * scale, ..curve };
        match mean(curve) {
            found if found < DARKEST_MEAN => {
                scaled(solve(0.05..1.0, DARKEST_MEAN, |scale| mean(scaled(scale))))
            }
            found if found > LIGHTEST_MEAN => {
                scaled(solve(1.0..1.5, LIGHTEST_MEAN, |scale| mean(scaled(scale))))
            }
            _ => curve,
        }
    }

    fn tone(self, value: f32) -> f32 {
        let level = ((value - self.black) / (self.white - self.black)).clamp(0.0, 1.0);
        level / (level + self.bend * (1.0 - level))
    }
}

/// Where in a range a falling function comes nearest to `target`.
fn solve(
    Range { start: mut low, end: mut high }: Range<f32>,
    target: f32,
    function: impl Fn(f32) -> f32,
) -> f32 {
    for _ in 0..10 {
        let middle = (low * high).sqrt();
        *if function(middle) > target { &mut low } else { &mut high } = middle;
    }
    (low * high).sqrt()
}

/// The value that `share` of them lie below, or 0 if there are none.
fn percentile(values: &mut [f32], share: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share) as usize, f32::total_cmp).1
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
