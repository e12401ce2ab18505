//! The screen that a material was given, looked up by its name or kind.

use std::sync::Arc;

use image::RgbaImage;

use crate::scene::{Material, ScreenChoice, TextureKey, suggestion};
use crate::screen::{Pattern, Screen};
use crate::style::Error;

/// A screen that has been looked up, but not yet drawn.
#[derive(Clone)]
pub(crate) enum ScreenSource {
    Pattern(Pattern),
    /// The material's own texture.
    Texture(crate::scene::Texture),
    Image(Arc<RgbaImage>),
    Layers(Vec<Arc<RgbaImage>>),
}

impl ScreenSource {
    /// `None` if nothing is chosen, or the material's texture is and it has none.
    pub(crate) fn of(
        choice: Option<&ScreenChoice>,
        material: &Material,
    ) -> Result<Option<Self>, Error> {
        Ok(match choice {
            None => None,
            Some(ScreenChoice::Image(image)) => Some(Self::Image(Arc::clone(image))),
            Some(ScreenChoice::Layers(layers)) => Some(Self::Layers(layers.clone())),
            Some(ScreenChoice::Named(name, _)) if name == "texture" => {
                material.texture.clone().map(Self::Texture)
            }
            Some(ScreenChoice::Named(name, place)) => {
                Some(Self::Pattern(name.parse().map_err(|_| {
                    let hint = suggestion(name, Pattern::names().chain(["texture"]));
                    Error::new(format!("there is no screen named `{name}`; {hint}"))
                        .at(place.as_ref())
                })?))
            }
        })
    }

    pub(crate) fn screen(&self) -> Result<Screen, Error> {
        Ok(match self {
            Self::Pattern(pattern) => pattern.screen(Pattern::SEED),
            Self::Texture(texture) => Screen::from_image(&texture.image),
            Self::Image(image) => Screen::from_image(image),
            Self::Layers(layers) => {
                Screen::from_layers(&Vec::from_iter(layers.iter().map(|layer| &**layer)))?
            }
        })
    }

    /// If this image is exactly a built-in pattern, as `convert` writes it, that pattern. A pattern
    /// is better, since it can be drawn afresh for each mip level.
    pub(crate) fn recognised(&self) -> Self {
        let Self::Image(image) = self else { return self.clone() };
        Pattern::of_screen(&Screen::from_image(image)).map_or(self.clone(), Self::Pattern)
    }

    /// Its key in the image cache.
    pub(crate) fn key(&self) -> ScreenKey {
        match self {
            Self::Pattern(pattern) => ScreenKey::Pattern(*pattern),
            Self::Texture(texture) => ScreenKey::Texture(texture.key()),
            Self::Image(image) => ScreenKey::Image(Arc::as_ptr(image)),
            Self::Layers(layers) => ScreenKey::Layers(layers.iter().map(Arc::as_ptr).collect()),
        }
    }
}

#[derive(Hash)]
pub(crate) enum ScreenKey {
    Pattern(Pattern),
    Texture(TextureKey),
    Image(*const RgbaImage),
    Layers(Vec<*const RgbaImage>),
}
