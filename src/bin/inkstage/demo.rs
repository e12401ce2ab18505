//! The demo level, which is built into the program and read as a user's level is.

use include_dir::{Dir, include_dir};
use inkstage::scene::{Error, Scene};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/chapel");
const LEVEL: &str = "chapel.toml";

/// Each file's name and contents.
pub fn files() -> Vec<(&'static str, &'static [u8])> {
    FILES.files().filter_map(|file| Some((file.path().to_str()?, file.contents()))).collect()
}

pub fn scene() -> Result<Scene, Error> {
    Scene::from_files(LEVEL, &files())
}
