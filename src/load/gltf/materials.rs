//! The part of a physically based material that a diffuse renderer can show.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, WrappingMode};
use gltf::json::{self, Index};
use image::{Rgba, RgbaImage};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::document::{Document, embedded};
use crate::load::color::{AlphaUse, Alphas, is_see_through, srgb_from_linear};
use crate::load::file::{Files, LoadedImage};
use crate::scene::{Alpha, Error, Material, Texture, bytes, limits};

const GLOSSY: &str = "KHR_materials_pbrSpecularGlossiness";

/// The opacity of fully transmitting glass, which would otherwise vanish, having no reflections.
const GLASS: f32 = 0.25;

/// A material's number, and how it reads its textures.
#[derive(Clone, Copy)]
pub(super) struct Mappings {
    pub material: u32,
    pub texture: Mapping,
    pub lightmap: Mapping,
}

impl Default for Mappings {
    /// The second coordinates are kept even with no occlusion texture, for a level's `lightmap`.
    fn default() -> Self {
        let lightmap = Mapping { set: 1, ..Mapping::default() };
        Self { material: 0, texture: Mapping::default(), lightmap }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mapping {
    /// Which `TEXCOORD_n`.
    pub set: u32,
    transform: Affine2,
}

impl Mapping {
    /// glTF has v = 0 at the top of an image, and we at the bottom.
    pub fn place(&self, uv: Vec2) -> Vec2 {
        let uv = self.transform.transform_point2(uv);
        Vec2::new(uv.x, 1.0 - uv.y)
    }
}

/// The materials that are used. The others, and their images, cost nothing.
#[derive(Default)]
pub(super) struct Materials {
    pub list: Vec<Material>,
    mappings: FxHashMap<Option<usize>, Mappings>,
    /// By number, and by the axes along which each is mirrored.
    images: FxHashMap<(usize, [bool; 2]), LoadedImage>,
    /// The lightmap for each occlusion image, by its address and the bits of its strength.
    lightmaps: FxHashMap<(usize, u32), Arc<RgbaImage>>,
    alphas: Alphas,
}

impl Materials {
    pub fn read(
        document: &Document,
        files: &mut Files,
        used: impl Iterator<Item = Option<Index<json::Material>>>,
    ) -> Result<Self, Error> {
        let used: BTreeSet<_> = used.collect();
        document.place().within(used.len() as u64, limits::MATERIALS, "materials")?;
        let mut sources = BTreeSet::new();
        for &index in used.iter().flatten() {
            for info in maps(document, index)?.iter().flatten() {
                sources.extend(source(document, info)?);
            }
        }
        let mut materials = Self::default();
        for (index, image) in decode(document, files, sources)? {
            materials.images.insert((index, [false; 2]), image);
        }
        for (index, number) in used.into_iter().zip(0..) {
            let (material, mapping) = match index {
                Some(index) => materials.convert(document, files, index)?,
                None => (Material::unnamed(), Mappings::default()),
            };
            materials.list.push(material);
            let mapping = Mappings { material: number, ..mapping };
            materials.mappings.insert(index.map(|index| index.value()), mapping);
        }
        Ok(materials)
    }

    /// For one of the materials that were read.
    pub fn mappings(&self, index: Option<Index<json::Material>>) -> &Mappings {
        &self.mappings[&index.map(|index| index.value())]
    }

    fn convert(
        &mut self,
        document: &Document,
        files: &mut Files,
        index: Index<json::Material>,
    ) -> Result<(Material, Mappings), Error> {
        let source = document.at(&document.root.materials, index, "material")?;
        let extended = &document.supplement.materials[index.value()].extended;
        let metallic = &source.pbr_metallic_roughness;
        let factor = extended.get(GLOSSY, "diffuseFactor").unwrap_or(metallic.base_color_factor.0);
        let factor = Vec4::from(factor).clamp(Vec4::ZERO, Vec4::ONE);
        let [color, glow, occlusion] =
            maps(document, index)?.map(|info| self.texture(document, files, info.as_ref()));
        let (color, glow, occlusion) = (color?, glow?, occlusion?);
        let mut mapping = Mappings::default();
        mapping.texture = color.as_ref().or(glow.as_ref()).map_or(mapping.texture, |found| found.1);
        mapping.lightmap = occlusion.as_ref().map_or(mapping.lightmap, |found| found.1);
        let strength = source.occlusion_texture.as_ref().map_or(0.0, |it| it.strength.0);
        let lightmap = occlusion.map(|found| self.lightmap(document, files, found.0, strength));
        let (texture, emission_texture) = (color.map(|found| found.0), glow.map(|found| found.0));

        let strength = extended.get("KHR_materials_emissive_strength", "emissiveStrength");
        // Without the texture that confines it, emission would flood the whole surface.
        let lost = source.emissive_texture.is_some() && emission_texture.is_none();
        let strength: f32 = if lost { 0.0 } else { strength.unwrap_or(1.0) };

        let mode = document.known(source.alpha_mode, "a material's alpha mode")?;
        let transmission = extended.get("KHR_materials_transmission", "transmissionFactor");
        let body = 1.0 - (1.0 - GLASS) * transmission.unwrap_or(0.0_f32).clamp(0.0, 1.0);
        let opacity = body * if mode == AlphaMode::Opaque { 1.0 } else { factor.w };
        let alpha = match (mode, &texture) {
            (AlphaMode::Mask, _) => {
                Alpha::CutOut(source.alpha_cutoff.unwrap_or_default().0.clamp(0.0, 1.0) * body)
            }
            _ if is_see_through(opacity) => Alpha::Blend,
            (AlphaMode::Blend, Some(texture)) => self.alphas.of(&texture.image, AlphaUse::Stated),
            _ => Alpha::Opaque,
        };
        let name = source.name.as_ref().filter(|name| !name.is_empty());
        let material = Material {
            name: name.map_or_else(|| format!("material_{index}"), |name| name.nfc().collect()),
            color: srgb_from_linear(factor.truncate()),
            texture,
            emission: srgb_from_linear(Vec3::from(source.emissive_factor.0) * strength),
            emission_texture,
            opacity,
            alpha,
            lightmap: lightmap.transpose()?,
            ..Material::default()
        };
        Ok((material, mapping))
    }

    fn texture(
        &mut self,
        document: &Document,
        files: &mut Files,
        info: Option<&Info>,
    ) -> Result<Option<(Texture, Mapping)>, Error> {
        let Some(info) = info else { return Ok(None) };
        let texture = document.at(&document.root.textures, info.index, "texture")?;
        let Some(source) = source(document, info)? else {
            let number = info.index;
            let message =
                format!("texture {number} has no image that inkstage reads; drawing without it");
            files.warn(document.place(), message);
            return Ok(None);
        };
        let mut wrap = [WrappingMode::Repeat; 2];
        if let Some(index) = texture.sampler {
            let sampler = document.at(&document.root.samplers, index, "sampler")?;
            let what = "a sampler's wrapping mode";
            wrap = [document.known(sampler.wrap_s, what)?, document.known(sampler.wrap_t, what)?];
        }
        let mirrored = wrap.map(|mode| mode == WrappingMode::MirroredRepeat);
        let Some(image) = self.image(document, files, source, mirrored)? else { return Ok(None) };

        let mut mapping = Mapping { set: info.tex_coord, ..Mapping::default() };
        if let Some(moved) = info.extensions.as_ref().and_then(|all| all.texture_transform.as_ref())
        {
            // The extension turns anticlockwise as seen in the image, where v runs down.
            let (scale, offset) = (moved.scale.0.into(), moved.offset.0.into());
            mapping.transform =
                Affine2::from_scale_angle_translation(scale, -moved.rotation.0, offset);
            mapping.set = moved.tex_coord.unwrap_or(mapping.set);
        }
        let share = Vec2::from(mirrored.map(|twice| if twice { 0.5 } else { 1.0 }));
        mapping.transform = Affine2::from_scale(share) * mapping.transform;
        Ok(Some((Texture { image, clamp: wrap == [WrappingMode::ClampToEdge; 2] }, mapping)))
    }

    /// Occlusion is in the red channel, and is linear. The others often hold roughness and metalness.
    fn lightmap(
        &mut self,
        document: &Document,
        files: &mut Files,
        occlusion: Texture,
        strength: f32,
    ) -> Result<Texture, Error> {
        let (source, strength) = (&occlusion.image, strength.clamp(0.0, 1.0));
        let image = match self.lightmaps.entry((Arc::as_ptr(source).addr(), strength.to_bits())) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                files.reserve_image(source.width(), source.height(), &document.place())?;
                let greys: [u8; 256] = std::array::from_fn(|red| {
                    let light = 1.0 + strength * (red as f32 / 255.0 - 1.0);
                    bytes(srgb_from_linear(Vec3::splat(light)))[0]
                });
                let mut image = RgbaImage::clone(source);
                for Rgba(texel) in image.pixels_mut() {
                    let grey = greys[usize::from(texel[0])];
                    *texel = [grey, grey, grey, u8::MAX];
                }
                entry.insert(image.into())
            }
        };
        Ok(Texture { image: Arc::clone(image), ..occlusion })
    }

    /// Old drivers have no mirrored repeat, so the image is put beside its reflection instead.
    fn image(
        &mut self,
        document: &Document,
        files: &mut Files,
        index: Index<json::Image>,
        mirrored: [bool; 2],
    ) -> Result<LoadedImage, Error> {
        if let Some(image) = self.images.get(&(index.value(), mirrored)) {
            return Ok(image.clone());
        }
        let Some(Some(plain)) = self.images.get(&(index.value(), [false; 2])) else {
            return Ok(None);
        };
        let (width, height) = plain.dimensions();
        let size = (width << u32::from(mirrored[0]), height << u32::from(mirrored[1]));
        files.reserve_image(size.0, size.1, &document.place())?;
        let texel = |x: u32, y: u32| plain[(x.min(2 * width - 1 - x), y.min(2 * height - 1 - y))];
        let image = Some(Arc::new(RgbaImage::from_fn(size.0, size.1, texel)));
        self.images.insert((index.value(), mirrored), image.clone());
        Ok(image)
    }
}

/// A material's textures for colour, for emission and for occlusion.
fn maps(document: &Document, index: Index<json::Material>) -> Result<[Option<Info>; 3], Error> {
    let material = document.at(&document.root.materials, index, "material")?;
    let more = &document.supplement.materials[index.value()];
    let diffuse = more.extended.get(GLOSSY, "diffuseTexture");
    let base = material.pbr_metallic_roughness.base_color_texture.clone();
    Ok([diffuse.or(base), material.emissive_texture.clone(), more.occlusion_texture.clone()])
}

fn source(document: &Document, info: &Info) -> Result<Option<Index<json::Image>>, Error> {
    let texture = document.at(&document.root.textures, info.index, "texture")?;
    let webp = document.supplement.textures[info.index.value()].get("EXT_texture_webp", "source");
    // The largest index is how the gltf crate marks a texture with no source.
    Ok(webp.or(Some(texture.source).filter(|source| source.value() != u32::MAX as usize)))
}

/// The images of these numbers, whether they are in the file or beside it.
fn decode(
    document: &Document,
    files: &mut Files,
    indices: BTreeSet<Index<json::Image>>,
) -> Result<Vec<(usize, LoadedImage)>, Error> {
    let place = document.place();
    let (mut inside, mut encoded) = (Vec::new(), Vec::new());
    let (mut beside, mut names) = (Vec::new(), Vec::new());
    for index in indices {
        let image = document.at(&document.root.images, index, "image")?;
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => Ok(document.view(view)?.0.into()),
            (None, Some(uri)) if uri.starts_with("data:") => embedded(uri).map(Into::into),
            (None, Some(uri)) => {
                beside.push(index.value());
                names.push((&place, &**uri));
                continue;
            }
            (None, None) => Err("it has no data".into()),
        };
        let measured = bytes
            .map_err(|cause| document.invalid(format!("image {index}: {cause}")))
            .and_then(|bytes| files.measure(bytes, place.clone(), format!("image {index}")));
        inside.push(index.value());
        encoded.push(files.do_without(measured)?);
    }
    let beside = beside.into_iter().zip(files.textures(&names)?);
    Ok(beside.chain(inside.into_iter().zip(files.decode_textures(encoded)?)).collect())
}
