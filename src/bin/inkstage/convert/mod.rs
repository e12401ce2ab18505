//! `inkstage convert`: a folder with a level file, grey textures, stroke layers and screens for an artist to edit.
//!
//! The model's own files are copied as they are, so the level draws exactly as its source did. Of a
//! game's files, only those that the map shows are.

mod folder;
mod level;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use inkstage::scene::{LoadOptions, Place, Scene, Up, pack_map};
use inkstage::style::{Choices, Style};

use crate::output::{Progress, print};
use crate::values::{named, styles};
use crate::{Result, Verdict, demo, shot};
use folder::Folder;

const LEVEL: &str = "level.toml";

/// Where each model went, by its file and the name of its map.
type Copies = BTreeMap<(PathBuf, Option<String>), String>;

#[derive(clap::Args)]
pub struct Args {
    /// A model (OBJ, glTF, GLB, STL, PLY), a Quake III map (BSP, PK3, a game's folder) or a level file (TOML) [default: the demo level]
    scene: Option<PathBuf>,

    /// Which map of a PK3 or of a game's folder [default: the only one]
    #[arg(long, value_name = "NAME", requires = "scene")]
    map: Option<String>,

    /// The folder to write, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// Replace files that are there already
    #[arg(long)]
    force: bool,

    /// The level's style [default: its own, else ink]
    #[arg(long, value_name = "NAME", value_parser = styles(), ignore_case = true)]
    style: Option<Style>,

    /// The model's axis that points at the sky [default: the level's, else z for STL and maps, and y for the rest]
    #[arg(long, value_parser = named(&[("y", Up::Y), ("z", Up::Z)]), ignore_case = true)]
    up: Option<Up>,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let reading = Progress::new("reading");
    let progress = move |done| reading.set(done);
    let mut scene = shot::read_scene(args.scene.as_deref(), args.map.as_deref(), progress)?;
    Choices::default().check(&scene)?;
    scene.up = args.up.unwrap_or(scene.up);
    if let Some(style) = args.style {
        restyle(&mut scene, style)?;
    }

    let mut folder = Folder::default();
    let mut models = copy_models(&scene, args.scene.is_none(), &mut folder)?;
    pack_maps(&scene, &mut models, &mut folder)?;
    let text = level::text(&scene, &models, &mut folder)?;
    folder.add(LEVEL.into(), text.into_bytes());
    folder.write(&args.output, args.force)?;
    print(args.output.join(LEVEL).display())?;
    Ok(Verdict::Done)
}

/// Makes `style` the scene's own, so that it draws as it does under `--style`.
fn restyle(scene: &mut Scene, style: Style) -> Result<()> {
    let width = Choices::default().style(style).outline_of(scene)?;
    scene.outline = scene.outline.map(|_| width);
    let level_style = Choices::default().style_of(scene)?;
    for look in scene.looks.values_mut().chain([&mut scene.look]) {
        let old = look.style.take().map_or(Ok(level_style), |name| name.parse())?;
        if let Some(screen) = look.screen.take_if(|_| !style.takes_screen_of(old)) {
            look.screens.insert(old.name().into(), (screen, Place::new(LEVEL, 1)));
        }
    }
    scene.look.style = Some(style.name().into());
    Ok(())
}

/// Writes each map into `model/` as an archive of its own.
fn pack_maps(scene: &Scene, copies: &mut Copies, folder: &mut Folder) -> Result<()> {
    for model in &scene.models {
        let key = (model.file.clone(), model.map.clone());
        if let (Some(map), Entry::Vacant(entry)) = (&model.map, copies.entry(key)) {
            let bytes = pack_map(&model.file, &LoadOptions::default().map(map))?;
            entry.insert(folder.add_named("model", map, ".pk3", bytes));
        }
    }
    Ok(())
}

/// Copies each model's files into `model/` as they lie to one another, and returns where each went.
fn copy_models(scene: &Scene, built_in: bool, folder: &mut Folder) -> Result<Copies> {
    let read = |path: &Path| -> Result<Option<(PathBuf, Vec<u8>)>> {
        if built_in {
            let file = demo::files().into_iter().find(|(name, _)| Path::new(name) == path);
            return Ok(file.map(|(name, bytes)| (name.into(), bytes.into())));
        }
        // The list has the files that were missed, too.
        let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else {
            return Ok(None);
        };
        let bytes = std::fs::read(&real).map_err(|error| format!("{}: {error}", path.display()))?;
        // Links are kept, since models name their files by them.
        Ok(Some((path_clean::clean(std::path::absolute(path)?), bytes)))
    };
    let mut files = BTreeMap::new();
    for path in
        scene.models.iter().filter(|model| model.map.is_none()).flat_map(|model| &model.files)
    {
        if !files.contains_key(path) {
            files.extend(read(path)?.map(|file| (path.clone(), file)));
        }
    }

    let mut root = files
        .values()
        .next()
        .and_then(|(path, _)| path.parent())
        .unwrap_or(Path::new(""))
        .to_owned();
    while !files.values().all(|(path, _)| path.starts_with(&root)) && root.pop() {}
    let mut copies = BTreeMap::new();
    for (given, (path, bytes)) in files {
        let inside =
            path.strip_prefix(&root).unwrap_or(&path).components().filter_map(|part| match part {
                std::path::Component::Normal(name) => Some(name.to_string_lossy()),
                _ => None,
            });
        let copy = format!("model/{}", Vec::from_iter(inside).join("/"));
        folder.add(copy.clone(), bytes);
        copies.insert((given, None), copy);
    }
    Ok(copies)
}
