//! The images that a map's shaders show, and no others.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use image::RgbaImage;

use super::game::{Game, Location, image_stem};
use super::lumps::Bsp;
use super::shader::Map;
use super::surfaces::Surface;
use super::{lightmaps, sky};
use crate::load::file::Files;
use crate::scene::error::quoted;
use crate::scene::{Error, Place};

/// Progress is reported after so many images for each core, which keeps all of them busy.
const BATCH: usize = 8;

/// By the names that were asked for.
pub(super) struct Images(BTreeMap<String, Arc<RgbaImage>>);

/// The normalized name of each image that is needed.
pub(super) fn names(bsp: &Bsp, surfaces: &[Surface], map: &str) -> Result<BTreeSet<String>, Error> {
    let (mut names, sky) = (BTreeSet::new(), sky::shown(surfaces));
    for surface in surfaces.iter().filter(|surface| !surface.is_sky()).chain(sky) {
        for stage in &surface.shader.stages {
            if let Map::Image(name) = &stage.map {
                names.insert(name.clone());
            }
        }
    }
    names.extend(sky.and_then(sky::box_names).into_iter().flatten());
    let external = lightmaps::in_use(bsp, surfaces)?.split_off(&bsp.lightmaps.len());
    names.extend(external.into_iter().map(|number| lightmaps::file_name(map, number)));
    Ok(names)
}

impl Images {
    /// One that is missing or damaged is a warning. All are measured before any is decoded.
    pub fn read(
        names: &BTreeSet<String>,
        map: &Place,
        game: &mut Game,
        files: &mut Files,
        progress: &mut dyn FnMut(f32),
    ) -> Result<Self, Error> {
        let mut by_file: BTreeMap<Location, Vec<&String>> = BTreeMap::new();
        for name in names {
            match game.find_image(name, files) {
                Some((_, file)) => by_file.entry(file).or_default().push(name),
                None => {
                    let name = quoted(image_stem(name));
                    files.warn(
                        map.clone(),
                        format!("the texture {name} is missing; drawing without it"),
                    );
                }
            }
        }
        let (wanted, mut encoded) = (Vec::from_iter(by_file.keys()), Vec::new());
        for (file, bytes) in wanted.iter().zip(game.read_all(&wanted, files)?) {
            let measured = files.measure(bytes?.into(), game.place(file), "the file".into());
            encoded.push(files.do_without(measured)?);
        }
        let (mut encoded, mut decoded) = (encoded.into_iter(), Vec::new());
        while decoded.len() < wanted.len() {
            let batch = encoded.by_ref().take(BATCH * rayon::current_num_threads());
            decoded.extend(files.decode_textures(batch.collect())?);
            progress(decoded.len() as f32 / wanted.len() as f32);
        }
        let mut images = BTreeMap::new();
        for (names, image) in by_file.values().zip(decoded) {
            images.extend(names.iter().filter_map(|&name| Some((name.clone(), image.clone()?))));
        }
        Ok(Self(images))
    }

    pub fn get(&self, name: &str) -> Option<&Arc<RgbaImage>> {
        self.0.get(name)
    }
}
