//! Finding the file that another file names, though the name was written on another machine.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use path_clean::clean;
use unicode_normalization::UnicodeNormalization;

use super::Files;

/// How far to look.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    /// For a path that a person typed: only the slashes and the case may differ.
    Typed,
    /// For a path that an exporter wrote: also ever shorter tails of it, and other code pages.
    Exported,
    /// The same, and then the usual texture folders and the other image formats.
    Texture,
}

/// Deeper than any real path; it bounds the search, which tries every tail.
const DEPTH: usize = 32;

impl Files<'_> {
    /// The ordinary local file that `name` means in the file `from`. A miss is recorded.
    pub fn find(&mut self, from: &Path, name: &str, search: Search) -> Option<PathBuf> {
        let found = self.probe(from, name, search);
        if found.is_none() {
            let written = name.replace('\\', "/");
            if !is_remote(&written) {
                self.touched.insert(from.with_file_name("").join(written));
            }
        }
        found
    }

    /// The same as [`find`](Self::find) for a guess, whose miss means nothing.
    pub fn probe(&mut self, from: &Path, name: &str, search: Search) -> Option<PathBuf> {
        let folder = from.parent().unwrap_or(Path::new(""));
        let name = unquoted(name);
        self.locate(folder, name, search).or_else(|| {
            let names = if search == Search::Typed { Vec::new() } else { other_readings(name) };
            names.iter().find_map(|name| self.locate(folder, name, search))
        })
    }

    /// The local folder that `name`, which a person typed, means in the file `from`.
    pub fn find_folder(&mut self, from: &Path, name: &str) -> Option<PathBuf> {
        let name = name.replace('\\', "/");
        let path = from.with_file_name("").join(&name);
        (!name.is_empty() && !is_remote(&name) && self.is_folder(&path)).then_some(path)
    }

    /// The file that `name` means in `folder`, with no other reading of the name.
    pub fn locate(&mut self, folder: &Path, name: &str, search: Search) -> Option<PathBuf> {
        let name = name.replace('\\', "/");
        for name in [name.clone(), name.nfd().collect()] {
            if !is_remote(&name) && self.is_file(&folder.join(&name)) {
                return Some(folder.join(&name).components().collect());
            }
        }
        let steps: Vec<&str> = name.split('/').filter(|step| !matches!(*step, "" | ".")).collect();
        if search == Search::Typed {
            let relative = !name.starts_with('/');
            return relative.then(|| self.in_any_case(folder, &steps)).flatten();
        }
        let (&file, folders) = steps[steps.len().saturating_sub(DEPTH)..].split_last()?;
        let mut places: Vec<&[&str]> = (0..=folders.len()).map(|skip| &folders[skip..]).collect();
        let mut names = vec![file.to_owned()];
        if search == Search::Texture {
            places.extend([
                &["textures"][..],
                &["tex"],
                &["maps"],
                &["images"],
                &["..", "textures"],
            ]);
            let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
            names.extend(
                ["png", "jpg", "jpeg", "tga", "bmp", "webp", "tif", "tiff", "dds"]
                    .map(|e| format!("{stem}.{e}")),
            );
        }
        names.iter().find_map(|name| {
            places
                .iter()
                .find_map(|place| self.in_any_case(folder, &[place, &[&**name][..]].concat()))
        })
    }

    fn in_any_case(&mut self, folder: &Path, steps: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_path_buf();
        for &step in steps {
            // Only listed names are joined, so a step such as `C:` cannot replace the path.
            let name = match step {
                ".." => step.into(),
                _ => {
                    let listing = self.listing(&path);
                    listing.get(step).or_else(|| listing.get(&folded(step)))?.clone()
                }
            };
            path.push(name);
        }
        self.is_file(&path).then_some(path)
    }

    /// The names in a folder, each under its own spelling and [`folded`].
    fn listing(&mut self, folder: &Path) -> &BTreeMap<String, OsString> {
        self.listings.entry(folder.into()).or_insert_with(|| {
            let mut names: Vec<OsString> = match &self.memory {
                Some(memory) => {
                    let folder =
                        Some(clean(folder)).filter(|it| it != Path::new(".")).unwrap_or_default();
                    let inside = memory.keys().filter_map(|path| path.strip_prefix(&folder).ok());
                    inside.filter_map(|path| path.iter().next()).map(OsString::from).collect()
                }
                None => {
                    let entries = std::fs::read_dir(Path::new(".").join(folder));
                    entries.into_iter().flatten().flatten().map(|entry| entry.file_name()).collect()
                }
            };
            names.sort();
            let text = |name: &OsString| super::lines::decode(name.as_encoded_bytes()).into_owned();
            let lower = names.iter().map(|name| (folded(&text(name)), name.clone()));
            lower.chain(names.iter().map(|name| (text(name), name.clone()))).collect()
        })
    }

    /// The paths of the files and folders in a folder, in order. Anything else has none.
    pub fn children(&mut self, folder: &Path) -> Vec<PathBuf> {
        let names = BTreeSet::from_iter(self.listing(folder).values());
        names.into_iter().map(|name| folder.join(name)).collect()
    }

    /// A path on disk with its links and its `..` followed.
    pub fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.memory.is_none().then(|| Path::new(".").join(path).canonicalize().ok()).flatten()
    }

    pub fn is_folder(&mut self, path: &Path) -> bool {
        match self.memory {
            Some(_) => !self.listing(path).is_empty(),
            None => path.is_dir(),
        }
    }

    pub fn is_file(&self, path: &Path) -> bool {
        match &self.memory {
            Some(memory) => memory.contains_key(&clean(path)),
            None => path.is_file(),
        }
    }
}

/// A name as Windows and macOS compare it: in any case, and with accents joined or apart.
fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// Whether a name is a URL or a Windows share, where merely asking for it goes on the network.
fn is_remote(name: &str) -> bool {
    name.starts_with("//") || name.starts_with("/??/") || name.contains("://")
}

fn unquoted(name: &str) -> &str {
    let inside = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(name)
}

/// What else `name` may be. Text that is not UTF-8 was read as Windows-1252, which loses no byte,
/// so it can be read again in other code pages; a file of that name shows which was meant.
fn other_readings(name: &str) -> Vec<String> {
    let mut readings = Vec::new();
    if let (bytes, _, false) = WINDOWS_1252.encode(name)
        && !name.is_ascii()
    {
        for page in [WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK, BIG5, EUC_KR] {
            let text = page.decode_without_bom_handling_and_without_replacement(&bytes);
            readings.extend(text.map(String::from));
        }
    }
    if name.contains('%') {
        readings.push(percent_encoding::percent_decode_str(name).decode_utf8_lossy().into());
    }
    readings
}
