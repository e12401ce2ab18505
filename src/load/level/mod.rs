//! The level file.
//!
//! People type it, so it is walked by hand rather than through serde: each complaint names the
//! line, the key, and what would be right there.

mod models;
mod syntax;
mod value;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Vec3};
use image::RgbaImage;
use toml::de::DeValue;

use super::file::{Files, Search};
use crate::scene::error::{nearest, quoted, suggestion};
use crate::scene::{
    Camera, Error, LEVEL_KEYS, Light, LightKind, Look, Place, Scene, ScreenChoice, Setting,
    Texture, Tour, Up, bytes,
};
use value::{Entry, LevelText, Table};

const VERSION: f32 = 1.0;
/// Seconds from a key of the tour to the next, where none are given.
const LEG_SECONDS: f32 = 4.0;

pub(super) fn read(
    path: &Path,
    files: &mut Files,
    progress: &mut dyn FnMut(f32),
) -> Result<Scene, Error> {
    let text = syntax::keep_backslashes(&files.lines(path)?.into_text()?);
    let source = LevelText::new(path, &text);
    let root = DeValue::Table(syntax::parse(&text, &source)?);
    let level = Entry::root(&source, &root).table()?;
    let level = check_version(level, path)?;

    let tables = |key| Ok::<_, Error>(level.read(key, Entry::tables)?.unwrap_or_default());
    let models = tables("model")?;
    if models.is_empty() {
        let cause = "the level has no model; add [[model]] and under it file = \"NAME.obj\"";
        return Err(Place::whole(path).invalid(cause));
    }
    let mut scene = models::place(models, files, progress)?;
    let origin = scene.origin;

    scene.up = level.read("up", up)?.unwrap_or(scene.up);
    scene.ambient = level.read("ambient", Entry::color)?;
    let background = level.read("background", Entry::color)?;
    scene.background = background.map(bytes);
    // `outline.toon = ...` is a table of widths, each for one style.
    match level.get("outline").and_then(|value| value.table().ok()) {
        Some(table) => {
            let width =
                |entry: &Entry| Ok((entry.key.into(), (entry.not_negative()?, entry.place())));
            scene.outlines = table.entries.iter().map(width).collect::<Result<_, Error>>()?;
        }
        None => scene.outline = level.read("outline", Entry::not_negative)?,
    }
    scene.look = look(&level, files)?;

    if level.get("light").is_some() {
        let lights = tables("light")?.into_iter().map(|table| light(table, origin));
        scene.lights = lights.collect::<Result<_, _>>()?;
        if !scene.lights.is_empty() {
            scene.remove_prelit_light();
        }
    }

    let own = level.read("camera", |value| {
        camera(&value.table()?.only(&["eye", "target", "fov"])?, origin, Camera::DEFAULT_FOV)
    })?;
    let mut fov = own.map_or(Camera::DEFAULT_FOV, |camera| camera.fov);
    let mut keys = Vec::new();
    for table in tables("tour")? {
        let table = table.only(&["eye", "target", "fov", "seconds"])?;
        let key = camera(&table, origin, fov)?;
        keys.push((key, table.read("seconds", Entry::positive)?.unwrap_or(LEG_SECONDS)));
        fov = own.map_or(key.fov, |camera| camera.fov);
    }
    scene.camera = own.or(keys.first().map(|key| key.0)).or(scene.camera);
    scene.tour =
        Tour::new(keys).ok_or_else(|| Place::whole(path).invalid("the tour never ends"))?;

    let names: BTreeSet<String> =
        scene.parts.iter().map(|part| part.material.name.clone()).collect();
    for entry in level.read("material", Entry::table)?.map_or(Vec::new(), |table| table.entries) {
        if !names.contains(entry.key) {
            let (name, hint) =
                (quoted(entry.key), suggestion(entry.key, names.iter().map(String::as_str)));
            return Err(entry.place().invalid(format!("no face has the material {name}; {hint}")));
        }
        let table = entry
            .table()?
            .only(&["style", "screen", "detail", "texture", "lightmap", "settings"])?;
        let mut look = look(&table, files)?;
        look.lightmap =
            table.read("lightmap", |value| lightmap(value, entry.key, &mut scene, files))?;
        scene.looks.insert(entry.key.into(), look);
    }
    Ok(scene)
}

/// Lights the parts of this material by the image that `value` names, and by nothing else.
fn lightmap(
    value: Entry,
    material: &str,
    scene: &mut Scene,
    files: &mut Files,
) -> Result<Texture, Error> {
    let lightmap = Texture { clamp: true, ..Texture::new(image(value, files)?) };
    for part in scene.parts.iter_mut().filter(|part| part.material.name == material) {
        if part.material.is_prelit() {
            part.mesh.colors = None;
        }
        part.material = part.material.clone().with_lightmap(lightmap.clone());
        if part.lightmap_uvs().is_none() {
            let cause = format!(
                "the faces of {} have no texture coordinates for a lightmap",
                quoted(material)
            );
            return Err(value.place().invalid(cause));
        }
    }
    Ok(lightmap)
}

/// A newer level may well have keys that we do not know, so its version is looked at first.
fn check_version<'a>(level: Table<'a>, path: &Path) -> Result<Table<'a>, Error> {
    let Some(value) = level.get("version") else {
        let misspelt = |entry: &Entry| nearest(entry.key, LEVEL_KEYS) == Some("version");
        if level.entries.iter().any(misspelt) {
            level.only(LEVEL_KEYS)?;
        }
        return Err(Place::new(path, 1).invalid("a level file must start with `version = 1`"));
    };
    let version = value.number("the number 1", |version| version >= VERSION)?;
    if version > VERSION {
        return Err(value.place().unsupported(format!(
            "the level is version {version}, and this inkstage reads version {VERSION}; \
             update inkstage"
        )));
    }
    level.only(LEVEL_KEYS)
}

fn up(value: Entry) -> Result<Up, Error> {
    match value.string() {
        Ok("y" | "Y") => Ok(Up::Y),
        Ok("z" | "Z") => Ok(Up::Z),
        _ => Err(value.must_be("\"y\" or \"z\"")),
    }
}

fn camera(table: &Table, origin: DVec3, fov: f32) -> Result<Camera, Error> {
    let (eye, target) = (table.require("eye")?, table.require("target")?);
    let angle = |value: Entry| value.number("between 0 and 180 degrees", |a| a > 0.0 && a < 180.0);
    let camera = Camera {
        eye: (eye.vector()? - origin).as_vec3(),
        target: (target.vector()? - origin).as_vec3(),
        fov: table.read("fov", angle)?.unwrap_or(fov),
        ..Camera::new(Vec3::ZERO, Vec3::ZERO)
    };
    if camera.eye == camera.target {
        let cause = "the camera's eye is its target, so it looks nowhere; move one of them";
        return Err(target.place().invalid(cause));
    }
    Ok(camera)
}

fn light(table: Table, origin: DVec3) -> Result<Light, Error> {
    const COMMON: &[&str] = &["kind", "color", "intensity", "flicker", "shadow"];
    const SPOT: &[&str] = &["position", "radius", "direction", "angle"];
    let table = table.only(&[COMMON, SPOT, &["from"]].concat())?;
    let position = || Ok::<_, Error>((table.require("position")?.vector()? - origin).as_vec3());
    let named = table.require("kind")?;
    let own: &[&str] = match named.string()? {
        "directional" => &["from"],
        "point" => &SPOT[..2],
        "spot" => SPOT,
        other => {
            let hint = suggestion(other, ["point", "directional", "spot"]);
            return Err(named.place().invalid(format!("no light is {}; {hint}", quoted(other))));
        }
    };
    let stray = |entry: &&Entry| !COMMON.contains(&entry.key) && !own.contains(&entry.key);
    if let Some(entry) = table.entries.iter().find(stray) {
        let (kind, key, own) = (named.string()?, entry.key, own.join("`, `"));
        return Err(entry.place().invalid(format!("a {kind} light takes `{own}`, not `{key}`")));
    }
    let cone =
        |value: Entry| value.number("above 0 and up to 90 degrees", |a| a > 0.0 && a <= 90.0);
    let kind = match named.string()? {
        "directional" => LightKind::Directional { toward: table.require("from")?.direction()? },
        "point" => LightKind::Point { position: position()? },
        _ => LightKind::Spot {
            position: position()?,
            direction: table.require("direction")?.direction()?,
            angle: table.read("angle", cone)?.unwrap_or(45.0),
        },
    };
    let share = |value: Entry| value.number("from 0 to 1", |share| (0.0..=1.0).contains(&share));
    Ok(Light {
        kind,
        color: table.read("color", Entry::color)?.unwrap_or(Vec3::ONE)
            * table.read("intensity", Entry::not_negative)?.unwrap_or(1.0),
        radius: table.read("radius", Entry::positive)?.unwrap_or(f32::INFINITY),
        flicker: table.read("flicker", share)?.unwrap_or(0.0),
        shadow: table.read("shadow", Entry::boolean)?.unwrap_or(true),
    })
}

fn look(table: &Table, files: &mut Files) -> Result<Look, Error> {
    let settings = table.read("settings", Entry::table)?.map_or(Vec::new(), |table| table.entries);
    // `screen.gem = ...` is a table of screens, each for one style.
    let by_style = table.get("screen").and_then(|value| value.table().ok());
    let for_style = |entry: &Entry| Ok((entry.key.into(), (screen(*entry, files)?, entry.place())));
    let screens = by_style.iter().flat_map(|table| &table.entries).map(for_style);
    let screens = screens.collect::<Result<_, Error>>()?;
    let for_all = table.get("screen").filter(|_| by_style.is_none());
    Ok(Look {
        style: table.read("style", Entry::string)?.map(String::from),
        style_place: table.get("style").map(|value| value.place()),
        screen: for_all.map(|value| screen(value, files)).transpose()?,
        screens,
        detail: table.read("detail", |value| screen(value, files))?,
        texture: table.read("texture", |value| image(value, files))?.map(Texture::new),
        lightmap: None,
        settings: flattened(settings)?,
    })
}

/// TOML reads `gem.tiling = 2` as a table within the table, and `--set` as one key.
fn flattened(entries: Vec<Entry>) -> Result<Vec<Setting>, Error> {
    let setting = |key: String, entry: Entry| {
        Ok(Setting { key, value: entry.setting()?, place: Some(entry.place()) })
    };
    let each = |entry: Entry| match entry.table() {
        Ok(table) => {
            let named = |inner: Entry| setting(format!("{}.{}", entry.key, inner.key), inner);
            table.entries.into_iter().map(named).collect()
        }
        Err(_) => vec![setting(entry.key.into(), entry)],
    };
    entries.into_iter().flat_map(each).collect()
}

fn screen(value: Entry, files: &mut Files) -> Result<ScreenChoice, Error> {
    let what = "a screen's name, an image file, or a list of stroke layers";
    let Some(items) = value.items() else {
        return match value.string().map_err(|_| value.must_be(what))? {
            file if file.contains(['.', '/', '\\']) => {
                Ok(ScreenChoice::Image(image(value, files)?))
            }
            name => Ok(ScreenChoice::Named(name.into(), Some(value.place()))),
        };
    };
    let mut layers: Vec<Arc<RgbaImage>> = Vec::new();
    for item in items {
        let layer = image(item, files)?;
        let size = |layer: &RgbaImage| format!("{}x{}", layer.width(), layer.height());
        if let Some(first) = layers.first().filter(|first| first.dimensions() != layer.dimensions())
        {
            return Err(item.place().invalid(format!(
                "stroke layers must be of one size, but {} is {} and the first is {}",
                quoted(item.string()?),
                size(&layer),
                size(first),
            )));
        }
        layers.push(layer);
    }
    if layers.is_empty() { Err(value.must_be(what)) } else { Ok(ScreenChoice::Layers(layers)) }
}

fn image(value: Entry, files: &mut Files) -> Result<Arc<RgbaImage>, Error> {
    let path = find(value, files)?;
    files.image(&path)
}

fn find(value: Entry, files: &mut Files) -> Result<PathBuf, Error> {
    let (name, place) = (value.string()?, value.place());
    files.find(&place.file, name, Search::Typed).ok_or_else(|| {
        place.invalid(format!(
            "there is no file {}; paths start at the level's folder",
            quoted(name)
        ))
    })
}
