//! The files are what the generator writes, and keep within their budget.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::LEVEL;
use crate::{ASSETS, chapel, text_files, texture};

const STALE: &str = "is out of date; run `cargo run --example chapel`";

/// The folder's files, less the hidden ones that file managers leave.
fn files() -> Vec<PathBuf> {
    let entries = fs::read_dir(ASSETS).unwrap().map(Result::unwrap);
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    shown.map(|entry| entry.path()).collect()
}

#[test]
fn text_files_are_current() {
    let (mesh, lamps) = chapel();
    for (name, text) in text_files(&mesh, &lamps) {
        let stored = fs::read_to_string(Path::new(ASSETS).join(name)).unwrap();
        // By lines, since Git may check text out with CRLF.
        assert!(stored.lines().eq(text.lines()), "{name} {STALE}");
    }
}

#[test]
fn images_are_current() {
    for (name, image) in texture::all() {
        // By texels, since the bytes of a PNG vary with the compressor's version.
        assert!(image::open(Path::new(ASSETS).join(&name)).unwrap() == image, "{name} {STALE}");
    }
}

#[test]
fn level_loads_without_warnings_and_uses_every_file() {
    assert!(LEVEL.warnings.is_empty(), "{:?}", LEVEL.warnings);
    let names = |paths: &[PathBuf]| -> BTreeSet<_> {
        paths.iter().map(|path| path.file_name().unwrap().to_owned()).collect()
    };
    assert_eq!(names(&LEVEL.files), names(&files()));
}

#[test]
fn loader_finds_no_face_to_drop() {
    let loaded: usize = LEVEL.parts.iter().map(|part| part.mesh.triangles().len()).sum();
    assert_eq!(loaded, chapel().0.triangle_count());
}

#[test]
fn level_keeps_within_its_budget() {
    let triangles: usize = LEVEL.parts.iter().map(|part| part.mesh.triangles().len()).sum();
    assert!((30_000..=100_000).contains(&triangles), "{triangles} triangles");
    let bytes: u64 = files().iter().map(|path| path.metadata().unwrap().len()).sum();
    assert!(bytes < 6_000_000, "{bytes} bytes");
}

#[test]
fn image_sides_are_powers_of_two_up_to_512() {
    for path in files().iter().filter(|path| path.extension().is_some_and(|end| end == "png")) {
        let sides: [u32; 2] = image::image_dimensions(path).unwrap().into();
        let fit = sides.iter().all(|side| side.is_power_of_two() && *side <= 512);
        assert!(fit, "{} is {sides:?}", path.display());
    }
}
