//! What kind of file this is. Its content decides, and its extension only where that says nothing.

mod foreign;

use std::path::Path;

use zip::ZipArchive;

use super::bsp::Container;
use super::file::{Files, decode, leading_text, number};
use super::{ModelFormat, stl};
use crate::scene::{Error, Place};
use foreign::Foreign;

pub(super) enum FileKind {
    Level,
    Model(ModelFormat),
}

impl FileKind {
    pub fn of(path: &Path, files: &mut Files) -> Result<Self, Error> {
        if files.is_folder(path) {
            return Ok(FileKind::Model(ModelFormat::Map(Container::Folder)));
        }
        let place = Place::whole(path);
        let (head, length) = (files.head(path)?, files.open(path)?.1);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let text = leading_text(&head).to_ascii_lowercase();
        let text = text.trim_ascii_start();
        if head.is_empty() {
            return Err(place.invalid("the file is empty"));
        } else if text.starts_with("version https://git-lfs") {
            return Err(
                place.invalid("this is a Git LFS pointer, not the file; run `git lfs pull`")
            );
        } else if stl::fills_file(&head, length) {
            // This comes first, because its header may start as any other format does.
            return Ok(FileKind::Model(ModelFormat::Stl));
        } else if head.starts_with(b"PK\x03\x04") {
            return zip_format(path, &extension, files).map(FileKind::Model);
        } else if let Some(format) = by_signature(&head, text) {
            return Ok(FileKind::Model(format));
        } else if let Some(foreign) = Foreign::by_signature(&head, text, &extension) {
            return Err(foreign.refusal(path));
        } else if extension == "toml" {
            return Ok(FileKind::Level);
        }
        match by_words(text).or_else(|| by_extension(&extension)) {
            Some(format) => Ok(FileKind::Model(format)),
            None if extension == "glb" && text.starts_with('{') => {
                Ok(FileKind::Model(ModelFormat::Gltf))
            }
            None if extension == "glb" => {
                Err(place.invalid("this is not a GLB file: it does not start with `glTF`"))
            }
            None if extension == "mtl" => {
                Err(place.unsupported("this holds only materials; open the OBJ that uses it"))
            }
            None => Err(Foreign::by_extension(&extension).refusal(path)),
        }
    }
}

/// `text` is the `head` in lower case.
fn by_signature(head: &[u8], text: &str) -> Option<ModelFormat> {
    if head.starts_with(b"glTF") {
        Some(ModelFormat::Gltf)
    } else if head.starts_with(b"IBSP") {
        Some(ModelFormat::Map(Container::Bsp))
    } else {
        let is_ply = text.split_ascii_whitespace().next() == Some("ply");
        (is_ply && text.contains("format")).then_some(ModelFormat::Ply)
    }
}

/// The text formats that have no signature.
fn by_words(text: &str) -> Option<ModelFormat> {
    /// JSON has no order, and an embedded buffer may fill the head, so any one of these will do.
    const GLTF_KEYS: [&str; 9] = [
        "asset",
        "accessors",
        "buffers",
        "bufferviews",
        "extensionsused",
        "images",
        "meshes",
        "nodes",
        "scenes",
    ];
    let is_obj = |line: &str| match Vec::from_iter(line.split_ascii_whitespace().take(4))[..] {
        ["v", x, y, z] => [x, y, z].into_iter().all(|word| number(word).is_some()),
        ["mtllib", _, ..] => true,
        _ => false,
    };
    if text.starts_with('{') {
        let has_key = GLTF_KEYS.iter().any(|key| text.contains(&format!("\"{key}\"")));
        has_key.then_some(ModelFormat::Gltf)
    } else if stl::has_facet(text) {
        Some(ModelFormat::Stl)
    } else {
        // The header of a binary STL may hold any words.
        let mut lines = text.split(['\n', '\r']).take_while(|line| !line.contains('\0'));
        lines.any(is_obj).then_some(ModelFormat::Obj)
    }
}

fn by_extension(extension: &str) -> Option<ModelFormat> {
    Some(match extension {
        "bsp" => ModelFormat::Map(Container::Bsp),
        "pk3" => ModelFormat::Map(Container::Archive),
        "gltf" => ModelFormat::Gltf,
        "obj" => ModelFormat::Obj,
        "ply" => ModelFormat::Ply,
        "stl" => ModelFormat::Stl,
        _ => return None,
    })
}

/// A zip file is a map's archive, unless the names in it show that it is something else.
fn zip_format(path: &Path, extension: &str, files: &mut Files) -> Result<ModelFormat, Error> {
    let archive = ModelFormat::Map(Container::Archive);
    let Ok(zip) = ZipArchive::new(files.open_seekable(path)?.0) else {
        return Ok(if extension == "stl" { ModelFormat::Stl } else { archive });
    };
    let names = Vec::from_iter(zip.file_names_raw().map(|name| decode(name).into_owned()));
    let extensions = Vec::from_iter(names.iter().map(|name| {
        let is_hidden = name.starts_with("__MACOSX/");
        name.rsplit_once('.').filter(|_| !is_hidden).map_or(String::new(), |it| it.1.to_lowercase())
    }));
    let is_model = |extension: &String| {
        let is_read = by_extension(extension).is_some() || extension == "glb";
        is_read || Foreign::by_extension(extension) != Foreign::Unknown
    };
    let foreign = if extensions.iter().any(|extension| extension == "bsp") {
        None
    } else if extensions.iter().any(|extension| extension == "model") {
        Some(Foreign::Imported("3MF"))
    } else if extensions.first().is_some_and(|first| first.starts_with("usd")) {
        Some(Foreign::Usd)
    } else {
        // A game's archive may hold models, and be opened for a map in one of its neighbours.
        let model = extensions.iter().position(is_model).filter(|_| extension != "pk3");
        model.map(|at| Foreign::Zip(names[at].clone()))
    };
    foreign.map_or(Ok(archive), |foreign| Err(foreign.refusal(path)))
}
