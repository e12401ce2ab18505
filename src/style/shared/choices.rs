//! Which style, screen and settings each material gets: the user's, else its own, else its level's.

use std::ops::RangeInclusive;

use image::{DynamicImage, RgbaImage};

use super::strokes::DRAWING;
use super::{HullOutline, ParamKind, ParamValues, ScreenSource};
use crate::scene::{
    Alpha, Illumination, LEVEL_KEYS, Look, MISPLACED_KEY_HINT, Material, Scene, ScreenChoice,
    Setting, Texture, suggestion,
};
use crate::screen::{Pattern, Screen};
use crate::style::{Error, Param, Style};

/// Choices that outrank a level's own, as flags on the command line do. By default there are none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Choices {
    /// The style of every material.
    pub style: Option<Style>,
    /// The screen of every material.
    pub screen: Option<ScreenChoice>,
    /// Parameters. Each must be one that a style in use takes.
    pub settings: Vec<Setting>,
    /// The width of lines in pixels: 0 for none.
    pub outline: Option<f32>,
}

/// What one material is to be drawn with.
pub(crate) struct Choice {
    pub(crate) style: Style,
    pub(crate) values: ParamValues,
    pub(crate) screen: Option<ScreenChoice>,
    pub(crate) detail: Option<ScreenChoice>,
    /// What the level puts in place of the material's texture.
    texture: Option<Texture>,
}

impl Choices {
    /// The same choices with one style for every material.
    #[must_use]
    pub fn style(self, style: Style) -> Self {
        Self { style: Some(style), ..self }
    }

    /// The same choices with one screen for every material whose style
    /// [takes one](Style::takes_screen): a [`Pattern`], a [`Screen`], or an image, whose dark parts
    /// are inked first.
    #[must_use]
    pub fn screen(self, screen: impl Into<ScreenChoice>) -> Self {
        Self { screen: Some(screen.into()), ..self }
    }

    /// The same choices with one of a style's [parameters](Style::params) set. `STYLE.NAME` as the key
    /// sets it for that style alone.
    ///
    /// The value is read as text, as `--set` reads it: `6`, `"sharp"`, `"2,3"`, or a colour as `"ffcc88"`.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        self.settings.push(Setting::new(key, value.to_string()));
        self
    }

    /// The same choices with lines of this many pixels.
    #[must_use]
    pub fn outline(self, width: f32) -> Self {
        Self { outline: Some(width), ..self }
    }

    /// Finds what is wrong with these choices or with the scene's own, without drawing anything.
    ///
    /// # Errors
    /// If a style, a screen or a parameter does not exist, or a value is out of range.
    pub fn check(&self, scene: &Scene) -> Result<(), Error> {
        self.resolve(scene).map(drop)
    }

    /// The style that a scene as a whole gets.
    ///
    /// # Errors
    /// If the level names no known style, or a value is out of range.
    pub fn style_of(&self, scene: &Scene) -> Result<Style, Error> {
        Ok(self.choose(&scene.look, &Look::default())?.style)
    }

    /// Every style that a scene is drawn in, once each: that of the whole, then those of single materials.
    ///
    /// # Errors
    /// As [`Choices::check`].
    pub fn styles_of(&self, scene: &Scene) -> Result<Vec<Style>, Error> {
        let (whole, parts) = self.resolve(scene)?;
        Ok(styles(&whole, &parts))
    }

    /// The width that a scene's lines get, in pixels.
    ///
    /// # Errors
    /// As [`Choices::style_of`].
    pub fn outline_of(&self, scene: &Scene) -> Result<f32, Error> {
        // A level's width does not apply if the user picks a style that has no lines of its own.
        let style = self.style_of(scene)?;
        let for_all = scene.outline.filter(|_| self.style.is_none() || style.0.outline > 0.0);
        Ok(self.outline.or(level_outline(scene, style)?).or(for_all).unwrap_or(style.0.outline))
    }

    /// The hull of a part that has this choice, if its style has one.
    pub(crate) fn hull(
        &self,
        scene: &Scene,
        Choice { style, values, .. }: &Choice,
    ) -> Result<Option<HullOutline>, Error> {
        let pixels = self
            .outline
            .or(level_outline(scene, *style)?)
            .or(scene.outline)
            .unwrap_or(style.0.outline);
        Ok(style.0.hull.filter(|_| pixels > 0.0).map(|hull| hull(values, pixels)))
    }

    /// The same, but 0 if the scene's style is outlined by a hull and not by lines.
    pub(crate) fn line_width(&self, scene: &Scene) -> Result<f32, Error> {
        if self.style_of(scene)?.0.hull.is_some() { Ok(0.0) } else { self.outline_of(scene) }
    }

    /// The value and the range of a parameter for a scene as a whole, if its style takes such a number.
    pub fn number_of(&self, scene: &Scene, name: &str) -> Option<(f32, RangeInclusive<f32>)> {
        let whole = self.choose(&scene.look, &Look::default()).ok()?;
        let param = whole.style.params().iter().find(|param| param.name == name)?;
        let (ParamKind::Number(low, high) | ParamKind::Pair(low, high)) = param.kind else {
            return None;
        };
        let value = whole.values.pair(param);
        (value.x == value.y).then_some((value.x, low..=high))
    }

    /// The choice for the scene as a whole, and for each of its parts.
    pub(crate) fn resolve(&self, scene: &Scene) -> Result<(Choice, Vec<Choice>), Error> {
        let none = Look::default();
        let whole = self.choose(&scene.look, &none)?;
        let own = |name: &str| scene.looks.get(name).unwrap_or(&none);
        let parts: Vec<Choice> = (scene.parts.iter())
            .map(|part| self.choose(&scene.look, own(&part.material.name)))
            .collect::<Result<_, _>>()?;

        if let Some(width) = self.outline.filter(|width| !(0.0..f32::INFINITY).contains(width)) {
            return Err(Error::new(format!("the width of lines must be 0 or more, not {width}")));
        }
        let screened = parts.iter().filter(|choice| choice.style.takes_screen());
        for screen in screened.map(|choice| &choice.screen).chain([&self.screen]) {
            ScreenSource::of(screen.as_ref(), &Material::default())?;
        }
        level_outline(scene, whole.style)?;
        check_keys(&self.settings, &styles(&whole, &parts))?;
        // A level is also drawn in styles other than its own, so it may set any style's parameters.
        for look in scene.looks.values().chain([&scene.look]) {
            check_keys(&look.settings, Style::ALL)?;
        }
        Ok((whole, parts))
    }

    fn choose(&self, level: &Look, own: &Look) -> Result<Choice, Error> {
        let named = |look: &Look| {
            let style = look.style.as_deref().map(str::parse::<Style>).transpose();
            style.map_err(|error| error.at(look.style_place.as_ref()))
        };
        let level_style = named(own)?.or(named(level)?).unwrap_or_default();
        let style = self.style.unwrap_or(level_style);

        let mut values = ParamValues::default();
        for setting in by_precedence(level).chain(by_precedence(own)).chain(&self.settings) {
            if let Some(param) = find(style, setting) {
                values.0.push((param.name, param.read(setting)?));
            }
        }
        let suits = style.takes_screen_of(level_style);
        let mut screen = None;
        for look in [level, own] {
            screen = look.screen.as_ref().filter(|_| suits).or(screen);
            for (name, (choice, place)) in &look.screens {
                if name.parse::<Style>().map_err(|error| error.at(Some(place)))? == style {
                    screen = Some(choice);
                }
            }
        }
        Ok(Choice {
            style,
            values,
            screen: self.screen.as_ref().or(screen).cloned(),
            detail: own.detail.as_ref().or(level.detail.as_ref()).cloned(),
            texture: own.texture.clone().filter(|_| style.0.grey),
        })
    }
}

impl Choice {
    /// How much of what textures show its style draws as lines: 0 for none, and 1 as usual.
    pub(crate) fn drawing(&self) -> f32 {
        if self.style.params().contains(&DRAWING) { self.values.number(&DRAWING) } else { 0.0 }
    }

    /// Whether the material's own texture is its screen.
    pub(crate) fn screens_by_texture(&self) -> bool {
        matches!(&self.screen, Some(ScreenChoice::Named(name, _)) if name == "texture")
    }

    /// The texture that is to be drawn as lines and flat colours. One that is the screen is not.
    pub(crate) fn texture_to_draw(&self, own: &Material) -> Option<Texture> {
        self.texture
            .as_ref()
            .or(own.texture.as_ref())
            .filter(|_| self.drawing() > 0.0 && !self.screens_by_texture())
            .cloned()
    }

    /// The material with a drawing's flat colours, or else the level's texture, in place of its own.
    /// Every style but `plain` lights what is unlit, and makes solid what is nearly opaque.
    pub(crate) fn material(&self, own: &Material, fill: Option<&Texture>) -> Material {
        let mut own = own.clone();
        if self.style != Style::PLAIN {
            // Only strokes and lines are worth making holes of a texture's windows.
            if own.solid_alpha() == Alpha::Opaque || self.style.0.grey || self.style.0.outline > 0.0
            {
                own.alpha = own.solid_alpha();
            }
            if own.illumination == Illumination::Unlit {
                own.illumination = Illumination::Lights;
            }
        }
        // A level's texture is a new image for the same surface, and is read as the old one was.
        let read_alike = |new: &Texture| match &own.texture {
            Some(old) => {
                Texture { clamp_axes: old.clamp_axes, nearest: old.nearest, ..new.clone() }
            }
            None => new.clone(),
        };
        let Some(texture) = fill.or(self.texture.as_ref()).map(read_alike) else { return own };
        // Where the old texture also said what glows, the new one does.
        let glows = own.emission_texture.is_some() && own.emits_through_texture();
        let emission_texture =
            if glows { Some(texture.clone()) } else { own.emission_texture.clone() };
        Material { texture: Some(texture), emission_texture, ..own }
    }
}

impl From<Pattern> for ScreenChoice {
    fn from(pattern: Pattern) -> Self {
        Self::Named(pattern.name().into(), None)
    }
}

impl From<RgbaImage> for ScreenChoice {
    fn from(image: RgbaImage) -> Self {
        Self::Image(image.into())
    }
}

impl From<Screen> for ScreenChoice {
    fn from(screen: Screen) -> Self {
        DynamicImage::from(screen.image().clone()).into_rgba8().into()
    }
}

/// The width that a level gives the lines of this style alone.
fn level_outline(scene: &Scene, style: Style) -> Result<Option<f32>, Error> {
    let mut found = None;
    for (name, (width, place)) in &scene.outlines {
        if name.parse::<Style>().map_err(|error| error.at(Some(place)))? == style {
            found = Some(*width);
        }
    }
    Ok(found)
}

fn styles(whole: &Choice, parts: &[Choice]) -> Vec<Style> {
    let mut styles = vec![whole.style];
    for choice in parts {
        if !styles.contains(&choice.style) {
            styles.push(choice.style);
        }
    }
    styles
}

/// A look's settings, with `STYLE.NAME` keys last so that they override plain ones.
fn by_precedence(look: &Look) -> impl Iterator<Item = &Setting> {
    let those = |dotted| look.settings.iter().filter(move |it| it.key.contains('.') == dotted);
    those(false).chain(those(true))
}

/// The parameter that a setting is for. Its key may be `NAME`, or `STYLE.NAME` for one style alone.
fn find(style: Style, setting: &Setting) -> Option<&'static Param> {
    let name = match setting.key.split_once('.') {
        Some((only, name)) => (only == style.name()).then_some(name)?,
        None => &setting.key,
    };
    style.params().iter().find(|param| param.name == name)
}

fn check_keys(settings: &[Setting], styles: &[Style]) -> Result<(), Error> {
    let known = |setting: &&Setting| styles.iter().any(|&style| find(style, setting).is_some());
    let Some(setting) = settings.iter().find(|setting| !known(setting)) else { return Ok(()) };
    let mut names: Vec<&str> =
        styles.iter().flat_map(|style| style.params()).map(Param::name).collect();
    names.sort_unstable();
    names.dedup();
    let key = &setting.key;
    let cause = match styles {
        _ if setting.place.is_some() && LEVEL_KEYS.contains(&&**key) => {
            format!("there is no parameter `{key}`; {MISPLACED_KEY_HINT}")
        }
        [style] => {
            let params: Vec<String> = style.params().iter().map(Param::to_string).collect();
            format!("`{style}` has no parameter `{key}`; it takes:\n  {}", params.join("\n  "))
        }
        _ => format!("there is no parameter `{key}`; {}", suggestion(key, names)),
    };
    Err(Error::new(cause).at(setting.place.as_ref()))
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    #[test]
    fn a_pattern_or_its_screen_is_chosen_as_that_pattern() {
        for &pattern in &[Pattern::CrossHatching, Pattern::Dots] {
            for choice in [pattern.into(), pattern.screen(Pattern::SEED).into()] {
                let source =
                    ScreenSource::of(Some(&choice), &Material::default()).unwrap().unwrap();
                assert!(
                    matches!(source.recognised(), ScreenSource::Pattern(found) if found == pattern)
                );
            }
        }
    }

    #[test]
    fn an_image_is_chosen_as_it_is() {
        let image = RgbaImage::from_pixel(1, 1, Rgba([1, 2, 3, 4]));
        let chosen = Choices::default().screen(image.clone()).screen;
        assert_eq!(chosen, Some(ScreenChoice::Image(image.into())));
    }

    #[test]
    fn a_width_that_is_no_length_is_refused() {
        for width in [-1.0, f32::NAN, f32::INFINITY] {
            assert!(Choices::default().outline(width).check(&Scene::default()).is_err(), "{width}");
        }
    }
}
