//! A libFuzzer target for the readers of files. .ci/fuzz runs it.
//!
//! An input's first byte says which of the [`KINDS`] the rest of it is.

#![no_main]

#[expect(dead_code, reason = "the tests of scenes use the rest")]
#[path = "../../scene/map_writer.rs"]
mod map_writer;
#[expect(dead_code, reason = "the tests of scenes use the rest")]
#[path = "../../scene/ply_writer.rs"]
mod ply_writer;
#[expect(dead_code, reason = "the tests of scenes use the rest")]
#[path = "../../scene/samples.rs"]
mod samples;

use std::path::Path;
use std::sync::LazyLock;

use inkstage::render::Set;
use inkstage::scene::Scene;
use inkstage::style::Choices;
use libfuzzer_sys::Corpus;
use map_writer::{SCRIPT, archive, court, court_files};
use ply_writer::{FORMATS, RICH, ply};
use samples::{MTL, OBJ, SQUARE, binary_stl, borrowed, files_in, quarters_png, text_stl};

struct Kind {
    name: &'static str,
    /// Valid inputs to start from.
    seeds: fn() -> Vec<Vec<u8>>,
    load: fn(&[u8]),
}

/// A new kind goes at the end, so that stored inputs keep their meaning.
const KINDS: [Kind; 6] = [
    Kind { name: "map", seeds: || vec![COURT[0].1.clone()], load: load_map },
    Kind {
        name: "shaders",
        seeds: || vec![COURT[1].1.clone()],
        load: |bytes| drop(court_with(1, bytes)),
    },
    Kind {
        name: "archive",
        seeds: || vec![archive(&COURT[..2])],
        load: |bytes| load(&[("a.pk3", bytes)]),
    },
    Kind { name: "model", seeds: models, load: load_model },
    Kind {
        name: "image",
        seeds: || [stored("textures", "tif"), stored("textures", "dds")].concat(),
        load: |bytes| {
            load(&[("a.obj", SQUARE.as_bytes()), ("a.mtl", b"newmtl m\nmap_Kd t\n"), ("t", bytes)]);
        },
    },
    Kind {
        name: "materials",
        seeds: || vec![MTL.into()],
        load: |bytes| load(&[("a.obj", OBJ.as_bytes()), ("a.mtl", bytes), ("carré.png", &PNG)]),
    },
];

/// One in so many of the maps that load is then prepared for drawing, which is far slower.
const PREPARED: usize = 64;

static PNG: LazyLock<Vec<u8>> = LazyLock::new(quarters_png);

/// Inputs are tried far faster with few images, and with no clouds to paint.
static COURT: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(|| {
    let mut files = court_files();
    files.retain(|(name, _)| !name.ends_with(".png") || name.contains("grate"));
    files[1].1 = SCRIPT.replace("{ map textures/court/clouds.tga }", "").into();
    // Lightmaps would be nearly all of the map, and any bytes are a valid one.
    let mut map = court();
    map.lumps[14].clear();
    files[0].1 = map.bytes();
    files
});

/// Whether each kind is to be tried: all are, unless some are named.
static CHOSEN: LazyLock<Vec<bool>> = LazyLock::new(|| {
    let names = std::env::var("INKSTAGE_FUZZ_KINDS").unwrap_or_default();
    let names = Vec::from_iter(names.split_whitespace());
    for name in &names {
        assert!(KINDS.iter().any(|kind| kind.name == *name), "there is no kind `{name}`");
    }
    KINDS.iter().map(|kind| names.is_empty() || names.contains(&kind.name)).collect()
});

fn load(files: &[(&str, &[u8])]) {
    drop(Scene::from_files(files[0].0, files));
}

/// The tests' map, with other bytes for one of its files.
fn court_with(file: usize, bytes: &[u8]) -> Option<Scene> {
    let mut files = borrowed(&COURT);
    files[file].1 = bytes;
    Scene::from_files(files[0].0, &files).ok()
}

fn load_map(bytes: &[u8]) {
    let sum: usize = bytes.iter().copied().map(usize::from).sum();
    if let (Some(scene), 0) = (court_with(0, bytes), sum % PREPARED) {
        Set::baked(scene, |_| ()).trace_textures(&Choices::default(), |_| ()).unwrap();
    }
}

/// Any model is known by its content. The name lets in a binary STL whose count is wrong.
fn load_model(bytes: &[u8]) {
    load(&[("a.stl", bytes), ("t.png", &PNG)]);
}

fn models() -> Vec<Vec<u8>> {
    let mut models = vec![OBJ.into(), text_stl().into(), binary_stl(b"COLOR=", 0x1f)];
    models.extend(FORMATS.map(|format| ply(format, RICH)));
    models.extend(stored("compressed", "glb"));
    models
}

/// The files with this extension in a folder of tests/scene, if it is there.
fn stored(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scene").join(folder);
    files_in(&folder, extension).into_iter().map(|(_, bytes)| bytes).collect()
}

/// Puts the seeds of each kind in the folder that is the last argument.
fn write_seeds() {
    let folder = std::env::args().next_back().unwrap();
    for (first_byte, kind) in (0..).zip(&KINDS) {
        for (number, bytes) in (kind.seeds)().into_iter().enumerate() {
            let path = format!("{folder}/seed-{}-{number}", kind.name);
            // It is no folder when one input is being tried again.
            std::fs::write(path, [vec![first_byte], bytes].concat()).ok();
        }
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| -> Corpus {
    match input {
        [kind, bytes @ ..] if CHOSEN.get(usize::from(*kind)) == Some(&true) => {
            (KINDS[usize::from(*kind)].load)(bytes);
            Corpus::Keep
        }
        _ => Corpus::Reject,
    }
});
