//! `inkstage convert`: a folder with a level file, grey textures and screens for an artist to edit.
//!
//! The model's own files are copied as they are, so the level draws exactly as its source did.

mod folder;
mod level;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use inkstage::scene::{Place, Scene, Up};
use inkstage::style::{Choices, Style};

use crate::flags::{named, styles};
use crate::output::{print, tell};
use crate::{Result, Verdict, demo};
use folder::Folder;

const LEVEL: &str = "level.toml";

#[derive(clap::Args)]
pub struct Args {
    /// A model (OBJ, glTF, GLB, STL) or a level file (TOML) [default: the demo level]
    scene: Option<PathBuf>,

    /// The folder to write, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// Replace files that are there already
    #[arg(long)]
    force: bool,

    /// The level's style [default: its own, else ink]
    #[arg(long, value_name = "NAME", value_parser = styles(), ignore_case = true)]
    style: Option<Style>,

    /// The model's axis that points at the sky [default: the level's, else z for STL and y for the rest]
    #[arg(long, value_parser = named(&[("y", Up::Y), ("z", Up::Z)]), ignore_case = true)]
    up: Option<Up>,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let mut scene = args.scene.as_ref().map_or_else(demo::scene, Scene::load)?;
    scene.warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    Choices::default().check(&scene)?;
    scene.up = args.up.unwrap_or(scene.up);
    if let Some(style) = args.style {
        restyle(&mut scene, style)?;
    }

    let mut folder = Folder::default();
    let models = copy_models(&scene, args.scene.is_none(), &mut folder)?;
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

/// Copies each model's files into `model/` as they lie to one another, and returns where each went.
fn copy_models(
    scene: &Scene,
    built_in: bool,
    folder: &mut Folder,
) -> Result<BTreeMap<PathBuf, String>> {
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
    for path in scene.models.iter().flat_map(|model| &model.files) {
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
        copies.insert(given, copy);
    }
    Ok(copies)
}
