//! From a shader's layers to one material: a texture that the light multiplies, a glow and an alpha.
//!
//! The layers are evaluated with the light off and on, and over black and white. The differences
//! say what is lit, what glows and what is seen through, however the shader came by them.

use std::sync::Arc;

use glam::{Affine2, Mat2, UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::images::Images;
use super::layers::{Layer, Layers, Texels, passes};
use super::lumps::Vertex;
use super::shader::{AlphaTest, Coords, Cull, REPLACE};
use super::surfaces::{Cover, Surface};
use crate::load::color::is_see_through;
use crate::load::file::Files;
use crate::scene::{Alpha, Error, Material, Place, Sides, Texture, limits};

/// The grey that is taken to lie behind a see-through surface. Adding and filtering have no exact
/// form in alpha blending, so they are made to come out right over this, a map's typical tone.
const BEHIND: Vec3 = Vec3::splat(0.2);
/// A layer that repeats many times over another is shrunk to keep their composite within this.
const LARGEST_SIDE: u32 = 512;
/// Half a step of a stored value.
const UNSEEN: f32 = 0.5 / 255.0;

/// A shader as a material, which is yet to be given its light.
pub(super) struct Composite {
    pub material: Material,
    pub is_lit: bool,
    coords: Coords,
    transform: Affine2,
}

impl Composite {
    /// Where a vertex reads the material's textures.
    pub fn uv(&self, vertex: &Vertex) -> Vec2 {
        let uv = self.transform.transform_point2(match self.coords {
            Coords::Projected(axes) => axes.map(|axis| axis.dot(vertex.position)).into(),
            _ => vertex.uv,
        });
        if uv.is_finite() { Vec2::new(uv.x, 1.0 - uv.y) } else { Vec2::ZERO }
    }
}

/// A composite for each surface, and `None` for the sky.
pub(super) fn materials(
    surfaces: &[Surface],
    images: &Images,
    place: &Place,
    files: &mut Files,
) -> Result<Vec<Option<Composite>>, Error> {
    let plan = |surface: &Surface| (!surface.is_sky()).then(|| Plan::new(surface, images));
    let plans: Vec<Option<Plan>> = surfaces.par_iter().map(plan).collect();
    let mut pixels = 0;
    for plan in plans.iter().flatten() {
        if let Method::PerTexel(size) = plan.method {
            pixels += size.as_u64vec2().element_product();
            place.within(pixels, limits::COMPOSITE_PIXELS, "pixels in a map's layered textures")?;
            files.reserve_image(size.x, size.y, place)?;
        }
    }
    let made = plans.into_par_iter().zip(surfaces).with_max_len(1);
    let mut made: Vec<_> = made.map(|(plan, surface)| Some(plan?.carry_out(surface))).collect();
    let textures = made.iter_mut().flatten().flat_map(|Composite { material, .. }| {
        material.texture.iter_mut().chain(&mut material.emission_texture)
    });
    share_equal_images(textures);
    Ok(made)
}

/// Shaders often differ only in how much light they gave the compiler, and so come out the same.
fn share_equal_images<'a>(textures: impl Iterator<Item = &'a mut Texture>) {
    let (mut distinct, mut kept) = (FxHashSet::default(), FxHashSet::default());
    for Texture { image, .. } in textures {
        if !kept.contains(&Arc::as_ptr(image)) {
            match distinct.get(image) {
                Some(equal) => *image = Arc::clone(equal),
                None => drop(distinct.insert(Arc::clone(image))),
            }
            kept.insert(Arc::as_ptr(image));
        }
    }
}

struct Plan<'a> {
    layers: Layers<'a>,
    cover: Cover,
    is_lit: bool,
    /// The layer whose coordinates the material takes, if any has an image.
    main: Option<usize>,
    method: Method,
}

#[derive(Clone, Copy)]
enum Method {
    /// No layer has an image.
    Flat,
    /// The result is the main layer's image times this.
    Share(Vec4),
    /// The layers are evaluated at each texel of an image of this size.
    PerTexel(UVec2),
}

/// What the material holds at one point.
struct Outcome {
    color: Vec4,
    glow: Vec3,
}

impl<'a> Plan<'a> {
    fn new(surface: &Surface, images: &'a Images) -> Self {
        let (mut layers, cover) = (Layers::new(surface, images), surface.cover());
        if let (Cover::CutOut(_), Some(first)) = (cover, layers.0.first_mut()) {
            // The holes are coloured too, or filtering would give them a fringe.
            (first.stage.test, first.stage.blend, first.stage.writes_depth) = (None, REPLACE, true);
        }
        let mut is_lit = layers.0.iter().any(|layer| layer.is_lit);
        if is_lit && cover == Cover::Blended {
            // A see-through material cannot both be lit and glow, so the greater share decides.
            let sum = |light| layers.shade(&layers.means(), light, BEHIND).element_sum();
            is_lit = sum(1.0) >= 2.0 * sum(0.0);
        }
        let main = main_layer(&layers);
        let mut plan = Self { layers, cover, is_lit, main, method: Method::Flat };
        if let Some(main) = main {
            let size = align(&mut plan.layers, main);
            plan.method = plan.plain_factor(main).map_or(Method::PerTexel(size), Method::Share);
        }
        plan
    }

    /// The factor by which the result differs from the main layer's image, if that is all it does.
    fn plain_factor(&self, main: usize) -> Option<Vec4> {
        let mut texels = self.layers.means();
        let mut outcome = |texel: Vec4| {
            texels[main] = texel;
            self.outcome(&texels)
        };
        let factor = outcome(Vec4::ONE).color;
        let compared = Vec3::ONE.extend(f32::from(self.cover != Cover::Solid));
        let probes = [Vec4::W, Vec4::new(0.9, 0.5, 0.1, 0.25), Vec4::new(0.2, 0.6, 1.0, 0.75)];
        let is_plain = probes.into_iter().all(|texel| {
            let Outcome { color, glow } = outcome(texel);
            (compared * (color - factor * texel)).abs().max_element() < UNSEEN
                && glow.max_element() < UNSEEN
        });
        let images = self.layers.0.iter().filter(|layer| layer.image.is_some()).count();
        (is_plain && images == 1).then_some(factor)
    }

    fn outcome(&self, texels: &Texels) -> Outcome {
        let shade = |light, behind| self.layers.shade(texels, light, behind);
        let alpha = match self.cover {
            Cover::Solid => 1.0,
            Cover::CutOut(test) => self.cut_out_alpha(texels, test),
            Cover::Blended => {
                let [black, grey, white] =
                    [Vec3::ZERO, BEHIND, Vec3::ONE].map(|behind| shade(1.0, behind).saturate());
                // Enough to hide as much as the layers do, and to add as much as they add.
                let hidden = 1.0 - (white - black).element_sum() / 3.0;
                let alpha = hidden.max(((grey - BEHIND) / (1.0 - BEHIND)).max_element()).min(1.0);
                let color = (grey - (1.0 - alpha) * BEHIND) / alpha.max(UNSEEN);
                return Outcome { color: color.extend(alpha).saturate(), glow: Vec3::ZERO };
            }
        };
        let glow = if self.is_lit { shade(0.0, BEHIND) } else { Vec3::ZERO };
        Outcome { color: (shade(1.0, BEHIND) - glow).extend(alpha).saturate(), glow }
    }

    /// The first layer's alpha, unless another layer with a test of its own fills the hole.
    fn cut_out_alpha(&self, texels: &Texels, test: AlphaTest) -> f32 {
        let fills = |(layer, &texel): (&Layer, &Vec4)| {
            let stage = &layer.stage;
            stage.test.is_some() && !stage.at_equal_depth && passes(stage.test, layer.alpha(texel))
        };
        match (self.layers.0[0].alpha(texels[0]), test) {
            _ if self.layers.0.iter().zip(texels).any(fills) => 1.0,
            (alpha, AlphaTest::BelowHalf) => 1.0 - alpha,
            (alpha, _) => alpha,
        }
    }

    /// The texture, and the glow if there is any.
    fn images(&self, size: UVec2) -> (RgbaImage, Option<RgbaImage>) {
        let (mut picture, mut glow) = (RgbaImage::new(size.x, size.y), None);
        let unseen = self.outcome(&self.layers.means()).color.with_w(0.0);
        for (x, y, texel) in picture.enumerate_pixels_mut() {
            let at = (UVec2::new(x, y).as_vec2() + 0.5) / size.as_vec2();
            let outcome = self.outcome(&self.layers.sample(at));
            // What cannot be seen has no colour of its own, but filtering mixes it into the rest.
            let is_unseen = self.cover == Cover::Blended && outcome.color.w < UNSEEN;
            *texel = stored(if is_unseen { unseen } else { outcome.color });
            if outcome.glow.max_element() >= UNSEEN {
                let dark = || RgbaImage::from_pixel(size.x, size.y, stored(Vec4::W));
                glow.get_or_insert_with(dark).put_pixel(x, y, stored(outcome.glow.extend(1.0)));
            }
        }
        (picture, glow)
    }

    fn carry_out(self, surface: &Surface) -> Composite {
        let main = self.main.map(|main| &self.layers.0[main]);
        let clamp = main.is_some_and(|main| main.stage.clamp);
        let texture = |image: Arc<RgbaImage>| Texture { clamp, ..Texture::new(image) };
        let mut material = Material { name: surface.name.into(), ..Material::default() };
        let factor = match self.method {
            Method::Flat => {
                let Outcome { color, glow } = self.outcome(&self.layers.means());
                material.emission = glow.saturate();
                color
            }
            Method::Share(factor) => {
                material.texture = main.and_then(|main| main.image).cloned().map(texture);
                factor
            }
            Method::PerTexel(size) => {
                let (picture, glow) = self.images(size);
                material.texture = Some(texture(picture.into()));
                material.emission = Vec3::splat(f32::from(glow.is_some()));
                material.emission_texture = glow.map(Arc::new).map(texture);
                Vec4::ONE
            }
        };
        (material.color, material.opacity) = (factor.truncate(), factor.w);
        let least_alpha = || {
            let texels = material.texture.iter().flat_map(|it| it.image.pixels());
            factor.w * f32::from(texels.map(|texel| texel[3]).min().unwrap_or(u8::MAX)) / 255.0
        };
        material.alpha = match self.cover {
            Cover::CutOut(AlphaTest::AboveZero) => Alpha::CutOut(UNSEEN),
            Cover::CutOut(_) => Alpha::CutOut(0.5),
            Cover::Blended if is_see_through(least_alpha()) => Alpha::Blend,
            Cover::Blended | Cover::Solid => Alpha::Opaque,
        };
        let is_two_sided = surface.shader.cull == Cull::Neither || surface.shader.sprite.is_some();
        material.sides = if is_two_sided { Sides::Both } else { Sides::Front };
        let (coords, transform) = main.map_or((Coords::Texture, Affine2::IDENTITY), |it| {
            (it.stage.coords, it.stage.transform)
        });
        Composite { material, is_lit: self.is_lit, coords, transform }
    }
}

/// The layer that the others are laid over: a picture rather than a glow, one that repeats rather
/// than one that does not, and of those the one that repeats least often.
fn main_layer(layers: &Layers) -> Option<usize> {
    let rank = |index: &usize| {
        let stage = &layers.0[*index].stage;
        // The bits of floats that are not negative are in their order.
        (stage.is_additive(), stage.clamp, stage.transform.matrix2.determinant().abs().to_bits())
    };
    (0..layers.0.len()).filter(|&index| layers.0[index].image.is_some()).min_by_key(rank)
}

/// Makes the layers read their images at the main one's coordinates, and returns a size that holds
/// the detail of them all.
fn align(layers: &mut Layers, main: usize) -> UVec2 {
    let Layer { stage, transform, .. } = &layers.0[main];
    let (coords, clamp, inverse) = (stage.coords, stage.clamp, transform.inverse());
    let mut size = UVec2::ONE;
    for (index, layer) in layers.0.iter_mut().enumerate() {
        layer.transform = if index == main { Affine2::IDENTITY } else { layer.transform * inverse };
        layer.image.take_if(|_| {
            index != main && (layer.stage.coords != coords || !layer.transform.is_finite())
        });
        let Some(image) = layer.image else { continue };
        let matrix = &mut layer.transform.matrix2;
        if !(clamp || layer.stage.clamp) {
            // Only a whole number of repeats leaves the composite without a seam.
            let whole = Mat2::from_cols(matrix.x_axis.round(), matrix.y_axis.round());
            *matrix = if whole.determinant() == 0.0 { Mat2::IDENTITY } else { whole };
        }
        let own = UVec2::from(image.dimensions());
        let repeats = Vec2::new(matrix.x_axis.length(), matrix.y_axis.length());
        let needed = (own.as_vec2() * repeats).as_uvec2();
        size = size.max(needed.min(own.max(UVec2::splat(LARGEST_SIDE))));
    }
    size
}

pub(super) fn stored(color: Vec4) -> image::Rgba<u8> {
    image::Rgba((color * 255.0 + 0.5).to_array().map(|value| value as u8))
}
