//! One map and what it shows, as an archive that stands alone.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::faces::Faces;
use super::lumps::Bsp;
use super::script::Definitions;
use super::surfaces::Surface;
use super::{choice, entities, images};
use crate::load::file::Files;
use crate::load::{FileKind, LoadOptions, ModelFormat};
use crate::scene::{Error, Place};

/// The bytes of a .pk3 file that holds one Quake III map, the images that are drawn of it and the
/// text of its shaders, and nothing else. It loads as the same scene.
///
/// `path` and `options` choose the map as they do for [`Scene::load_with`](crate::scene::Scene::load_with).
///
/// # Errors
/// As for loading the map, or if `path` holds none.
pub fn pack_map(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Vec<u8>, Error> {
    let (path, files) = (path.as_ref(), &mut Files::default());
    let FileKind::Model(ModelFormat::Map(container)) = FileKind::of(path, files)? else {
        return Err(Place::whole(path).invalid("this is not a map, a .pk3 or a game's folder"));
    };
    let (mut game, map) = choice::open(path, container, options.map.as_deref(), files)?;
    let bytes = game.read(&map.file, files)?;
    let bsp = Bsp::parse(&bytes, game.place(&map.file))?;
    let faces = Faces::new(&bsp, &entities::parse(&bsp)?)?;
    let definitions = Definitions::read(&faces.shader_names(), &mut game, files)?;
    let names = images::names(&bsp, &Surface::all(&bsp, &faces, &definitions)?, &map.name)?;

    let found: BTreeMap<_, _> = names.iter().filter_map(|it| game.find_image(it, files)).collect();
    let contents = game.read_all(&Vec::from_iter(found.values()), files)?;
    let mut entries = BTreeMap::new();
    for (name, bytes) in found.into_keys().zip(contents) {
        entries.insert(name, bytes?);
    }
    let shaders = definitions.0.iter().map(|(name, body)| format!("\"{name}\"\n{body}\n\n"));
    entries.insert(format!("scripts/{}.shader", map.name), String::from_iter(shaders).into());
    entries.insert(format!("maps/{}.bsp", map.name), bytes);
    zip(&entries)
        .map_err(|error| Place::whole(path).invalid(format!("cannot pack the map: {error}")))
}

fn zip(entries: &BTreeMap<String, Vec<u8>>) -> zip::result::ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, bytes) in entries {
        writer.start_file(name, options)?;
        writer.write_all(bytes)?;
    }
    Ok(writer.finish()?.into_inner())
}
