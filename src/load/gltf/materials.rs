//! The part of a physically based material that a diffuse renderer can show.

use std::collections::BTreeSet;

use glam::{Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::Info;
use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::document::{Document, Extended};
use super::flaws::Remedy;
use super::textures::{Map, Mapping, Textures};
use crate::load::color::{is_see_through, srgb_from_linear};
use crate::load::file::Files;
use crate::scene::error::quoted;
use crate::scene::{Alpha, Error, Illumination, Material, Sides, limits};

const GLOSSY: &str = "KHR_materials_pbrSpecularGlossiness";
const TRANSMISSION: &str = "KHR_materials_transmission";
const VOLUME: &str = "KHR_materials_volume";
const SHEEN: &str = "KHR_materials_sheen";
/// Extensions that replace a material by a program of the file's own.
const SHADERS: [&str; 2] = ["KHR_techniques_webgl", "KHR_technique_webgl"];

/// The opacity of fully transmitting glass, which would otherwise vanish, having no reflections.
const GLASS: f32 = 0.25;
/// The share of its sheen that shows on a dark cloth, on average.
const SHEEN_SHARE: f32 = 0.25;
/// A map whose texels are this close to their mean loses nothing by being replaced with it.
const EVEN_SPREAD: f32 = 0.03;

/// A material's number, and how it reads its textures.
#[derive(Clone, Copy)]
pub(super) struct Mappings {
    pub material: u32,
    pub texture: Mapping,
    pub lightmap: Mapping,
    /// If it is not the texture's.
    pub emission: Option<Mapping>,
    /// Whether the alpha of the vertices' colours counts.
    pub has_alpha: bool,
}

impl Default for Mappings {
    /// The second coordinates are kept even with no occlusion texture, for a level's `lightmap`.
    fn default() -> Self {
        let (texture, lightmap) = (Mapping::default(), Mapping::SECOND_SET);
        Self { material: 0, texture, lightmap, emission: None, has_alpha: false }
    }
}

/// The materials that are used. The others, and their images, cost nothing.
#[derive(Default)]
pub(super) struct Materials {
    pub list: Vec<Material>,
    mappings: FxHashMap<Option<usize>, Mappings>,
}

impl Materials {
    pub fn read(
        document: &Document,
        files: &mut Files,
        used: impl Iterator<Item = Option<Index<json::Material>>>,
    ) -> Result<Self, Error> {
        let used: BTreeSet<_> = used.collect();
        document.place().within(used.len() as u64, limits::MATERIALS, "materials")?;
        let mut sources = Vec::new();
        for &index in &used {
            let source = index.map(|index| Source::new(document, index)).transpose();
            sources.push(document.flaws.tolerate(source, Remedy::UseDefault)?.flatten());
        }
        let infos = sources.iter().flatten().flat_map(Source::infos).flatten();
        let (mut textures, mut materials) =
            (Textures::read(document, files, infos)?, Self::default());
        for ((index, source), number) in used.into_iter().zip(sources).zip(0..) {
            let (material, mappings) = match source {
                Some(source) => source.convert(files, &mut textures)?,
                None => (Material::unnamed(), Mappings::default()),
            };
            materials.list.push(material);
            let mappings = Mappings { material: number, ..mappings };
            materials.mappings.insert(index.map(|index| index.value()), mappings);
        }
        Ok(materials)
    }

    /// For one of the materials that were read.
    pub fn mappings(&self, index: Option<Index<json::Material>>) -> &Mappings {
        &self.mappings[&index.map(|index| index.value())]
    }
}

/// A material as the file has it.
struct Source<'a> {
    document: &'a Document<'a>,
    name: String,
    own: &'a json::Material,
    occlusion: Option<&'a Info>,
    extended: &'a Extended,
}

/// A colour and an alpha, as stored values, times a texture.
struct Base {
    color: Vec3,
    opacity: f32,
    map: Option<Map>,
}

impl<'a> Source<'a> {
    fn new(document: &'a Document<'a>, index: Index<json::Material>) -> Result<Self, Error> {
        let own = document.at(&document.root.materials, index, "material")?;
        let more = &document.supplement.materials[index.value()];
        let name = own.name.as_ref().filter(|name| !name.is_empty());
        let name = name.map_or_else(|| format!("material_{index}"), |name| name.nfc().collect());
        let occlusion = more.occlusion_texture.as_ref();
        Ok(Self { document, name, own, occlusion, extended: &more.extended })
    }

    fn is_unlit(&self) -> bool {
        self.extended.has("KHR_materials_unlit")
    }

    /// Whether specular and glossiness take the place of all of the metallic model.
    fn is_glossy(&self) -> bool {
        self.extended.has(GLOSSY) && !self.is_unlit()
    }

    /// Its textures for colour, specular colour, transmission, emission and occlusion.
    fn infos(&self) -> [Option<Info>; 5] {
        let base = self.own.pbr_metallic_roughness.base_color_texture.clone();
        if self.is_unlit() {
            return [base, None, None, None, None];
        }
        [
            if self.is_glossy() { self.extended.get(GLOSSY, "diffuseTexture") } else { base },
            self.extended.get(GLOSSY, "specularGlossinessTexture"),
            self.extended.get(TRANSMISSION, "transmissionTexture"),
            self.own.emissive_texture.clone(),
            self.occlusion.cloned(),
        ]
    }

    fn note(&self, flaw: &str, remedy: Remedy) {
        self.document.flaws.note(format!("the material {} {flaw}", quoted(&self.name)), remedy);
    }

    fn convert(
        &self,
        files: &mut Files,
        textures: &mut Textures,
    ) -> Result<(Material, Mappings), Error> {
        let [color, specular, transmission, glow, occlusion] =
            self.infos().map(|info| textures.map(self.document, files, info.as_ref()));
        let (color, glow, occlusion) = (color?, glow?, occlusion?);
        self.note_ignored(color.is_some());
        let mode = match self.own.alpha_mode {
            Checked::Valid(mode) => mode,
            Checked::Invalid => {
                self.note("has an alpha mode that glTF does not define", Remedy::UseDefault);
                AlphaMode::Opaque
            }
        };
        let factor = match self.is_glossy() {
            true => self.extended.get(GLOSSY, "diffuseFactor").map_or(Vec4::ONE, Vec4::from_array),
            false => self.own.pbr_metallic_roughness.base_color_factor.0.into(),
        };
        let opacity = if mode == AlphaMode::Opaque { 1.0 } else { factor.w.clamp(0.0, 1.0) };
        let mut base =
            Base { color: srgb_from_linear(self.tinted(factor.truncate())), opacity, map: color };
        if self.is_glossy() {
            base = self.with_metal(files, textures, base, specular?)?;
        }
        let mut alpha = match mode {
            AlphaMode::Opaque => Alpha::Opaque,
            AlphaMode::Mask => Alpha::CutOut(self.own.alpha_cutoff.unwrap_or_default().0.max(0.0)),
            AlphaMode::Blend => Alpha::Blend,
        };
        let transmitted = self.extended.get(TRANSMISSION, "transmissionFactor").unwrap_or(0.0_f32);
        let clarity = (1.0 - GLASS) * transmitted.clamp(0.0, 1.0);
        if is_see_through(1.0 - clarity) && !self.is_unlit() {
            base = self.with_glass(files, textures, base, alpha, (clarity, transmission?))?;
            alpha = Alpha::Blend;
        }

        let strength = self.extended.get("KHR_materials_emissive_strength", "emissiveStrength");
        // Without the texture that confines it, emission would flood the whole surface.
        let is_dark = self.is_unlit() || (self.own.emissive_texture.is_some() && glow.is_none());
        let strength: f32 = if is_dark { 0.0 } else { strength.unwrap_or(1.0) };
        let texture =
            base.map.as_ref().or(glow.as_ref()).map(|map| map.mapping).unwrap_or_default();
        let mappings = Mappings {
            texture,
            lightmap: occlusion.as_ref().map_or(Mapping::SECOND_SET, |map| map.mapping),
            emission: glow.as_ref().map(|map| map.mapping).filter(|&own| own != texture),
            has_alpha: mode != AlphaMode::Opaque,
            ..Mappings::default()
        };
        let material = Material {
            name: self.name.clone(),
            color: base.color,
            texture: base.map.map(|map| map.texture),
            emission: srgb_from_linear(Vec3::from(self.own.emissive_factor.0) * strength),
            emission_texture: glow.map(|map| map.texture),
            has_emission_uvs: mappings.emission.is_some(),
            opacity: base.opacity,
            alpha,
            lightmap: self.lightmap(files, textures, occlusion)?.map(|map| map.texture),
            illumination: if self.is_unlit() { Illumination::Unlit } else { Illumination::Lights },
            sides: if self.own.double_sided { Sides::Visible } else { Sides::Front },
            ..Material::default()
        };
        Ok((material, mappings))
    }

    /// Warns where what is not drawn is most of a material's look.
    fn note_ignored(&self, has_texture: bool) {
        if SHADERS.iter().any(|name| self.extended.has(name)) {
            self.note("has shaders of its own, which are not run", Remedy::SkipShaders);
        } else if self.own.normal_texture.is_some() && !has_texture && !self.is_unlit() {
            self.note("has all its detail in a normal map", Remedy::SkipNormalMap);
        }
    }

    /// A linear base colour, with what light gains from a sheen and loses on its way through a volume.
    fn tinted(&self, color: Vec3) -> Vec3 {
        let factor = |extension, name| self.extended.get(extension, name).map(Vec3::from_array);
        let number = |name| self.extended.get::<f32>(VOLUME, name);
        let sheen = factor(SHEEN, "sheenColorFactor").filter(|_| self.infos()[0].is_none());
        let depth =
            number("thicknessFactor").zip(number("attenuationDistance")).map(|(a, b)| a / b);
        let kept = factor(VOLUME, "attenuationColor").zip(depth.filter(|&depth| depth > 0.0));
        color.max(SHEEN_SHARE * sheen.unwrap_or_default())
            * kept.map_or(Vec3::ONE, |(kept, depth)| kept.saturate().powf(depth.min(2.0)))
    }

    /// `other` if it lies as the base's texture does. Else it is replaced by a factor, its mean.
    fn aligned(&self, base: &Base, other: Option<Map>, what: &str) -> (Option<Map>, Vec4) {
        let Some(other) = other else { return (None, Vec4::ONE) };
        if base.map.as_ref().is_none_or(|map| map.is_aligned_with(&other)) {
            return (Some(other), Vec4::ONE);
        }
        let (mean, spread) = other.mean_and_spread();
        if spread > EVEN_SPREAD {
            self.note(&format!("maps its {what} unlike its colour"), Remedy::UseMean);
        }
        (None, mean)
    }

    /// In the specular model a metal's diffuse colour is black, and its own colour is the specular one.
    fn with_metal(
        &self,
        files: &mut Files,
        textures: &mut Textures,
        base: Base,
        map: Option<Map>,
    ) -> Result<Base, Error> {
        let (map, mean) = self.aligned(&base, map, "specular colour");
        let factor =
            self.extended.get(GLOSSY, "specularFactor").map_or(Vec3::ONE, Vec3::from_array);
        let (color, specular) = (base.color, srgb_from_linear(factor) * mean.truncate());
        if map.is_none() {
            return Ok(Base { color: shown(color, specular), ..base });
        }
        let mix = |own: Vec4, other: Vec4| {
            shown(color * own.truncate(), specular * other.truncate()).extend(own.w)
        };
        let numbers = [color.to_array(), specular.to_array()];
        let maps = [base.map.as_ref(), map.as_ref()];
        let map =
            textures.mixed((self.document, files), maps, ("metal", numbers.as_flattened()), mix)?;
        Ok(Base { color: Vec3::ONE, map, ..base })
    }

    /// A base whose alpha is its own, as `alpha` takes that, less what it transmits: `clarity` times
    /// the red of `map`.
    fn with_glass(
        &self,
        files: &mut Files,
        textures: &mut Textures,
        base: Base,
        alpha: Alpha,
        (clarity, map): (f32, Option<Map>),
    ) -> Result<Base, Error> {
        let (map, mean) = self.aligned(&base, map, "transmission");
        let (opacity, clarity) = (base.opacity, clarity * mean.x);
        let cutoff = match alpha {
            Alpha::Blend => None,
            Alpha::CutOut(cutoff) => Some(cutoff),
            Alpha::Opaque => Some(0.0),
        };
        let covered =
            |own: f32| cutoff.map_or(opacity * own, |least| f32::from(opacity * own >= least));
        let has_holes = |map: &Map| map.texture.image.pixels().any(|texel| texel[3] < u8::MAX);
        if map.is_none() && (cutoff.is_none() || !base.map.as_ref().is_some_and(has_holes)) {
            return Ok(Base { opacity: covered(1.0) * (1.0 - clarity), ..base });
        }
        let mix = |own: Vec4, other: Vec4| own.with_w(covered(own.w) * (1.0 - clarity * other.x));
        let numbers = [opacity, clarity, cutoff.unwrap_or(-1.0)];
        let maps = [base.map.as_ref(), map.as_ref()];
        let map = textures.mixed((self.document, files), maps, ("glass", &numbers), mix)?;
        Ok(Base { opacity: 1.0, map, ..base })
    }

    /// Occlusion is in the red channel, and is linear. The others often hold roughness and metalness.
    fn lightmap(
        &self,
        files: &mut Files,
        textures: &mut Textures,
        occlusion: Option<Map>,
    ) -> Result<Option<Map>, Error> {
        let strength =
            self.own.occlusion_texture.as_ref().map_or(0.0, |it| it.strength.0.clamp(0.0, 1.0));
        let greys: [f32; 256] = std::array::from_fn(|red| {
            srgb_from_linear(Vec3::splat(1.0 + strength * (red as f32 / 255.0 - 1.0))).x
        });
        let mix = |own: Vec4, _| Vec3::splat(greys[(255.0 * own.x + 0.5) as usize]).extend(1.0);
        textures.mixed(
            (self.document, files),
            [occlusion.as_ref(), None],
            ("occlusion", &[strength]),
            mix,
        )
    }
}

/// The colour of a surface with these diffuse and specular colours. Exporters leave the specular one
/// white on all kinds of thing, so it counts only where it is strong and the diffuse one is dark.
fn shown(diffuse: Vec3, specular: Vec3) -> Vec3 {
    let share = |color: Vec3, from: f32, to: f32| {
        ((color.max_element() - from) / (to - from)).clamp(0.0, 1.0)
    };
    diffuse.lerp(diffuse.max(specular), share(specular, 0.35, 0.55) * share(diffuse, 0.4, 0.15))
}
