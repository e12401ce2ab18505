//! A material's textures: their images, their samplers and their coordinates.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec4};
use gltf::json::texture::{Info, MagFilter, WrappingMode};
use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use image::RgbaImage;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::document::{Document, embedded};
use super::flaws::Remedy;
use crate::load::file::{Files, LoadedImage};
use crate::scene::{Error, Texture};

/// How a texture's coordinates come from a mesh's.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Mapping {
    /// Which `TEXCOORD_n`.
    pub set: u32,
    transform: Affine2,
}

impl Mapping {
    pub const SECOND_SET: Self = Self { set: 1, transform: Affine2::IDENTITY };

    /// glTF has v = 0 at the top of an image, and we at the bottom.
    pub fn place(&self, uv: Vec2) -> Vec2 {
        let uv = self.transform.transform_point2(uv);
        Vec2::new(uv.x, 1.0 - uv.y)
    }
}

#[derive(Clone)]
pub(super) struct Map {
    pub texture: Texture,
    pub mapping: Mapping,
}

impl Map {
    /// Whether its texels lie on a surface just as another's do.
    pub fn is_aligned_with(&self, other: &Self) -> bool {
        self.mapping == other.mapping && self.texture.clamped() == other.texture.clamped()
    }

    /// Its mean texel, and how far a channel of the others is from that on average.
    pub fn mean_and_spread(&self) -> (Vec4, f32) {
        const SIDE: u32 = 61;
        let place =
            |at: u32| (Vec2::new((at % SIDE) as f32, (at / SIDE) as f32) + 0.5) / SIDE as f32;
        let texels = (0..SIDE * SIDE).map(|at| self.texture.texel(place(at)));
        let mean = texels.clone().sum::<Vec4>() / (SIDE * SIDE) as f32;
        let spread = texels.map(|texel| (texel - mean).abs()).sum::<Vec4>() / (SIDE * SIDE) as f32;
        (mean, spread.truncate().max_element())
    }
}

/// What an image is made for, from which images, and the bits of the numbers that go into it.
type Recipe = (&'static str, [Option<*const RgbaImage>; 2], Vec<u32>);

pub(super) struct Textures {
    /// By number, and by the axes along which each is mirrored.
    images: FxHashMap<(usize, [bool; 2]), LoadedImage>,
    made: FxHashMap<Recipe, Arc<RgbaImage>>,
}

impl Textures {
    /// Decodes the images of these textures on all cores.
    pub fn read(
        document: &Document,
        files: &mut Files,
        used: impl Iterator<Item = Info>,
    ) -> Result<Self, Error> {
        let sources = used.filter_map(|info| source(document, &info).ok()).collect();
        let images = decode(document, files, sources)?.into_iter();
        let images = images.map(|(index, image)| ((index, [false; 2]), image));
        Ok(Self { images: images.collect(), made: FxHashMap::default() })
    }

    /// One of the textures that were read. If it cannot be had, there is a warning.
    pub fn map(
        &mut self,
        document: &Document,
        files: &mut Files,
        info: Option<&Info>,
    ) -> Result<Option<Map>, Error> {
        let Some(info) = info else { return Ok(None) };
        let Some(source) = document.flaws.tolerate(source(document, info), Remedy::SkipTextures)?
        else {
            return Ok(None);
        };
        let (mut wrap, mut nearest) = ([WrappingMode::Repeat; 2], false);
        if let Some(index) = document.root.textures[info.index.value()].sampler {
            if let Some(sampler) = document.root.samplers.get(index.value()) {
                nearest = sampler.mag_filter == Some(Checked::Valid(MagFilter::Nearest));
                wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
                    Checked::Valid(mode) => mode,
                    Checked::Invalid => {
                        let flaw = format!(
                            "sampler {index} has a wrapping mode that glTF does not define"
                        );
                        document.flaws.note(flaw, Remedy::UseDefault);
                        WrappingMode::Repeat
                    }
                });
            } else {
                document.flaws.note(format!("there is no sampler {index}"), Remedy::UseDefault);
            }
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
        let clamp_axes = wrap.map(|mode| mode == WrappingMode::ClampToEdge);
        let texture = Texture { image, clamp: clamp_axes == [true; 2], clamp_axes, nearest };
        Ok(Some(Map { texture, mapping }))
    }

    /// The map whose every texel is `mix` of those of two aligned maps, of which a missing one is white.
    /// `purpose` and `numbers` tell that function from others.
    pub fn mixed(
        &mut self,
        (document, files): (&Document, &mut Files),
        maps: [Option<&Map>; 2],
        (purpose, numbers): (&'static str, &[f32]),
        mix: impl Fn(Vec4, Vec4) -> Vec4 + Sync,
    ) -> Result<Option<Map>, Error> {
        let Some(first) = maps[0].or(maps[1]) else { return Ok(None) };
        let images = maps.map(|map| map.map(|map| &map.texture.image));
        let bits = numbers.iter().map(|number| number.to_bits()).collect();
        let recipe = (purpose, images.map(|image| image.map(Arc::as_ptr)), bits);
        if !self.made.contains_key(&recipe) {
            let sizes = images.iter().flatten().map(|image| image.dimensions());
            let (width, height) = sizes.fold((1, 1), |a, b| (a.0.max(b.0), a.1.max(b.1)));
            files.reserve_image(width, height, &document.place())?;
            let mut made = RgbaImage::new(width, height);
            made.par_chunks_mut(4 * width as usize).zip(0..height).for_each(|(row, y)| {
                for (texel, x) in row.as_chunks_mut().0.iter_mut().zip(0..) {
                    let read = |image: &Arc<RgbaImage>| {
                        let own = image[(x * image.width() / width, y * image.height() / height)];
                        Vec4::from(own.0.map(f32::from)) / 255.0
                    };
                    let [a, b] = images.map(|image| image.map_or(Vec4::ONE, read));
                    *texel = (mix(a, b) * 255.0 + 0.5).to_array().map(|value| value as u8);
                }
            });
            self.made.insert(recipe.clone(), made.into());
        }
        let texture = Texture { image: Arc::clone(&self.made[&recipe]), ..first.texture.clone() };
        Ok(Some(Map { texture, ..*first }))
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

/// The number of a texture's image.
fn source(document: &Document, info: &Info) -> Result<Index<json::Image>, Error> {
    let texture = document.at(&document.root.textures, info.index, "texture")?;
    let extended = &document.supplement.textures[info.index.value()];
    // The largest index is how the gltf crate marks a texture with no source.
    let own = Some(texture.source).filter(|source| source.value() != u32::MAX as usize);
    let found = extended.get("EXT_texture_webp", "source").or(own);
    found.or_else(|| extended.get("MSFT_texture_dds", "source")).ok_or_else(|| {
        document.invalid(format!("texture {} has no image that inkstage reads", info.index))
    })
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
        let image = document.at(&document.root.images, index, "image");
        let Some(image) = files.do_without(image)? else { continue };
        let faulty = |cause: String| document.invalid(format!("image {index}: {cause}"));
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => document.view(view).map(|(bytes, _)| bytes.into()),
            (None, Some(uri)) if uri.starts_with("data:") => {
                embedded(uri).map(Into::into).map_err(faulty)
            }
            (None, Some(uri)) => {
                beside.push(index.value());
                names.push((&place, &**uri));
                continue;
            }
            (None, None) => Err(faulty("it has no data".into())),
        };
        let measured =
            bytes.and_then(|bytes| files.measure(bytes, place.clone(), format!("image {index}")));
        inside.push(index.value());
        encoded.push(files.do_without(measured)?);
    }
    let beside = beside.into_iter().zip(files.textures(&names)?);
    Ok(beside.chain(inside.into_iter().zip(files.decode_textures(encoded)?)).collect())
}
