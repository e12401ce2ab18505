//! The files in assets/chapel/, as the library loads them.

mod assets;
mod fabric;

use std::sync::LazyLock;

use inkstage::scene::Scene;

static LEVEL: LazyLock<Scene> = LazyLock::new(|| {
    Scene::load(format!("{}/chapel.toml", crate::ASSETS)).unwrap_or_else(|error| panic!("{error}"))
});
