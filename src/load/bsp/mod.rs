//! Quake III maps: IBSP 46, loose or in .pk3 archives, with their shader scripts and textures.
//!
//! A map's faces do not go through `Soup`. Its repairs would drop one of two faces that lie back
//! to back, and the map's compiler has already settled the winding and the normals.

mod archive;
mod cameras;
mod choice;
mod composite;
mod entities;
mod faces;
mod floor;
mod game;
mod images;
mod layers;
mod lightmaps;
mod lumps;
mod mesh;
mod pack;
mod parts;
mod patch;
mod script;
mod shader;
mod sky;
mod sprites;
mod surfaces;
mod tokens;

use std::path::Path;

use super::file::Files;
use crate::scene::{Error, Model, Sky};
pub(super) use choice::{Container, names};
use faces::Faces;
use images::Images;
use lightmaps::Lightmaps;
use lumps::Bsp;
pub use pack::pack_map;
use script::Definitions;
use surfaces::Surface;

/// The share of the work that is done when the scripts have been read, when the images have been
/// decoded, and when they have been composited. These are rough means over OpenArena's maps.
const SCRIPTS_READ: f32 = 0.2;
const IMAGES_DECODED: f32 = 0.6;
const IMAGES_COMPOSITED: f32 = 0.85;

/// Reads the map called `wanted`, or else the only one. Returns it with its name.
pub(super) fn read(
    path: &Path,
    container: Container,
    wanted: Option<&str>,
    files: &mut Files,
    progress: &mut dyn FnMut(f32),
) -> Result<(Model, String), Error> {
    let (mut game, map) = choice::open(path, container, wanted, files)?;
    let bytes = game.read(&map.file, files)?;
    let bsp = Bsp::parse(&bytes, game.place(&map.file))?;
    let entities = entities::parse(&bsp)?;
    let faces = Faces::new(&bsp, &entities)?;
    let definitions = Definitions::read(&faces.shader_names(), &mut game, files)?;
    let surfaces = Surface::all(&bsp, &faces, &definitions)?;
    progress(SCRIPTS_READ);

    let mut report = |done| progress(SCRIPTS_READ + (IMAGES_DECODED - SCRIPTS_READ) * done);
    let names = images::names(&bsp, &surfaces, &map.name)?;
    let images = Images::read(&names, &bsp.place, &mut game, files, &mut report)?;
    let materials = composite::materials(&surfaces, &images, &bsp.place, files)?;
    let backdrop = sky::backdrop(&surfaces, &images, &bsp.place, files)?;
    let lightmaps = Lightmaps::new(&bsp, &surfaces, &images, &map.name, files)?;
    drop(images);
    progress(IMAGES_COMPOSITED);

    let built = parts::build(&bsp, &surfaces, &materials, &lightmaps);
    if built.parts.is_empty() {
        return Err(bsp.place.invalid("the map has no faces to draw"));
    }
    let cameras = cameras::all(&entities, &bsp, &built.floors())?;
    let camera = cameras.first().map(|first| first.camera);
    let sky = (!backdrop.is_empty()).then(|| Sky::new(backdrop, built.openings));
    Ok((Model { camera, cameras, sky, ..Model::new(built.parts) }, map.name))
}
