//! The `map_` statements of a material, and the textures that are made of them.

use std::sync::Arc;

use glam::Vec2;
use image::{RgbaImage, imageops};
use rustc_hash::FxHashMap;

use super::resample::{Mapping, Resampler, UvBounds, UvTransform};
use crate::load::color::{AlphaUse, Alphas};
use crate::load::file::{Files, Search, Statement, number};
use crate::scene::{Alpha, Error, Place, Texture};

pub(super) struct TextureMap {
    name: String,
    pub place: Place,
    mapping: Mapping,
}

/// A name without what may be a comment, though no space follows its `#`. `#25` is a number.
pub(super) fn uncommented(name: &str) -> &str {
    let comment = name.match_indices('#').map(|(at, _)| at).find(|&at| {
        name[..at].ends_with([' ', '\t']) && !name[at + 1..].starts_with(char::is_numeric)
    });
    name[..comment.unwrap_or(name.len())].trim_ascii_end()
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

impl TextureMap {
    /// The name without any comment, unless a file has that in its name too.
    pub fn file_name(&self, files: &mut Files) -> &str {
        let whole = files.probe(&self.place.file, &self.name, Search::Texture).is_some();
        if whole { &self.name } else { uncommented(&self.name) }
    }

    /// Options, and then a file's name, which may have spaces in it. `None` if there is no name.
    pub fn parse(statement: &Statement) -> Option<Self> {
        let (mut scale, mut offset, mut clamp) = (Vec2::ONE, Vec2::ZERO, false);
        let mut rest = statement.name();
        loop {
            let (option, mut after) = first_word(rest);
            // The last word is always the file's, even if it looks like a number.
            let mut numbers = |most: usize, mut values: Vec2| {
                for index in 0..most {
                    let (word, next) = first_word(after);
                    let value = number(word).map(|value| value as f32);
                    let Some(value) = value.filter(|_| !next.is_empty()) else { break };
                    if index < 2 && value.is_finite() {
                        values[index] = value;
                    }
                    after = next;
                }
                values
            };
            match &*option.to_ascii_lowercase() {
                "-s" => scale = numbers(3, Vec2::ONE),
                "-o" => offset = numbers(3, Vec2::ZERO),
                "-t" => _ = numbers(3, Vec2::ZERO),
                "-mm" => _ = numbers(2, Vec2::ZERO),
                "-bm" | "-boost" | "-texres" => _ = numbers(1, Vec2::ZERO),
                "-clamp" => {
                    clamp = first_word(after).0.eq_ignore_ascii_case("on");
                    after = first_word(after).1;
                }
                "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => {
                    after = first_word(after).1;
                }
                _ => break,
            }
            rest = after;
        }
        let place = statement.place();
        let mapping = Mapping { transform: UvTransform { scale, offset }, clamp };
        (!matches!(rest, "" | ".")).then(|| Self { name: rest.into(), place, mapping })
    }
}

/// A material's textures, which are all read at the same coordinates.
pub(super) struct Textures {
    /// With any `map_d` as its alpha.
    pub color: Option<Texture>,
    pub emission: Option<Texture>,
    pub usage: AlphaUse,
    /// From the file's coordinates to those.
    pub transform: UvTransform,
}

/// Work on images that materials share, by address. [`Files`] and these tables keep them all alive.
#[derive(Default)]
pub(super) struct MadeImages {
    masked: FxHashMap<(Option<*const RgbaImage>, *const RgbaImage), Arc<RgbaImage>>,
    has_alpha: FxHashMap<*const RgbaImage, bool>,
    resampler: Resampler,
    alphas: Alphas,
}

impl MadeImages {
    pub fn alpha_of(&mut self, texture: Option<&Texture>, usage: AlphaUse) -> Alpha {
        texture.map_or(Alpha::Opaque, |texture| self.alphas.of(&texture.image, usage))
    }

    /// The textures for the maps of colour, opacity and emission, on faces that span `bounds`.
    pub fn textures(
        &mut self,
        maps: [Option<(&TextureMap, Arc<RgbaImage>)>; 3],
        bounds: UvBounds,
        files: &mut Files,
    ) -> Result<Textures, Error> {
        let Some(place) = maps.iter().flatten().next_back().map(|(map, _)| &map.place) else {
            let (usage, transform) = (AlphaUse::Guessed, UvTransform::NONE);
            return Ok(Textures { color: None, emission: None, usage, transform });
        };
        // Exporters name the colour map as the mask too, whether or not it has an alpha.
        let by_alpha = maps[1].as_ref().is_some_and(|(_, mask)| {
            let any_alpha = || mask.pixels().any(|texel| texel[3] < u8::MAX);
            maps[0].as_ref().is_some_and(|(_, color)| Arc::ptr_eq(color, mask))
                || *self.has_alpha.entry(Arc::as_ptr(mask)).or_insert_with(any_alpha)
        });
        let images = maps.clone().map(|map| map.map(|(map, image)| (map.mapping, image)));
        let (Mapping { transform, clamp }, [color, mask, emission]) =
            self.resampler.align(images, bounds, files, place)?;
        let (color, usage) = match mask {
            Some(mask) => {
                (Some(self.masked(color, mask, by_alpha, files, place)?), AlphaUse::Stated)
            }
            None => (color, AlphaUse::Guessed),
        };
        let texture = |image| Texture { clamp, ..Texture::new(image) };
        Ok(Textures {
            color: color.map(texture),
            emission: emission.map(texture),
            usage,
            transform,
        })
    }

    /// `color`, or white, with the mask's alpha or else its brightness as its alpha. The result is
    /// as fine as the finer of the two.
    fn masked(
        &mut self,
        color: Option<Arc<RgbaImage>>,
        mask: Arc<RgbaImage>,
        by_alpha: bool,
        files: &mut Files,
        place: &Place,
    ) -> Result<Arc<RgbaImage>, Error> {
        let key = (color.as_ref().map(Arc::as_ptr), Arc::as_ptr(&mask));
        if key.0 == Some(key.1) {
            return Ok(mask);
        } else if let Some(image) = self.masked.get(&key) {
            return Ok(image.clone());
        }
        let other = color.as_ref().unwrap_or(&mask);
        let (width, height) = (mask.width().max(other.width()), mask.height().max(other.height()));
        files.reserve_image(width, height, place)?;
        let fit = |image: &RgbaImage| imageops::resize(image, width, height, imageops::Triangle);
        let white = || RgbaImage::from_pixel(width, height, [u8::MAX; 4].into());
        let mut image = color.as_deref().map_or_else(white, fit);
        for (texel, mask) in image.pixels_mut().zip(fit(&mask).pixels()) {
            texel[3] = if by_alpha { mask[3] } else { image::Pixel::to_luma(mask)[0] };
        }
        Ok(self.masked.entry(key).or_insert(Arc::new(image)).clone())
    }
}
