//! Access to the files of a scene, on disk or in memory.
//!
//! Every reader goes through [`Files`], so that each gets the same limits, opens nothing but
//! ordinary files, shares its images, and leaves a record of what it read and what it missed.

mod dds;
mod images;
mod lines;
mod search;
mod seekable;
mod tiff;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::RgbaImage;
use path_clean::clean;

pub(super) use images::LoadedImage;
pub use images::load_image;
pub(super) use lines::{LineReader, Statement, decode, leading_text, number};
pub(super) use search::Search;
pub(super) use seekable::Seekable;

use crate::scene::{Error, Place, Warning, limits};

/// By default they are on disk.
#[derive(Default)]
pub(super) struct Files<'a> {
    /// `None` for the disk. Paths are cleaned of `.` and `..`, which is safe where there are no links.
    memory: Option<BTreeMap<PathBuf, &'a [u8]>>,
    /// The names in each folder searched so far, by their lower-case form.
    listings: BTreeMap<PathBuf, BTreeMap<String, OsString>>,
    images: BTreeMap<PathBuf, Arc<RgbaImage>>,
    pixels: u64,
    touched: BTreeSet<PathBuf>,
    warnings: Vec<Warning>,
    said: BTreeSet<(PathBuf, String)>,
}

impl<'a> Files<'a> {
    pub fn in_memory(files: &[(&str, &'a [u8])]) -> Self {
        let files = files.iter().map(|&(name, bytes)| (clean(name), bytes));
        Self { memory: Some(files.collect()), ..Self::default() }
    }

    /// The files read or missed, and the warnings.
    pub fn finish(self) -> (Vec<PathBuf>, Vec<Warning>) {
        (self.touched.into_iter().collect(), self.warnings)
    }

    /// What `read` makes, and the files that it read or missed.
    pub fn noting<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<(T, Vec<PathBuf>), Error> {
        let mut before = std::mem::take(&mut self.touched);
        let made = read(self);
        let own = self.touched.iter().cloned().collect();
        self.touched.append(&mut before);
        Ok((made?, own))
    }

    /// Records a warning, unless its file has given the same one already.
    pub fn warn(&mut self, place: Place, message: impl Into<String>) {
        let message = message.into();
        if self.said.insert((place.file.clone(), message.clone())) {
            self.warnings.push(Warning { place, message });
        }
    }

    /// A reader of the file, and its length.
    pub fn open(&mut self, path: &Path) -> Result<(Box<dyn Read + 'a>, u64), Error> {
        self.touched.insert(path.into());
        let failed = |cause| Error::read(path, cause);
        if let Some(memory) = &self.memory {
            let bytes = memory.get(&clean(path)).copied();
            let bytes = bytes.ok_or_else(|| failed(io::ErrorKind::NotFound.into()))?;
            return Ok((Box::new(bytes), bytes.len() as u64));
        }
        // Asked before opening, because opening a pipe blocks and a device may never end.
        let metadata = std::fs::metadata(path).map_err(failed)?;
        let place = Place::whole(path);
        if metadata.is_dir() {
            return Err(place.invalid("this is a folder; name a file in it"));
        } else if !metadata.is_file() {
            return Err(place.invalid("this is a pipe or a device, not an ordinary file"));
        }
        place.within(metadata.len(), limits::FILE_BYTES, "bytes in a file")?;
        let file = std::fs::File::open(path).map_err(failed)?;
        Ok((Box::new(file.take(metadata.len())), metadata.len()))
    }

    /// The first bytes of a file, which are enough to tell its format even after a long comment.
    pub fn head(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        self.read_up_to(path, 1 << 14)
    }

    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        self.read_up_to(path, limits::FILE_BYTES)
    }

    fn read_up_to(&mut self, path: &Path, most: u64) -> Result<Vec<u8>, Error> {
        let (reader, length) = self.open(path)?;
        let mut bytes = Vec::new();
        let room = bytes.try_reserve_exact(length.min(most) as usize).map_err(io::Error::from);
        room.and_then(|()| reader.take(most).read_to_end(&mut bytes))
            .map_err(|cause| Error::read(path, cause))?;
        Ok(bytes)
    }

    pub fn lines(&mut self, path: &Path) -> Result<LineReader<'a>, Error> {
        LineReader::new(path, self.open(path)?.0)
    }
}
