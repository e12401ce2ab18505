//! MTL material libraries.
//!
//! tobj is not used here: it would only hand back, as text, the statements that need the work.
//! Images are read only for the materials that faces use.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};
use image::{RgbaImage, imageops};
use rustc_hash::FxHashMap;

use crate::load::color::{AlphaUse, Alphas, is_see_through, srgb_from_linear};
use crate::load::file::{Files, Search, Statement, number};
use crate::scene::error::quoted;
use crate::scene::{Alpha, Error, Material, Place, Texture, limits};

/// A material, and what its maps do to texture coordinates.
pub(super) struct MappedMaterial {
    pub material: Material,
    scale: Vec2,
    offset: Vec2,
}

impl MappedMaterial {
    pub fn place(&self, uv: Vec2) -> Vec2 {
        uv * self.scale + self.offset
    }
}

/// What follows one `newmtl`.
#[derive(Default)]
struct MtlEntry {
    /// Blender writes its linear colours as they are; other programs write what they display.
    linear: bool,
    color: Option<Vec3>,
    emission: Option<Vec3>,
    ambient: Option<Vec3>,
    specular: Option<Vec3>,
    /// Whether `illum` asks for ray-traced reflection.
    mirror: bool,
    dissolve: Option<f32>,
    transparency: Option<f32>,
    color_map: Option<TextureMap>,
    emission_map: Option<TextureMap>,
    alpha_map: Option<TextureMap>,
}

struct TextureMap {
    name: String,
    place: Place,
    scale: Vec2,
    offset: Vec2,
    clamp: bool,
}

/// The materials that the OBJ file `obj` uses, in the order of `names`.
pub(super) fn materials(
    obj: &Path,
    files: &mut Files,
    libraries: &[(String, Place)],
    names: &[(String, Place)],
) -> Result<Vec<MappedMaterial>, Error> {
    let mut paths = Vec::new();
    let mut complete = true;
    for (line, place) in libraries {
        complete &= find_libraries(files, line, place, &mut paths);
    }
    if libraries.is_empty() && names.iter().any(|(name, _)| !name.is_empty()) {
        paths.extend(namesake(files, obj));
    }
    let mut library = Library::default();
    for path in &paths {
        library.read(path, files)?;
    }
    let undefined = MtlEntry::default();
    let mut definitions = Vec::new();
    for (name, place) in names {
        // These are Blender's words for no material.
        let unnamed = matches!(&**name, "" | "(null)" | "None");
        let found = library.get(name);
        if found.is_none() && complete && !unnamed {
            let message = format!("the material {} is not defined; drawing it white", quoted(name));
            files.warn(place.clone(), message);
        }
        definitions.push(found.unwrap_or(&undefined));
    }

    let maps = definitions.iter().flat_map(|definition| definition.maps()).flatten();
    let wanted: Vec<_> = maps.map(|map| (&map.place, map.file_name(files))).collect();
    let mut images = files.textures(&wanted)?.into_iter();
    let mut made = MaskedImages::default();
    let material = |(definition, (name, _)): (&MtlEntry, &(String, Place))| {
        let textures = definition.maps().map(|map| {
            let clamp = map?.clamp;
            Some(Texture { clamp, ..Texture::new(images.next()??) })
        });
        let name = if name.is_empty() { Material::UNNAMED } else { name };
        definition.build(name, textures, files, &mut made)
    };
    definitions.into_iter().zip(names).map(material).collect()
}

/// The library with the OBJ file's own name, which is right when both have been renamed.
fn namesake(files: &mut Files, obj: &Path) -> Option<PathBuf> {
    files.probe(obj, obj.with_extension("mtl").file_name()?.to_str()?, Search::Typed)
}

/// Adds the files of one `mtllib` to `paths`, and says if all were found. Spaces may part names
/// or be part of them, so a name runs to the first `.mtl`.
fn find_libraries(files: &mut Files, line: &str, place: &Place, paths: &mut Vec<PathBuf>) -> bool {
    let mut names = Vec::new();
    let mut rest = line;
    if files.probe(&place.file, line, Search::Typed).is_none() {
        let lower = line.to_ascii_lowercase();
        for (at, _) in lower.match_indices(".mtl") {
            let tail = line[at + 4..].trim_start_matches(['"', '\'']);
            if tail.starts_with([' ', '\t']) {
                names.push(&rest[..rest.len() - tail.len()]);
                rest = tail.trim_ascii_start();
            }
        }
    }
    if names.is_empty() || !rest.starts_with('#') {
        names.push(rest);
    }
    let (mut complete, alone) = (true, names.len() == 1);
    for name in names.into_iter().filter(|name| !name.is_empty()) {
        let mut path = files.find(&place.file, name, Search::Exported);
        if path.is_none() {
            complete = false;
            path = alone.then(|| namesake(files, &place.file)).flatten();
            let outcome = match path.as_ref().and_then(|path| path.file_name()) {
                Some(other) => format!("using {}", quoted(&other.to_string_lossy())),
                None => "drawing its materials white".into(),
            };
            let message = format!("the material library {} is missing; {outcome}", quoted(name));
            files.warn(place.clone(), message);
        }
        paths.extend(path.filter(|path| !paths.contains(path)));
    }
    complete
}

#[derive(Default)]
struct Library {
    definitions: Vec<MtlEntry>,
    exact: FxHashMap<String, usize>,
    loose: FxHashMap<String, usize>,
}

/// A name without what exporters are careless about: case, quotes and the kind of space.
fn loose(name: &str) -> String {
    let words = name.split([' ', '\t', '_', '"']).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

/// A name without what may be a comment, though no space follows its `#`. `#25` is a number.
fn uncommented(name: &str) -> &str {
    let comment = name.match_indices('#').map(|(at, _)| at).find(|&at| {
        name[..at].ends_with([' ', '\t']) && !name[at + 1..].starts_with(char::is_numeric)
    });
    name[..comment.unwrap_or(name.len())].trim_ascii_end()
}

impl Library {
    fn get(&self, name: &str) -> Option<&MtlEntry> {
        let found = self.exact.get(name).or_else(|| self.loose.get(&loose(uncommented(name))));
        found.map(|&index| &self.definitions[index])
    }

    fn read(&mut self, path: &Path, files: &mut Files) -> Result<(), Error> {
        let mut lines = files.lines(path)?;
        let (first, mut linear) = (self.definitions.len(), false);
        while let Some(statement) = lines.statement()? {
            match (statement.keyword, self.definitions[first..].last_mut()) {
                ("#", None) => linear |= statement.rest.starts_with("Blender"),
                ("newmtl", _) => {
                    let (name, index) = (statement.name(), self.definitions.len());
                    statement.within(index as u64 + 1, limits::MATERIALS, "materials")?;
                    self.exact.insert(name.into(), index);
                    self.loose.insert(loose(uncommented(name)), index);
                    self.definitions.push(MtlEntry { linear, ..MtlEntry::default() });
                }
                (_, Some(definition)) => definition.set(&statement, files)?,
                (_, None) => {}
            }
        }
        Ok(())
    }
}

impl MtlEntry {
    fn set(&mut self, statement: &Statement, files: &mut Files) -> Result<(), Error> {
        match statement.keyword {
            "kd" => self.color = color(statement, files)?,
            "ke" => self.emission = color(statement, files)?,
            // These only stand in for a black `Kd`, so a fault in them is no reason to stop.
            "ka" => self.ambient = rgb(statement).ok(),
            "ks" => self.specular = rgb(statement).ok(),
            "illum" => self.mirror = matches!(statement.words().next(), Some("3" | "5" | "8")),
            "d" => self.dissolve = Some(share(statement)?),
            "tr" => self.transparency = Some(share(statement)?),
            "map_kd" => self.color_map = TextureMap::parse(statement),
            "map_ke" => self.emission_map = TextureMap::parse(statement),
            "map_d" => self.alpha_map = TextureMap::parse(statement),
            _ => {}
        }
        Ok(())
    }

    /// A mirror or a metal has a black `Kd` and its colour in `Ks`, which older files repeat in
    /// `Ka`. White in both is only an exporter's default, and Blender's `Kd` is always the colour.
    fn diffuse(&self) -> Option<Vec3> {
        let black = self.color == Some(Vec3::ZERO) && self.color_map.is_none() && !self.linear;
        let metal = |&specular: &Vec3| {
            self.mirror || (self.ambient == Some(specular) && specular != Vec3::ONE)
        };
        self.specular.filter(|specular| black && metal(specular)).or(self.color)
    }

    fn maps(&self) -> [Option<&TextureMap>; 3] {
        [&self.color_map, &self.alpha_map, &self.emission_map].map(Option::as_ref)
    }

    /// The textures are those of [`maps`](Self::maps).
    fn build(
        &self,
        name: &str,
        [mut texture, mask, emission_texture]: [Option<Texture>; 3],
        files: &mut Files,
        made: &mut MaskedImages,
    ) -> Result<MappedMaterial, Error> {
        let mut usage = AlphaUse::Guessed;
        if let (Some(mask), Some(map)) = (mask, &self.alpha_map) {
            texture = Some(made.masked(texture, mask, files, &map.place)?);
            usage = AlphaUse::Stated;
        }

        // Maya and others write a black `Kd` or `Ke` beside a map that replaces it.
        let factor = |color: Option<Vec3>, map: &Option<TextureMap>| {
            let color = color.filter(|&color| color != Vec3::ZERO || map.is_none())?;
            Some(if self.linear {
                srgb_from_linear(color)
            } else {
                color.clamp(Vec3::ZERO, Vec3::ONE)
            })
        };
        let emission = match (factor(self.emission, &self.emission_map), &emission_texture) {
            (color, Some(_)) => color.unwrap_or(Vec3::ONE),
            // Without the map that confines it, emission would flood the whole surface.
            (color, None) => color.filter(|_| self.emission_map.is_none()).unwrap_or(Vec3::ZERO),
        };
        // Exporters disagree on the sense of `Tr`, so `d` wins. Alone, `Tr 1` comes from those
        // that mean opacity by it: nobody exports a surface that cannot be seen.
        let from_tr = self.transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr);
        let opacity = self.dissolve.or(from_tr).filter(|&d| d > 0.0 || usage == AlphaUse::Guessed);
        let opacity = opacity.unwrap_or(1.0);
        let alpha = match &texture {
            _ if is_see_through(opacity) => Alpha::Blend,
            Some(texture) => made.alphas.of(&texture.image, usage),
            None => Alpha::Opaque,
        };
        let map = self.maps().into_iter().flatten().next();
        Ok(MappedMaterial {
            material: Material {
                name: name.into(),
                color: factor(self.diffuse(), &self.color_map).unwrap_or(Vec3::ONE),
                texture,
                emission,
                emission_texture,
                opacity,
                alpha,
                ..Material::default()
            },
            scale: map.map_or(Vec2::ONE, |map| map.scale),
            offset: map.map_or(Vec2::ZERO, |map| map.offset),
        })
    }
}

fn color(statement: &Statement, files: &mut Files) -> Result<Option<Vec3>, Error> {
    if let Some(form @ ("spectral" | "xyz")) = statement.words().next() {
        files.warn(statement.place(), format!("`{form}` colours are not read; write r g b"));
        return Ok(None);
    }
    rgb(statement).map(Some)
}

fn rgb(statement: &Statement) -> Result<Vec3, Error> {
    let color = match statement.numbers::<3>(1)? {
        ([grey, ..], 1) => Vec3::splat(grey as f32),
        (rgb, 3) => DVec3::from(rgb).as_vec3(),
        _ => return Err(statement.invalid("a colour takes one number or three, not two")),
    };
    if !color.is_finite() {
        return Err(statement.invalid("the colour is not made of finite numbers"));
    }
    // A surface cannot reflect more than it gets, so these run to 255. Emission can be that high.
    let bytes = statement.keyword != "ke" && color.max_element() > 2.0;
    Ok(if bytes { color / 255.0 } else { color })
}

fn share(statement: &Statement) -> Result<f32, Error> {
    let word = statement.words().find(|word| !word.eq_ignore_ascii_case("-halo"));
    let value = word.and_then(number).filter(|value| value.is_finite());
    let value = value.ok_or_else(|| statement.invalid("`d` and `Tr` take a number from 0 to 1"))?;
    Ok(value.clamp(0.0, 1.0) as f32)
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

impl TextureMap {
    /// The name without any comment, unless a file has that in its name too.
    fn file_name(&self, files: &mut Files) -> &str {
        let whole = files.probe(&self.place.file, &self.name, Search::Texture).is_some();
        if whole { &self.name } else { uncommented(&self.name) }
    }

    /// Options, and then a file's name, which may have spaces in it. `None` if there is no name.
    fn parse(statement: &Statement) -> Option<Self> {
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
        (!matches!(rest, "" | ".")).then(|| Self { name: rest.into(), place, scale, offset, clamp })
    }
}

/// Work on images that materials share, by address. [`Files`] and `masked` keep them all alive.
#[derive(Default)]
struct MaskedImages {
    masked: FxHashMap<(Option<*const RgbaImage>, *const RgbaImage), Arc<RgbaImage>>,
    alphas: Alphas,
}

impl MaskedImages {
    /// `color`, or white, with `map_d` as its alpha: the mask's own alpha if it has any, else its
    /// brightness. The result is as fine as the finer of the two.
    fn masked(
        &mut self,
        color: Option<Texture>,
        mask: Texture,
        files: &mut Files,
        place: &Place,
    ) -> Result<Texture, Error> {
        let clamp = color.as_ref().unwrap_or(&mask).clamp;
        let (color, mask) = (color.map(|color| color.image), mask.image);
        let key = (color.as_ref().map(Arc::as_ptr), Arc::as_ptr(&mask));
        if key.0 == Some(key.1) {
            return Ok(Texture { clamp, ..Texture::new(mask) });
        } else if let Some(image) = self.masked.get(&key) {
            return Ok(Texture { clamp, ..Texture::new(image.clone()) });
        }
        let other = color.as_ref().unwrap_or(&mask);
        let (width, height) = (mask.width().max(other.width()), mask.height().max(other.height()));
        files.reserve_image(width, height, place)?;
        let fit = |image: &RgbaImage| imageops::resize(image, width, height, imageops::Triangle);
        let white = || RgbaImage::from_pixel(width, height, [u8::MAX; 4].into());
        let mut image = color.as_deref().map_or_else(white, fit);
        let has_alpha = mask.pixels().any(|texel| texel[3] < u8::MAX);
        for (texel, mask) in image.pixels_mut().zip(fit(&mask).pixels()) {
            texel[3] = if has_alpha { mask[3] } else { image::Pixel::to_luma(mask)[0] };
        }
        Ok(Texture {
            clamp,
            ..Texture::new(self.masked.entry(key).or_insert(Arc::new(image)).clone())
        })
    }
}
