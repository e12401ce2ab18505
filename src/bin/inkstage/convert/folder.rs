//! The files of a conversion, gathered before any is written.

use std::collections::HashMap;
use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, GrayAlphaImage, ImageFormat, LumaA, Rgba, RgbaImage};
use inkstage::scene::luma;

use crate::Result;
use crate::output::Destination;

#[derive(Default)]
pub struct Folder {
    /// Each file's path, with `/` between names, and its contents.
    files: Vec<(String, Vec<u8>)>,
    /// Where each shared image has gone.
    images: HashMap<*const RgbaImage, String>,
}

impl Folder {
    pub fn add(&mut self, path: String, bytes: Vec<u8>) {
        if self.files.iter().all(|(known, _)| *known != path) {
            self.files.push((path, bytes));
        }
    }

    /// Adds a file under a name like `name` that is safe on any system, followed by `ending`, and returns its path.
    pub fn add_named(&mut self, folder: &str, name: &str, ending: &str, bytes: Vec<u8>) -> String {
        let safe =
            |letter: char| if letter.is_alphanumeric() || letter == '_' { letter } else { '-' };
        // A map's materials are named by their paths, which all start alike.
        let name = name.strip_prefix("textures/").unwrap_or(name);
        let stem: String = name.chars().take(60).map(safe).collect();
        let stem =
            Some(stem.trim_matches('-')).filter(|stem| !stem.is_empty()).unwrap_or("unnamed");
        let mut path = format!("{folder}/{stem}{ending}");
        for number in 2.. {
            // Windows and macOS do not tell names apart by case.
            if self.files.iter().all(|(known, _)| known.to_lowercase() != path.to_lowercase()) {
                break;
            }
            path = format!("{folder}/{stem}-{number}{ending}");
        }
        self.add(path.clone(), bytes);
        path
    }

    /// The same for a picture.
    pub fn add_picture(
        &mut self,
        folder: &str,
        name: &str,
        picture: DynamicImage,
    ) -> Result<String> {
        Ok(self.add_named(folder, name, ".png", png(&picture)?))
    }

    /// Adds one of the scene's images in grey, unless it has been added already.
    pub fn add_grey(
        &mut self,
        folder: &str,
        name: &str,
        suffix: &str,
        image: &Arc<RgbaImage>,
    ) -> Result<String> {
        if let Some(path) = self.images.get(&Arc::as_ptr(image)) {
            return Ok(path.clone());
        }
        let grey =
            DynamicImage::from(GrayAlphaImage::from_fn(image.width(), image.height(), |x, y| {
                let Rgba([red, green, blue, alpha]) = *image.get_pixel(x, y);
                LumaA([luma([red, green, blue]), alpha])
            }));
        let opaque = image.pixels().all(|pixel| pixel[3] == 255);
        let bytes = png(&if opaque { grey.into_luma8().into() } else { grey })?;
        let path = self.add_named(folder, name, &format!("{suffix}.png"), bytes);
        self.images.insert(Arc::as_ptr(image), path.clone());
        Ok(path)
    }

    /// Writes every file in the order added, or none if one is in the way.
    pub fn write(&self, root: &Path, force: bool) -> Result<()> {
        let paths = || self.files.iter().map(|(path, _)| root.join(path));
        if let Some(path) = paths().rev().find(|path| !force && path.symlink_metadata().is_ok()) {
            let path = path.display();
            return Err(format!(
                "{path} exists already; choose another folder, or add --force to replace it"
            )
            .into());
        }
        let mut destinations = Vec::new();
        for path in paths() {
            let folder = path.parent().unwrap_or(root);
            std::fs::create_dir_all(folder).map_err(|error| {
                format!("cannot make the folder {}: {}", folder.display(), error.kind())
            })?;
            destinations.push(Destination::new(&path)?);
        }
        let mut files = destinations.iter().zip(&self.files);
        files.try_for_each(|(destination, (_, bytes))| {
            destination.write(|file| Ok(file.write_all(bytes)?))
        })
    }
}

fn png(picture: &DynamicImage) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}
