//! A game's files: those loose in its folder and those in its archives, as one tree.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::archive::Archive;
use crate::load::file::{Files, Search};
use crate::scene::{Error, Place, limits};

/// The kinds of image that stand in for each other, in the order that the game tries them.
const IMAGE_EXTENSIONS: [&str; 4] = ["tga", "jpg", "jpeg", "png"];

/// Where a file is. Of two files of one name, the greater overrides the lesser.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Location {
    /// In one of the folder's archives.
    Packed {
        archive: usize,
        entry: usize,
    },
    Loose(PathBuf),
    /// In the archive that was asked for.
    Own {
        archive: usize,
        entry: usize,
    },
}

impl Location {
    /// The order of the archive or the folder that it is in, among the others.
    pub fn rank(&self) -> Self {
        match *self {
            Self::Packed { archive, .. } => Self::Packed { archive, entry: 0 },
            Self::Loose(_) => Self::Loose(PathBuf::new()),
            Self::Own { archive, .. } => Self::Own { archive, entry: 0 },
        }
    }
}

pub(super) struct Game<'a> {
    folder: PathBuf,
    archives: Vec<Archive<'a>>,
    /// The archives' files that no other archive overrides, by their [`normalized`] names.
    packed: FxHashMap<String, Location>,
    /// The bytes that have been unpacked.
    unpacked: u64,
}

/// A name as the game compares it: in lower case, and with one forward slash between its steps.
pub(super) fn normalized(name: &str) -> String {
    let steps = name.split(['/', '\\']).filter(|step| !matches!(*step, "" | "."));
    Vec::from_iter(steps).join("/").to_lowercase()
}

/// A name without its extension, if that is an image's.
pub(super) fn image_stem(name: &str) -> &str {
    let split = name.rsplit_once('.').filter(|(_, end)| IMAGE_EXTENSIONS.contains(end));
    split.map_or(name, |(stem, _)| stem)
}

/// The .pk3 files of a folder, from the first that the game loads to the last.
pub(super) fn archives_in(folder: &Path, files: &mut Files) -> Vec<PathBuf> {
    let mut paths = files.children(folder);
    paths.retain(|path| {
        path.extension().is_some_and(|end| end.eq_ignore_ascii_case("pk3")) && files.is_file(path)
    });
    paths.sort_by_cached_key(|path| path.to_string_lossy().to_lowercase());
    paths
}

impl<'a> Game<'a> {
    /// The loose files of `folder`, with no archives yet.
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, archives: Vec::new(), packed: FxHashMap::default(), unpacked: 0 }
    }

    /// Adds an archive, which overrides those before it. One's `own` overrides loose files too.
    pub fn add(&mut self, added: Archive<'a>, own: bool) {
        let archive = self.archives.len();
        for (entry, name) in added.names().enumerate().filter(|(_, name)| !name.ends_with('/')) {
            let location = match own {
                true => Location::Own { archive, entry },
                false => Location::Packed { archive, entry },
            };
            self.packed.insert(normalized(&name), location);
        }
        self.archives.push(added);
    }

    /// The files directly in `folder` whose names end in `ending`, by the rest of their names.
    pub fn list(
        &self,
        folder: &str,
        ending: &str,
        files: &mut Files,
    ) -> BTreeMap<String, Location> {
        let name_of =
            |path: &Path| normalized(&path.file_name().unwrap_or_default().to_string_lossy());
        let mut all: Vec<(String, Location)> = Vec::new();
        for (name, location) in &self.packed {
            let inside = name.split_once('/').filter(|(first, _)| *first == folder);
            all.extend(inside.map(|(_, rest)| (rest.into(), location.clone())));
        }
        for child in files.children(&self.folder).iter().filter(|it| name_of(it) == folder) {
            let loose = files.children(child).into_iter().filter(|path| files.is_file(path));
            all.extend(loose.map(|path| (name_of(&path), Location::Loose(path))));
        }
        all.sort();
        let kept = |(name, location): (String, Location)| {
            let stem = name.strip_suffix(ending).filter(|stem| !stem.contains('/'))?;
            Some((stem.into(), location))
        };
        all.into_iter().filter_map(kept).collect()
    }

    /// The image of a normalized name, or one of another kind in its stead, with its real name.
    pub fn find_image(&self, name: &str, files: &mut Files) -> Option<(String, Location)> {
        let stem = image_stem(name);
        let others = IMAGE_EXTENSIONS.map(|extension| format!("{stem}.{extension}"));
        let names = (stem != name).then(|| name.to_owned()).into_iter().chain(others);
        let found = names.filter_map(|name| self.find(&name, files).map(|found| (name, found)));
        found.min_by_key(|(_, location)| !matches!(location, Location::Own { .. }))
    }

    fn find(&self, name: &str, files: &mut Files) -> Option<Location> {
        // A map has no business outside its game's folder.
        let stays_inside = !name.contains(':') && name.split('/').all(|step| step != "..");
        let loose = stays_inside.then(|| files.locate(&self.folder, name, Search::Typed)).flatten();
        self.packed.get(name).cloned().max(loose.map(Location::Loose))
    }

    pub fn place(&self, file: &Location) -> Place {
        match *file {
            Location::Loose(ref path) => Place::whole(path),
            Location::Packed { archive, entry } | Location::Own { archive, entry } => {
                self.archives[archive].place(entry)
            }
        }
    }

    pub fn read(&mut self, file: &Location, files: &mut Files) -> Result<Vec<u8>, Error> {
        self.read_all(&[file], files)?.remove(0)
    }

    /// The contents of each file, unpacked on all cores once all are known to be within the limits.
    pub fn read_all(
        &mut self,
        wanted: &[&Location],
        files: &mut Files,
    ) -> Result<Vec<Result<Vec<u8>, Error>>, Error> {
        enum Job {
            Done(Result<Vec<u8>, Error>),
            Unpack(usize, usize),
        }
        let mut jobs = Vec::new();
        for &file in wanted {
            jobs.push(match *file {
                Location::Loose(ref path) => Job::Done(files.read(path)),
                Location::Packed { archive, entry } | Location::Own { archive, entry } => {
                    self.unpacked += self.archives[archive].size(entry)?;
                    let what = "bytes unpacked for one map";
                    self.place(file).within(self.unpacked, limits::UNPACKED_BYTES, what)?;
                    Job::Unpack(archive, entry)
                }
            });
        }
        let run = |job| match job {
            Job::Done(bytes) => bytes,
            Job::Unpack(archive, entry) => self.archives[archive].unpack(entry),
        };
        Ok(jobs.into_par_iter().with_max_len(1).map(run).collect())
    }
}
