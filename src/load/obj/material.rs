//! What the statements after one `newmtl` mean.

use glam::{DVec3, Vec3};

use super::maps::{MadeImages, TextureMap, Textures};
use super::resample::UvTransform;
use crate::load::color::{AlphaUse, is_see_through, srgb_from_linear};
use crate::load::file::{Statement, number};
use crate::scene::{Alpha, Error, Material, Place};

/// The least opacity of glass, which with no reflections would otherwise not be seen at all.
const GLASS_OPACITY: f32 = 0.25;
/// A `Kd` up to this is black for a ray tracer, which gets the colour of glass from `Tf`.
const DARK: f32 = 0.1;

/// A material, and what its maps do to texture coordinates.
pub(super) struct MappedMaterial {
    pub material: Material,
    pub transform: UvTransform,
}

impl MappedMaterial {
    /// Leaves only its texture to say where it can be seen through.
    pub fn make_opaque(&mut self, made: &mut MadeImages) {
        self.material.opacity = 1.0;
        self.material.alpha = made.alpha_of(self.material.texture.as_ref(), AlphaUse::Guessed);
    }
}

/// What follows one `newmtl`.
#[derive(Default)]
pub(super) struct MtlEntry {
    /// Blender writes its linear colours as they are; other programs write what they display.
    linear: bool,
    color: Option<Vec3>,
    emission: Option<Vec3>,
    ambient: Option<Vec3>,
    specular: Option<Vec3>,
    /// `Tf`, the share of each colour that passes through.
    filter: Option<Vec3>,
    /// `Ni`, the index of refraction.
    refraction: Option<f64>,
    /// `illum`, the illumination model.
    model: Option<u8>,
    dissolve: Option<f32>,
    pub dissolve_place: Option<Place>,
    transparency: Option<f32>,
    color_map: Option<TextureMap>,
    ambient_map: Option<TextureMap>,
    emission_map: Option<TextureMap>,
    alpha_map: Option<TextureMap>,
}

impl MtlEntry {
    pub fn new(linear: bool) -> Self {
        Self { linear, ..Self::default() }
    }

    pub fn set(&mut self, statement: &Statement) -> Result<(), Error> {
        let first_word = || statement.words().next();
        match statement.keyword {
            "kd" => self.color = Some(rgb(statement)?),
            "ke" => self.emission = Some(rgb(statement)?),
            // These seldom change the picture, so a fault in them is not worth a warning.
            "ka" => self.ambient = rgb(statement).ok(),
            "ks" => self.specular = rgb(statement).ok(),
            "tf" => self.filter = rgb(statement).ok().map(|it| it.clamp(Vec3::ZERO, Vec3::ONE)),
            "ni" => self.refraction = first_word().and_then(number),
            "illum" => self.model = first_word().and_then(|word| word.parse().ok()),
            "d" => {
                self.dissolve = Some(share(statement)?);
                self.dissolve_place = Some(statement.place());
            }
            "tr" => self.transparency = Some(share(statement)?),
            "map_kd" => self.color_map = TextureMap::parse(statement),
            "map_ka" => self.ambient_map = TextureMap::parse(statement),
            "map_ke" => self.emission_map = TextureMap::parse(statement),
            "map_d" => self.alpha_map = TextureMap::parse(statement),
            _ => {}
        }
        Ok(())
    }

    /// Some exporters put a surface's only texture in `map_Ka`.
    fn diffuse_map(&self) -> Option<&TextureMap> {
        self.color_map.as_ref().or(self.ambient_map.as_ref())
    }

    /// Those of colour, opacity and emission.
    pub fn maps(&self) -> [Option<&TextureMap>; 3] {
        [self.diffuse_map(), self.alpha_map.as_ref(), self.emission_map.as_ref()]
    }

    /// A mirror or a metal has a black `Kd` and its colour in `Ks`, which older files repeat in
    /// `Ka`. White in both is only an exporter's default, and Blender's `Kd` is always the colour.
    fn diffuse(&self) -> Option<Vec3> {
        let black = self.color == Some(Vec3::ZERO) && self.diffuse_map().is_none() && !self.linear;
        let metal = |&specular: &Vec3| {
            let mirror = matches!(self.model, Some(3 | 5 | 8));
            mirror || (self.ambient == Some(specular) && specular != Vec3::ONE)
        };
        self.specular.filter(|specular| black && metal(specular)).or(self.color)
    }

    /// The opacity that `d` or `Tr` states.
    ///
    /// Exporters disagree on the sense of `Tr`, so `d` wins. But nobody exports a surface that
    /// cannot be seen, so `Tr 1` alone is opaque, and so is `d 0` beside `Tr 0` or a `map_d`.
    fn stated_opacity(&self, usage: AlphaUse) -> Option<f32> {
        let from_tr = self.transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr);
        let is_denied = usage == AlphaUse::Stated || from_tr == Some(1.0);
        self.dissolve.or(from_tr).filter(|&opacity| opacity > 0.0 || !is_denied)
    }

    /// The colour and opacity of glass, if `illum` and `Tf` make the material that.
    fn glass(&self) -> Option<(Option<Vec3>, f32)> {
        let is_dark = self.color.is_none_or(|color| color.max_element() <= DARK)
            && self.diffuse_map().is_none();
        let is_tinted = self.filter.is_some_and(|filter| filter != Vec3::ONE);
        let filter = self.filter.unwrap_or(Vec3::ONE);
        let opacity = match self.model? {
            // Maya writes `illum 4` and `Ni 1` for everything, and by `Tf` it means opacity.
            4 if self.refraction == Some(1.0) && self.dissolve.is_none() => {
                filter.element_sum() / 3.0
            }
            // Others copy its `illum 4` and `Tf 1 1 1` for solid things, so that needs more proof.
            4 | 9 if is_tinted => 1.0 - filter.max_element(),
            4 | 9 if is_dark && self.filter.is_some() && self.refraction != Some(1.0) => 0.0,
            6 | 7 if self.filter.is_some() || (is_dark && !self.linear) => {
                1.0 - filter.max_element()
            }
            _ => return None,
        };
        let color = if is_dark { Some(filter) } else { self.color };
        is_see_through(opacity).then_some((color, opacity.max(GLASS_OPACITY)))
    }

    pub fn build(&self, name: &str, textures: Textures, made: &mut MadeImages) -> MappedMaterial {
        let Textures { color: texture, emission: emission_texture, usage, transform } = textures;
        // Maya and others write a black `Kd` or `Ke` beside a map that replaces it.
        let factor = |color: Option<Vec3>, map: Option<&TextureMap>| {
            let color = color.filter(|&color| color != Vec3::ZERO || map.is_none())?;
            Some(if self.linear {
                srgb_from_linear(color)
            } else {
                color.clamp(Vec3::ZERO, Vec3::ONE)
            })
        };
        let emission = match (factor(self.emission, self.emission_map.as_ref()), &emission_texture)
        {
            (color, Some(_)) => color.unwrap_or(Vec3::ONE),
            // Without the map that confines it, emission would flood the whole surface.
            (color, None) => color.filter(|_| self.emission_map.is_none()).unwrap_or(Vec3::ZERO),
        };
        let stated = self.stated_opacity(usage).unwrap_or(1.0);
        let is_decided = usage == AlphaUse::Stated || (stated > 0.0 && is_see_through(stated));
        let glass = self.glass().filter(|_| !is_decided);
        let (color, opacity) = glass.unwrap_or((self.diffuse(), stated));
        let alpha = if is_see_through(opacity) {
            Alpha::Blend
        } else {
            made.alpha_of(texture.as_ref(), usage)
        };
        let material = Material {
            name: name.into(),
            color: factor(color, self.diffuse_map()).unwrap_or(Vec3::ONE),
            texture,
            emission,
            emission_texture,
            opacity,
            alpha,
            ..Material::default()
        };
        MappedMaterial { material, transform }
    }
}

fn rgb(statement: &Statement) -> Result<Vec3, Error> {
    if let Some(form @ ("spectral" | "xyz")) = statement.words().next() {
        return Err(statement.invalid(format!("`{form}` colours are not read; write r g b")));
    }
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
