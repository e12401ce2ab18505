//! What the styles of ink on paper share.

use std::sync::Arc;

use glam::Vec3;
use image::RgbaImage;

use super::images::{recolored, solid};
use super::{Anchor, Brief, Choice, Coat, Error, INK, PAPER, Pass, Tint};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Env, Stage};
use crate::scene::{Alpha, Material, ScreenChoice, bytes, floats, luma, suggestion};
use crate::screen::{Pattern, Screen};

/// A screen that has been looked up, but not yet drawn.
#[derive(Clone)]
pub(super) enum Source {
    Pattern(Pattern),
    /// The material's own texture.
    Texture(crate::scene::Texture),
    Image(Arc<RgbaImage>),
    Layers(Vec<Arc<RgbaImage>>),
}

impl Source {
    /// `None` if nothing is chosen, or the material's texture is and it has none.
    pub(super) fn of(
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

    pub(super) fn screen(&self) -> Result<Screen, Error> {
        Ok(match self {
            Self::Pattern(pattern) => pattern.screen(Pattern::SEED),
            Self::Texture(texture) => Screen::from_image(&texture.image),
            Self::Image(image) => Screen::from_image(image),
            Self::Layers(layers) => {
                Screen::from_layers(&Vec::from_iter(layers.iter().map(|layer| &**layer)))?
            }
        })
    }

    /// The pattern, if this is the unedited image of one. That can be drawn anew at each mip level.
    pub(super) fn recognised(&self) -> Self {
        let Self::Image(image) = self else { return self.clone() };
        Pattern::of_screen(&Screen::from_image(image)).map_or(self.clone(), Self::Pattern)
    }

    /// Tells it from other screens on the shelf.
    pub(super) fn key(&self) -> (Option<Pattern>, Vec<*const RgbaImage>, bool) {
        match self {
            Self::Pattern(pattern) => (Some(*pattern), Vec::new(), false),
            Self::Texture(texture) => (None, vec![Arc::as_ptr(&texture.image)], texture.clamp),
            Self::Image(image) => (None, vec![Arc::as_ptr(image)], false),
            Self::Layers(layers) => (None, layers.iter().map(Arc::as_ptr).collect(), true),
        }
    }
}

/// A white surface, unless the material glows, for a style whose strokes show the light alone.
pub(super) fn light_alone(_: &Choice, material: Material) -> Material {
    if material.alpha == Alpha::Blend {
        return material;
    }
    let emission_texture =
        material.emission_texture.clone().filter(|_| !material.emits_through_texture());
    let color = if material.emission == Vec3::ZERO { Vec3::ONE } else { material.color };
    Material { color, texture: None, emission_texture, ..material }
}

/// The colours of the ink and of the paper.
pub(super) fn colors(brief: &Brief) -> (Vec3, Vec3) {
    (brief.choice.values.color(&INK), brief.choice.values.color(&PAPER))
}

/// A pass that ends in black and white, ending in the colours of ink and paper instead.
pub(super) fn on_paper(brief: &Brief, pass: Pass) -> Result<Pass, Error> {
    Ok(match colors(brief) {
        (Vec3::ZERO, Vec3::ONE) => pass,
        (Vec3::ZERO, paper) => {
            pass.then(Stage::modulate(Previous, Constant).constant(paper.extend(1.0)))
        }
        // A product and a sum, which a card with no unit to spare does by blending.
        (ink, paper) if paper.cmpge(ink).all() => pass
            .then(Stage::modulate(Previous, Constant).constant((paper - ink).extend(1.0)))
            .then(Stage::add(Previous, Constant).constant(ink.extend(1.0))),
        (ink, paper) => {
            let stage = Stage::interpolate(Texture, Constant, Previous).constant(ink.extend(1.0));
            pass.with(stage, solid(brief, paper)?, Anchor::Surface)
        }
    })
}

/// A see-through material, as a wash of its own greys with no screen. That is one stage, and a small
/// card cannot blend what takes it more than one pass.
pub(super) fn wash(brief: &Brief) -> Result<Option<Coat>, Error> {
    if brief.material.alpha != Alpha::Blend {
        return Ok(None);
    }
    let (ink, paper) = colors(brief);
    let image = match &brief.material.texture {
        Some(texture) => recolored(brief, texture, ("wash", bytes(ink), bytes(paper)), |color| {
            bytes(ink.lerp(paper, floats([luma(color); 3]).x))
        })?,
        None => solid(brief, paper)?,
    };
    let pass = Pass::new(brief.material).with(Stage::new(Env::Modulate), image, Anchor::Surface);
    Ok(Some(Coat::new(pass, Tint::Grey)))
}
