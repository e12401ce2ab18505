//! A shader's stages with their images, evaluated at one point as the game's blending would.

use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::images::Images;
use super::shader::{AlphaTest, Coords, Factor, FromVertex, MOST_STAGES, Map, Stage};
use super::surfaces::Surface;

/// What stands in for a missing texture.
const MISSING: Vec4 = Vec4::new(0.5, 0.5, 0.5, 1.0);
/// A few thousand texels are enough for an image's mean.
const MEAN_TEXELS: usize = 4096;

pub(super) struct Layer<'a> {
    pub stage: Stage,
    /// `None` for a layer of one colour.
    pub image: Option<&'a Arc<RgbaImage>>,
    /// From the coordinates that the layers are sampled at to its image's.
    pub transform: Affine2,
    /// The mean of its texels.
    pub mean: Vec4,
    tint: Vec4,
    /// Whether the light on the surface multiplies it.
    pub is_lit: bool,
}

/// A texel for each layer.
pub(super) type Texels = [Vec4; MOST_STAGES];

pub(super) struct Layers<'a>(pub Vec<Layer<'a>>);

impl<'a> Layers<'a> {
    pub fn new(surface: &Surface, images: &'a Images) -> Self {
        let (shader, mut layers, mut has_picture) = (&surface.shader, Vec::new(), false);
        let has_lightmap = shader.stages.iter().any(Stage::is_lightmap);
        for stage in &shader.stages {
            let (mut image, mut mean) = (None, Vec4::ONE);
            if let (Map::Image(name), false) = (&stage.map, stage.is_lightmap()) {
                image = images.get(name);
                // Grey in place of an upper layer would spoil the layers that are not missing.
                if std::mem::replace(&mut has_picture, true) && image.is_none() {
                    continue;
                }
                mean = image.map_or(MISSING, |image| mean_of(image));
            }
            // A reflection moves with the eye, so only its mean colour belongs to the surface.
            let image = image.filter(|_| stage.coords != Coords::Environment);

            // A material has one light. Any other use of the vertices' colours takes their mean.
            let by_vertex = stage.vertex_color == Some(FromVertex::Straight)
                && !(has_lightmap || surface.is_sky() || stage.is_additive());
            let from = |choice: Option<FromVertex>| match choice {
                None => Vec4::ONE,
                Some(FromVertex::Straight) => surface.mean_color,
                Some(FromVertex::Inverted) => 1.0 - surface.mean_color,
            };
            let color = from(stage.vertex_color.filter(|_| !by_vertex)).truncate();
            let tint = stage.color * color.extend(from(stage.vertex_alpha).w);
            // The lightmap of a shader that asked the compiler for none is white.
            let is_white = stage.map == Map::Lightmap
                && shader.no_lightmap
                && surface.faces.iter().all(|it| it.face.lightmap.is_none());
            let is_lit = by_vertex || stage.is_lightmap() && !is_white;
            let (stage, transform) = (stage.clone(), stage.transform);
            layers.push(Layer { stage, image, transform, mean, tint, is_lit });
        }
        Self(layers)
    }

    pub fn means(&self) -> Texels {
        std::array::from_fn(|index| self.0.get(index).map_or(Vec4::ONE, |layer| layer.mean))
    }

    pub fn sample(&self, at: Vec2) -> Texels {
        let mut texels = [Vec4::ONE; MOST_STAGES];
        for (texel, layer) in texels.iter_mut().zip(&self.0) {
            *texel = layer.image.map_or(layer.mean, |image| {
                bilinear(image, layer.transform.transform_point2(at), layer.stage.clamp)
            });
        }
        texels
    }

    /// The colour that results from drawing the layers over `behind`, under this light.
    ///
    /// Once the light has come in, sums are not clamped, so that a glow does not hide the picture
    /// that is under it.
    pub fn shade(&self, texels: &Texels, light: f32, behind: Vec3) -> Vec3 {
        let (mut color, mut has_depth, mut is_lit) = (behind, false, false);
        for (layer, &texel) in self.0.iter().zip(texels) {
            let (stage, alpha) = (&layer.stage, layer.alpha(texel));
            if stage.at_equal_depth && !has_depth || !passes(stage.test, alpha) {
                continue;
            }
            let source = (texel * layer.tint).truncate() * if layer.is_lit { light } else { 1.0 };
            let factor = |factor: Factor| match factor {
                Factor::Zero => Vec3::ZERO,
                Factor::One => Vec3::ONE,
                Factor::Source => source,
                Factor::InverseSource => 1.0 - source,
                Factor::Destination => color,
                Factor::InverseDestination => 1.0 - color,
                Factor::Alpha => Vec3::splat(alpha),
                Factor::InverseAlpha => Vec3::splat(1.0 - alpha),
            };
            color = source * factor(stage.blend[0]) + color * factor(stage.blend[1]);
            has_depth |= stage.writes_depth;
            is_lit |= layer.is_lit;
            if !is_lit {
                color = color.min(Vec3::ONE);
            }
        }
        color
    }
}

impl Layer<'_> {
    pub fn alpha(&self, texel: Vec4) -> f32 {
        texel.w * self.tint.w
    }
}

pub(super) fn passes(test: Option<AlphaTest>, alpha: f32) -> bool {
    match test {
        None => true,
        Some(AlphaTest::AboveZero) => alpha > 0.0,
        Some(AlphaTest::BelowHalf) => alpha < 0.5,
        Some(AlphaTest::AtLeastHalf) => alpha >= 0.5,
    }
}

fn floats(texel: [u8; 4]) -> Vec4 {
    Vec4::from(texel.map(f32::from))
}

fn mean_of(image: &RgbaImage) -> Vec4 {
    // An odd step keeps the texels out of one column.
    let all = image.as_chunks::<4>().0;
    let texels = all.iter().step_by((all.len() / MEAN_TEXELS) | 1);
    let count = texels.len() as f32;
    texels.copied().map(floats).sum::<Vec4>() / (255.0 * count)
}

/// The image's colour at coordinates whose t runs down from its first row.
pub(super) fn bilinear(image: &RgbaImage, at: Vec2, clamp: bool) -> Vec4 {
    let (width, height) = (image.width() as usize, image.height() as usize);
    // The two texels on either side of a coordinate, and the share of the second.
    let around = |at: f32, side: usize| {
        let within = if clamp { at } else { at - (at as i32) as f32 + f32::from(at < 0.0) };
        let beyond = if within > 0.0 { within.min(1.0) } else { 0.0 } * side as f32 + 0.5;
        let (second, last) = (beyond as usize, side - 1);
        let pair = match (second, clamp) {
            (0, true) => [0, 0],
            (1.., _) if second <= last => [second - 1, second],
            (_, true) => [last, last],
            (_, false) => [last, 0],
        };
        (pair, beyond - second as f32)
    };
    let ((columns, across), (rows, down)) = (around(at.x, width), around(at.y, height));
    let all = image.as_chunks::<4>().0;
    let texel = |row: usize, column: usize| floats(all[rows[row] * width + columns[column]]);
    if across == 0.0 && down == 0.0 {
        return texel(0, 0) / 255.0;
    }
    let row = |row: usize| texel(row, 0).lerp(texel(row, 1), across);
    row(0).lerp(row(1), down) / 255.0
}
