//! What a scene's file holds, for `inkstage info SCENE`.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use inkstage::scene::{Alpha, Bounds, Camera, Illumination, Part, Scene, Sides, Up, list_maps};
use serde_json::{Value, json};

use crate::output::{Progress, count};
use crate::{Result, cameras, shot};

pub struct Contents {
    path: PathBuf,
    maps: Vec<String>,
    /// `None` if there are several maps and none was named.
    scene: Option<Scene>,
}

/// All the parts whose materials have one name, as a level file sees them.
struct Named<'a>(Vec<&'a Part>);

impl Contents {
    pub fn read(path: &Path, map: Option<&str>) -> Result<Self> {
        let (maps, reading) = (list_maps(path)?, Progress::new("reading"));
        let read = || shot::read_scene(Some(path), map, move |done| reading.set(done));
        let scene = (map.is_some() || maps.len() <= 1).then(read).transpose()?;
        Ok(Self { path: path.into(), maps, scene })
    }

    pub fn json(&self) -> Value {
        let mut all = json!({ "file": self.path.to_string_lossy(), "maps": self.maps });
        let Some(scene) = &self.scene else { return all };
        let point = |point: inkstage::glam::Vec3| (point.as_dvec3() + scene.origin).to_array();
        let cameras = scene.cameras.iter().map(|it| {
            let Camera { eye, target, fov, orthographic, .. } = it.camera;
            json!({ "name": it.name, "eye": point(eye), "target": point(target), "fov": fov, "orthographic": orthographic })
        });
        let animations =
            scene.animations.iter().map(|it| json!({ "name": it.name(), "seconds": it.seconds() }));
        let materials = materials(scene).into_iter().map(|(name, it)| {
            json!({ "name": name, "triangles": it.triangles(), "traits": it.traits() })
        });
        let Bounds { min, max } = scene.bounds();
        all["triangles"] = json!(Named(scene.parts.iter().collect()).triangles());
        all["bounds"] = json!({ "min": point(min), "max": point(max) });
        all["up"] = json!(axis(scene.up));
        all["lights"] = json!(scene.lights.len());
        all["cameras"] = cameras.collect();
        all["animations"] = animations.collect();
        all["materials"] = materials.collect();
        all["warnings"] = scene.warnings.iter().map(ToString::to_string).collect();
        all
    }
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "scene      {}", self.path.display())?;
        if !self.maps.is_empty() {
            list(f, "maps", self.maps.iter().cloned())?;
        }
        let Some(scene) = &self.scene else {
            return write!(f, "\nName one with --map for its cameras and materials.");
        };
        let Bounds { min, max } = scene.bounds();
        let [x, y, z] = (max - min).to_array().map(rounded);
        write!(f, "\ntriangles  {}", Named(scene.parts.iter().collect()).triangles())?;
        write!(f, "\nsize       {x} x {y} x {z}, with {} up", axis(scene.up))?;
        write!(f, "\nlights     {}", scene.lights.len())?;
        let cameras = scene.cameras.iter().enumerate().map(|(number, it)| {
            let lens = match it.camera {
                Camera { orthographic: true, .. } => "orthographic".into(),
                Camera { fov, .. } => format!("{fov:.0}°"),
            };
            format!("{}: {lens}", cameras::label(number, it))
        });
        list(f, "cameras", cameras)?;
        let animations = scene.animations.iter().enumerate().map(|(number, it)| match it.name() {
            "" => format!("{number}: {} s", rounded(it.seconds())),
            name => format!("{number} ({name}): {} s", rounded(it.seconds())),
        });
        list(f, "animations", animations)?;
        let materials = materials(scene).into_iter().map(|(name, it)| {
            let words = [count(it.triangles(), "triangle", "s")].into_iter().chain(it.traits());
            format!("{name}: {}", Vec::from_iter(words).join(", "))
        });
        list(f, "materials", materials)
    }
}

/// One item a line, beside a heading.
fn list(
    f: &mut fmt::Formatter<'_>,
    heading: &str,
    items: impl Iterator<Item = String>,
) -> fmt::Result {
    let items = Vec::from_iter(items.map(|item| item.replace(char::is_control, " ")));
    let indent = format!("\n{:11}", "");
    write!(
        f,
        "\n{heading:11}{}",
        if items.is_empty() { "none".into() } else { items.join(&indent) }
    )
}

/// To four figures.
fn rounded(value: f32) -> f32 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

fn axis(up: Up) -> &'static str {
    if up == Up::Y { "y" } else { "z" }
}

fn materials(scene: &Scene) -> BTreeMap<&str, Named<'_>> {
    let mut all = BTreeMap::new();
    for part in &scene.parts {
        all.entry(&*part.material.name).or_insert(Named(Vec::new())).0.push(part);
    }
    all
}

impl Named<'_> {
    fn triangles(&self) -> usize {
        self.0.iter().map(|part| part.mesh.triangles().len()).sum()
    }

    /// What any of its parts has beyond a plain, solid colour.
    fn traits(&self) -> Vec<String> {
        let mut all = Vec::new();
        for part @ Part { mesh, material, .. } in &self.0 {
            let size = material.texture.as_ref().map(|it| it.image.dimensions());
            let words = [
                (mesh.colors().is_some(), "vertex colours"),
                (material.lightmap.is_some(), "lightmap"),
                (material.emission.max_element() > 0.0, "glowing"),
                (material.illumination == Illumination::Unlit, "unlit"),
                (matches!(material.alpha, Alpha::CutOut(_)), "cut-out"),
                (material.alpha == Alpha::Blend, "see-through"),
                (!part.is_visible(), "invisible"),
                (material.sides == Sides::Front, "single-sided"),
            ];
            let words = words.into_iter().filter(|(has, _)| *has).map(|(_, word)| word.to_owned());
            for word in size
                .map(|(width, height)| format!("texture {width}x{height}"))
                .into_iter()
                .chain(words)
            {
                if !all.contains(&word) {
                    all.push(word);
                }
            }
        }
        all
    }
}
