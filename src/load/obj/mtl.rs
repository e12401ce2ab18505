//! MTL material libraries.
//!
//! tobj is not used here: it would only hand back, as text, the statements that need the work.
//! Images are read only for the materials that faces use.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::maps::{MadeImages, uncommented};
use super::material::{MappedMaterial, MtlEntry};
use super::resample::UvBounds;
use super::tidy::{Notes, UsedMaterial};
use crate::load::file::{Files, Search};
use crate::load::flaws::Tally;
use crate::scene::error::quoted;
use crate::scene::{Error, Material, Place, limits};

/// The materials that the OBJ file `obj` uses, in the order of its notes.
pub(super) fn materials(
    obj: &Path,
    files: &mut Files,
    notes: &Notes,
    uv_bounds: &[UvBounds],
) -> Result<Vec<MappedMaterial>, Error> {
    let (mut paths, mut starts, mut complete) = (Vec::new(), Vec::new(), true);
    for (line, place) in &notes.libraries {
        starts.push(paths.len());
        complete &= find_libraries(files, line, place, &mut paths);
    }
    if notes.libraries.is_empty() && notes.materials.iter().any(|used| !used.name.is_empty()) {
        paths.extend(namesake(files, obj));
    }
    let mut libraries = Libraries::default();
    for (number, path) in paths.iter().enumerate() {
        match libraries.read(number, path, files) {
            Ok(()) => {}
            Err(error @ Error::Limit { .. }) => return Err(error),
            Err(error) => {
                let (place, cause) = error.into_parts();
                files.warn(place, format!("{cause}; drawing without the rest of this library"));
                complete = false;
            }
        }
    }
    let (undefined, mut entries, mut missing) = (MtlEntry::default(), Vec::new(), Tally::default());
    for UsedMaterial { name, place, library } in &notes.materials {
        // These are Blender's words for no material.
        let unnamed = matches!(&**name, "" | "(null)" | "None");
        let found = libraries.get(name, starts.get(*library).copied().unwrap_or(0));
        if found.is_none() && complete && !unnamed {
            let cause = || format!("the material {} is not defined", quoted(name));
            missing.note(|| place.clone().invalid(cause()));
        }
        entries.push(found.unwrap_or(&undefined));
    }
    missing.warn(files, "using white for", "material");

    let maps = entries.iter().flat_map(|entry| entry.maps()).flatten();
    let wanted: Vec<_> = maps.map(|map| (&map.place, map.file_name(files))).collect();
    let mut images = files.textures(&wanted)?.into_iter();
    let (mut made, mut materials) = (MadeImages::default(), Vec::new());
    for ((entry, used), &bounds) in entries.iter().zip(&notes.materials).zip(uv_bounds) {
        let maps = entry.maps().map(|map| Some((map?, images.next()??)));
        let name = if used.name.is_empty() { Material::UNNAMED } else { &used.name };
        materials.push(entry.build(name, made.textures(maps, bounds, files)?, &mut made));
    }
    reveal(&mut materials, &entries, &mut made, files);
    Ok(materials)
}

/// Warns of materials with `d 0`. If all have it, their exporter meant no transparency by it.
fn reveal(
    materials: &mut [MappedMaterial],
    entries: &[&MtlEntry],
    made: &mut MadeImages,
    files: &mut Files,
) {
    let mut invisible = Tally::default();
    for (MappedMaterial { material, .. }, entry) in materials.iter().zip(entries) {
        if let (0.0, Some(place)) = (material.opacity, &entry.dissolve_place) {
            let cause = || format!("`d 0` makes the material {} invisible", quoted(&material.name));
            invisible.note(|| place.clone().invalid(cause()));
        }
    }
    if invisible.count() < materials.len() as u64 {
        return invisible.warn(files, "nothing shows of", "material");
    }
    invisible.warn(files, "nothing would be seen, so ignoring it in", "material");
    materials.iter_mut().for_each(|mapped| mapped.make_opaque(made));
}

/// The library with the OBJ file's own name, which is right when both have been renamed.
fn namesake(files: &mut Files, obj: &Path) -> Option<PathBuf> {
    files.probe(obj, obj.with_extension("mtl").file_name()?.to_str()?, Search::Typed)
}

/// Adds the files of one `mtllib` to `paths`, and says if all were found. Spaces may part names
/// or be part of them, so a name runs to the first `.mtl`.
fn find_libraries(files: &mut Files, line: &str, place: &Place, paths: &mut Vec<PathBuf>) -> bool {
    let mut names = Vec::new();
    let mut rest = line;
    if files.probe(&place.file, line, Search::Typed).is_none() {
        let lower = line.to_ascii_lowercase();
        for (at, _) in lower.match_indices(".mtl") {
            let tail = line[at + 4..].trim_start_matches(['"', '\'']);
            if tail.starts_with([' ', '\t']) {
                names.push(&rest[..rest.len() - tail.len()]);
                rest = tail.trim_ascii_start();
            }
        }
    }
    if names.is_empty() || !rest.starts_with('#') {
        names.push(rest);
    }
    let (mut complete, alone) = (true, names.len() == 1);
    for name in names.into_iter().filter(|name| !name.is_empty()) {
        let mut path = files.find(&place.file, name, Search::Exported);
        if path.is_none() {
            complete = false;
            path = alone.then(|| namesake(files, &place.file)).flatten();
            let outcome = match path.as_ref().and_then(|path| path.file_name()) {
                Some(other) => format!("using {}", quoted(&other.to_string_lossy())),
                None => "drawing its materials white".into(),
            };
            let message = format!("the material library {} is missing; {outcome}", quoted(name));
            files.warn(place.clone(), message);
        }
        paths.extend(path.filter(|path| !paths.contains(path)));
    }
    complete
}

#[derive(Default)]
struct Libraries {
    entries: Vec<MtlEntry>,
    exact: Definitions,
    loose: Definitions,
}

/// For each name, the libraries that define it, in order, with the number of the entry in each.
#[derive(Default)]
struct Definitions(FxHashMap<String, Vec<(usize, usize)>>);

impl Definitions {
    /// Within one library, a later definition replaces an earlier one.
    fn add(&mut self, name: String, library: usize, entry: usize) {
        let all = self.0.entry(name).or_default();
        all.pop_if(|&mut (last, _)| last == library);
        all.push((library, entry));
    }

    /// The first definition from the library `start` on, or else the first of all.
    fn get(&self, name: &str, start: usize) -> Option<usize> {
        let all = self.0.get(name)?;
        let found = all.iter().find(|&&(library, _)| library >= start).or(all.first());
        found.map(|&(_, entry)| entry)
    }
}

/// A name without what exporters are careless about: case, quotes and the kind of space.
fn loose(name: &str) -> String {
    let words = name.split([' ', '\t', '_', '"']).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Libraries {
    fn get(&self, name: &str, start: usize) -> Option<&MtlEntry> {
        let loosely = || self.loose.get(&loose(uncommented(name)), start);
        self.exact.get(name, start).or_else(loosely).map(|index| &self.entries[index])
    }

    fn read(&mut self, number: usize, path: &Path, files: &mut Files) -> Result<(), Error> {
        let mut lines = files.lines(path)?;
        let (first, mut linear, mut faults) = (self.entries.len(), false, Tally::default());
        while let Some(statement) = lines.statement()? {
            match (statement.keyword, self.entries[first..].last_mut()) {
                ("#", None) => linear |= statement.rest.starts_with("Blender"),
                ("newmtl", _) => {
                    let (name, index) = (statement.name(), self.entries.len());
                    statement.within(index as u64 + 1, limits::MATERIALS, "materials")?;
                    self.exact.add(name.into(), number, index);
                    self.loose.add(loose(uncommented(name)), number, index);
                    self.entries.push(MtlEntry::new(linear));
                }
                (_, Some(entry)) => entry.set(&statement).unwrap_or_else(|it| faults.note(|| it)),
                (_, None) => {}
            }
        }
        faults.warn(files, "skipping", "line");
        Ok(())
    }
}
