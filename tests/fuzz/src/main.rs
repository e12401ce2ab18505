//! A libFuzzer target for the readers of maps, shader scripts and archives. .ci/fuzz runs it.
//!
//! An input's first byte says which file of the tests' map the rest of it is.

#![no_main]

#[expect(dead_code, reason = "the tests of scenes use the rest")]
#[path = "../../scene/map_writer.rs"]
mod map_writer;

use std::sync::LazyLock;

use inkstage::render::Set;
use inkstage::scene::Scene;
use inkstage::style::Choices;
use map_writer::{SCRIPT, archive, court, court_files};

const MAP: u8 = 0;
const SHADERS: u8 = 1;
const ARCHIVE: u8 = 2;
/// One in so many of the maps that load is then prepared for drawing, which is far slower.
const PREPARED: usize = 64;

/// Inputs are tried far faster with few images, and with no clouds to paint.
static FILES: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(|| {
    let mut files = court_files();
    files.retain(|(name, _)| !name.ends_with(".png") || name.contains("grate"));
    files[1].1 = SCRIPT.replace("{ map textures/court/clouds.tga }", "").into();
    // Lightmaps would be nearly all of the map, and any bytes are a valid one.
    let mut map = court();
    map.lumps[14].clear();
    files[0].1 = map.bytes();
    files
});

/// Puts a valid input of each kind in the folder that is the last argument.
fn write_seeds() {
    let folder = std::env::args().next_back().unwrap();
    let seeds =
        [(MAP, FILES[0].1.clone()), (SHADERS, FILES[1].1.clone()), (ARCHIVE, archive(&FILES[..2]))];
    for (kind, bytes) in seeds {
        // It is no folder when one input is being tried again.
        std::fs::write(format!("{folder}/seed-{kind}"), [&[kind], &bytes[..]].concat()).ok();
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| {
    let Some((&kind, bytes)) = input.split_first() else { return };
    let mut files = Vec::from_iter(FILES.iter().map(|(name, bytes)| (*name, &bytes[..])));
    match kind {
        MAP => files[0].1 = bytes,
        SHADERS => files[1].1 = bytes,
        ARCHIVE => files = vec![("a.pk3", bytes)],
        _ => return,
    }
    let sum: usize = bytes.iter().copied().map(usize::from).sum();
    if let (Ok(scene), MAP, 0) = (Scene::from_files(files[0].0, &files), kind, sum % PREPARED) {
        Set::baked(scene, |_| ()).trace_textures(&Choices::default(), |_| ()).unwrap();
    }
});
