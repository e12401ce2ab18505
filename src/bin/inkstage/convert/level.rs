//! The text of a level file that draws as a scene does, with the likeliest edits ready as comments.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use image::RgbaImage;
use inkstage::glam::{DVec3, Vec3};
use inkstage::scene::{
    Camera, Illumination, Light, LightKind, Look, Part, Scene, ScreenChoice, Up,
};
use inkstage::screen::Pattern;
use inkstage::style::Style;

use super::Copies;
use super::folder::Folder;
use crate::Result;
use crate::output::Progress;

/// What each stroke layer of a texture holds.
const LAYERS: [&str; 4] = ["0-outlines", "1-shading", "2-hatching", "3-crossing"];

/// `models` says where each model file was copied. Images go into `folder`.
pub fn text(scene: &Scene, models: &Copies, folder: &mut Folder) -> Result<String> {
    let style: Style = scene.look.style.as_deref().map_or(Ok(Style::default()), str::parse)?;
    // A level that has chosen its screens needs no others.
    let drawing = Progress::new("drawing textures");
    let layers = if has_gem_screen(&scene.look) {
        BTreeMap::new()
    } else {
        scene.stroke_layers(move |done| drawing.set(done))
    };
    let mut out = Writer { text: String::new(), scene, layers, folder };
    writeln!(
        out.text,
        "# Open this with `inkstage view`. It reloads whenever this file or an image is saved."
    )?;
    writeln!(out.text, "version = 1\nstyle = {}", quoted(style.name()))?;
    writeln!(out.text, "up = {}", quoted(if scene.up == Up::Z { "z" } else { "y" }))?;
    out.optional("ambient", scene.ambient.map(triple), "[0.2, 0.2, 0.2]")?;
    out.optional(
        "background",
        scene.background.map(|[r, g, b]| format!("\"{r:02x}{g:02x}{b:02x}\"")),
        "\"ffffff\"",
    )?;
    if scene.outlines.is_empty() {
        out.optional("outline", scene.outline.map(|width| format!("{width:?}")), "2.0")?;
    }
    for (style, (width, _)) in &scene.outlines {
        writeln!(out.text, "outline.{style} = {width:?}")?;
    }
    out.screens("level", &scene.look, Some(style))?;
    if scene.lights.is_empty() && scene.models.iter().any(|model| model.has_lights) {
        writeln!(out.text, "light = []")?;
    }

    writeln!(out.text, "\n[settings]")?;
    out.settings("", &scene.look)?;
    let is_set = |name: &str| {
        let keys = [name.to_owned(), format!("{style}.{name}")];
        scene.look.settings.iter().any(|setting| keys.contains(&setting.key))
    };
    for param in style.params().iter().filter(|param| !is_set(param.name())) {
        writeln!(out.text, "# {} = {}  # {}", param.name(), value(param.default()), param.help())?;
    }

    for model in &scene.models {
        let copy = models
            .get(&(model.file.clone(), model.map.clone()))
            .ok_or_else(|| format!("{} has gone", model.file.display()))?;
        writeln!(out.text, "\n[[model]]\nfile = {}", quoted(copy))?;
        if let Some(map) = &model.map {
            writeln!(out.text, "map = {}", quoted(map))?;
        }
        let placing = [
            ("scale", model.scale, 1.0),
            ("rotate", model.rotate, 0.0),
            ("translate", model.translate, 0.0),
        ];
        for (key, value, _) in
            placing.iter().filter(|(_, value, usual)| *value != DVec3::splat(*usual))
        {
            writeln!(out.text, "{key} = {:?}", value.to_array())?;
        }
    }
    out.cameras()?;
    out.lights()?;

    let mut by_name: BTreeMap<&str, Vec<&Part>> = BTreeMap::new();
    scene.parts.iter().for_each(|part| by_name.entry(&part.material.name).or_default().push(part));
    by_name.into_iter().try_for_each(|(name, parts)| out.material(name, &parts))?;
    Ok(out.text)
}

struct Writer<'a> {
    text: String,
    scene: &'a Scene,
    /// By the name of their material.
    layers: BTreeMap<String, Vec<Arc<RgbaImage>>>,
    folder: &'a mut Folder,
}

impl Writer<'_> {
    fn optional(&mut self, key: &str, value: Option<String>, example: &str) -> Result<()> {
        match value {
            Some(value) => writeln!(self.text, "{key} = {value}")?,
            None => writeln!(self.text, "# {key} = {example}")?,
        }
        Ok(())
    }

    fn point(&self, point: Vec3) -> String {
        match self.scene.origin {
            DVec3::ZERO => triple(point),
            origin => format!("{:?}", (point.as_dvec3() + origin).to_array()),
        }
    }

    fn camera(&self, camera: &Camera) -> String {
        format!(
            "eye = {}\ntarget = {}\nfov = {:?}",
            self.point(camera.eye),
            self.point(camera.target),
            camera.fov
        )
    }

    fn cameras(&mut self) -> Result<()> {
        match &self.scene.camera {
            // A level cannot say how a camera is rolled or cut, so it leaves such a one to its model.
            Some(camera) if *camera != camera.plain() => {
                let example = commented(&self.camera(camera));
                writeln!(
                    self.text,
                    "\n# With no camera, the view is the model's own.\n# [camera]\n{example}"
                )?;
            }
            Some(camera) => writeln!(self.text, "\n[camera]\n{}", self.camera(camera))?,
            None => {
                let example = self.camera(&self.scene.framing(16.0 / 9.0, Camera::DEFAULT_FOV));
                writeln!(
                    self.text,
                    "\n# With no camera, the view frames the model.\n# [camera]\n{}",
                    commented(&example)
                )?;
            }
        }
        for (camera, seconds) in self.scene.tour.keys() {
            writeln!(self.text, "\n[[tour]]\n{}\nseconds = {seconds:?}", self.camera(camera))?;
        }
        Ok(())
    }

    fn lights(&mut self) -> Result<()> {
        let keeps_own_light = |part: &Part| {
            let look = self.scene.looks.get(&part.material.name);
            matches!(part.material.illumination, Illumination::Prelit(_))
                && look.is_none_or(|look| look.lightmap.is_none())
        };
        // Beside a map that has kept its light, any lights are the models' own. Written here, they
        // would replace the map's.
        let is_prelit = self.scene.parts.iter().any(keeps_own_light);
        for light in self.scene.lights.iter().filter(|_| !is_prelit) {
            writeln!(self.text, "\n{}", self.light(light)?)?;
        }
        if self.scene.lights.is_empty() {
            let (bounds, up) = (self.scene.bounds(), self.scene.up);
            let sun = Light::directional(up.axis() + up.front() - Vec3::X);
            let mut candle = Light::point(bounds.center(), bounds.diagonal() / 8.0);
            candle.flicker = 0.1;
            let examples = commented(&format!("{}\n{}", self.light(&sun)?, self.light(&candle)?));
            let remark = match is_prelit {
                true => "Any light here replaces the map's own.",
                false => "With no lights, the scene gets a key light and fills.",
            };
            writeln!(self.text, "\n# {remark}\n{examples}")?;
        }
        Ok(())
    }

    fn light(&self, light: &Light) -> Result<String> {
        let mut text = String::from("[[light]]\nkind = ");
        match light.kind {
            LightKind::Directional { toward } => {
                write!(text, "\"directional\"\nfrom = {}", triple(toward))?
            }
            LightKind::Point { position } => {
                write!(text, "\"point\"\nposition = {}", self.point(position))?
            }
            LightKind::Spot { position, direction, angle } => write!(
                text,
                "\"spot\"\nposition = {}\ndirection = {}\nangle = {angle:?}",
                self.point(position),
                triple(direction)
            )?,
            _ => return Err("the scene has a kind of light that a level file cannot hold".into()),
        }
        // Dividing by a power of two loses nothing, so their product is the very same colour.
        let intensity = light.color.max_element().max(1.0).log2().ceil().exp2();
        write!(text, "\ncolor = {}\nintensity = {intensity:?}", triple(light.color / intensity))?;
        if light.radius.is_finite() && !matches!(light.kind, LightKind::Directional { .. }) {
            write!(text, "\nradius = {:?}", light.radius)?;
        }
        write!(text, "\nflicker = {:?}\nshadow = {}", light.flicker, light.shadow)?;
        Ok(text)
    }

    fn material(&mut self, name: &str, parts: &[&Part]) -> Result<()> {
        let look = self.scene.looks.get(name).cloned().unwrap_or_default();
        writeln!(self.text, "\n[material.{}]", key(name))?;
        if let Some(style) = &look.style {
            writeln!(self.text, "style = {}", quoted(style))?;
        }
        // Materials of one name in several models share this table, and may differ in texture.
        let own = parts[0].material.texture.as_ref();
        let own = own.filter(|_| parts.iter().all(|part| part.material.texture.as_ref() == own));
        if let Some(texture) = look.texture.as_ref().or(own) {
            let path = self.folder.add_grey("textures", name, "", &texture.image)?;
            writeln!(self.text, "texture = {}", quoted(&path))?;
        }
        if let Some(lightmap) = &look.lightmap {
            let path = self.folder.add_picture(
                "lightmaps",
                name,
                RgbaImage::clone(&lightmap.image).into(),
            )?;
            writeln!(self.text, "lightmap = {}", quoted(&path))?;
        }
        self.screens(name, &look, None)?;
        self.settings("settings.", &look)?;
        self.stroke_layers(name, &look)
    }

    fn stroke_layers(&mut self, name: &str, look: &Look) -> Result<()> {
        let Some(layers) = self.layers.get(name).filter(|_| !has_gem_screen(look)) else {
            return Ok(());
        };
        let add = |(layer, ending)| {
            Ok(quoted(&self.folder.add_grey("strokes", name, &format!("-{ending}"), layer)?))
        };
        let paths: Vec<String> = layers.iter().zip(LAYERS).map(add).collect::<Result<_>>()?;
        writeln!(self.text, "screen.gem = [{}]", paths.join(", "))?;
        for (param, value) in [("tiling", 1.0), ("lightest", 0.5)] {
            if !look.settings.iter().any(|setting| setting.key.ends_with(param)) {
                writeln!(self.text, "settings.gem.{param} = {value}")?;
            }
        }
        if look.detail.is_none() {
            writeln!(
                self.text,
                "# detail = {}  # draws this file in place of the traced lines",
                paths[0]
            )?;
        }
        Ok(())
    }

    /// For the level as a whole, `own` is its style, whose built-in screen is written out to be edited.
    fn screens(&mut self, name: &str, look: &Look, own: Option<Style>) -> Result<()> {
        if let Some(screen) = &look.screen {
            let screen = self.screen(name, screen)?;
            writeln!(self.text, "screen = {screen}")?;
        }
        for (style, (screen, _)) in &look.screens {
            let screen = self.screen(&format!("{name}-{style}"), screen)?;
            writeln!(self.text, "screen.{} = {screen}", key(style))?;
        }
        if let Some(style) =
            own.filter(|style| look.screen.is_none() && !look.screens.contains_key(style.name()))
            && let Some(pattern) = style.pattern()
        {
            let image = pattern.screen(Pattern::SEED).image().clone();
            let path = self.folder.add_picture("screens", pattern.name(), image.into())?;
            writeln!(self.text, "screen.{style} = {}", quoted(&path))?;
        }
        if let Some(detail) = &look.detail {
            let detail = self.screen(&format!("{name}-detail"), detail)?;
            writeln!(self.text, "detail = {detail}")?;
        }
        Ok(())
    }

    fn screen(&mut self, name: &str, screen: &ScreenChoice) -> Result<String> {
        Ok(match screen {
            ScreenChoice::Named(name, _) => quoted(name),
            ScreenChoice::Image(image) => {
                quoted(&self.folder.add_picture("screens", name, image.as_ref().clone().into())?)
            }
            ScreenChoice::Layers(layers) => {
                let add = |(index, layer)| {
                    self.folder.add_grey("screens", name, &format!("-{index}"), layer)
                };
                let paths: Vec<String> =
                    layers.iter().enumerate().map(add).collect::<Result<_>>()?;
                format!("[{}]", Vec::from_iter(paths.iter().map(|path| quoted(path))).join(", "))
            }
            _ => {
                return Err(
                    format!("the screen of `{name}` is of a kind that cannot be saved").into()
                );
            }
        })
    }

    fn settings(&mut self, prefix: &str, look: &Look) -> Result<()> {
        let mut settings = look.settings.iter();
        Ok(settings.try_for_each(|it| {
            writeln!(self.text, "{prefix}{} = {}", key(&it.key), value(&it.value))
        })?)
    }
}

fn has_gem_screen(look: &Look) -> bool {
    look.screen.is_some() || look.screens.contains_key(Style::GEM.name())
}

fn triple(value: Vec3) -> String {
    format!("{:?}", value.to_array())
}

/// A number bare, and anything else in quotes. Six digits are a colour.
fn value(text: &str) -> String {
    match text.parse::<f64>() {
        Ok(number) if number.to_string() == text && number.is_finite() && text.len() != 6 => {
            text.into()
        }
        _ => quoted(text),
    }
}

fn key(name: &str) -> String {
    let bare = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    if !name.is_empty() && name.chars().all(bare) { name.into() } else { quoted(name) }
}

fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escape)))
}

fn commented(text: &str) -> String {
    Vec::from_iter(text.lines().map(|line| format!("# {line}"))).join("\n")
}
