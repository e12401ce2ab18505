//! Valid files, cut and damaged at random. Each must load soundly or be refused in one line.

use std::path::PathBuf;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::glb::Glb;
use crate::images::textures;
use crate::inspect::try_load;
use crate::map_writer::{archive, court, court_files};
use crate::ply_writer::{FORMATS, RICH, ply};
use crate::samples::{SQUARE, binary_stl, borrowed, level_files, quarters_png, text_stl};

const WORDS: &[&str] = &[
    "",
    "0",
    "-1",
    "1e18",
    "1e-40",
    "1e999",
    "nan",
    "4294967296",
    "/",
    "\\",
    "\\\n",
    "#",
    "\"",
    "[",
    "]",
    "\r",
    "\n",
    "\0",
    "\u{feff}",
    "\u{a0}",
    "\u{2003}",
    "-s",
    "f",
    "..",
    "é",
    "+",
    "1e",
];

static COURT: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(court_files);
static TEXTURES: LazyLock<Vec<(PathBuf, Vec<u8>)>> =
    LazyLock::new(|| [textures("tif"), textures("dds")].concat());
static PACKED_COURT: LazyLock<Vec<u8>> = LazyLock::new(|| archive(&COURT));

#[derive(Clone, Debug)]
enum Edit {
    Cut,
    Byte(u8),
    Insert(&'static str),
    /// Replaces a run of letters and digits.
    Word(&'static str),
    Remove(usize),
    Copy(Index, usize),
}

fn edits() -> impl Strategy<Value = Vec<(Index, Edit)>> {
    let edit = prop_oneof![
        1 => Just(Edit::Cut),
        3 => any::<u8>().prop_map(Edit::Byte),
        2 => select(WORDS).prop_map(Edit::Insert),
        4 => select(WORDS).prop_map(Edit::Word),
        1 => (1..40_usize).prop_map(Edit::Remove),
        1 => (any::<Index>(), 1..60_usize).prop_map(|(from, length)| Edit::Copy(from, length)),
    ];
    prop::collection::vec((any::<Index>(), edit), 1..4)
}

fn damaged(mut bytes: Vec<u8>, edits: &[(Index, Edit)]) -> Vec<u8> {
    for (at, edit) in edits {
        let (at, end) = (at.index(bytes.len() + 1), bytes.len());
        let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric();
        let (span, new) = match *edit {
            Edit::Cut => (at..end, vec![]),
            Edit::Byte(byte) => (at..end.min(at + 1), vec![byte]),
            Edit::Insert(word) => (at..at, word.into()),
            Edit::Word(word) => {
                let start = at - bytes[..at].iter().rev().take_while(is_letter).count();
                (start..at + bytes[at..].iter().take_while(is_letter).count(), word.into())
            }
            Edit::Remove(length) => (at..end.min(at + length), vec![]),
            Edit::Copy(from, length) => {
                (at..at, bytes[from.index(end + 1)..].iter().take(length).copied().collect())
            }
        };
        bytes.splice(span, new);
    }
    bytes
}

fn check(files: &[(&str, &[u8])]) {
    if let Err(error) = try_load(files) {
        let message = error.to_string();
        assert!(files.iter().any(|(name, _)| message.contains(name)), "{message:?}");
        assert!(!message.contains(char::is_control), "{message:?}");
    }
}

fn check_level(damage: usize, edits: &[(Index, Edit)]) {
    let mut files = level_files();
    files[damage].1 = damaged(files[damage].1.clone(), edits);
    check(&borrowed(&files));
}

/// Blender's export, which has a skin, textures, a light and a camera.
fn still_life() -> Glb {
    let glb = ::gltf::Glb::from_slice(include_bytes!("blender/still-life.glb")).unwrap();
    Glb { json: serde_json::from_slice(&glb.json).unwrap(), buffer: glb.bin.unwrap().into() }
}

fn numbers(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Number(_) => vec![value],
        Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        Value::Object(items) => items.values_mut().flat_map(numbers).collect(),
        _ => Vec::new(),
    }
}

fn number() -> impl Strategy<Value = Value> {
    let codes = (5120..5127).prop_map(Value::from);
    let extremes =
        [json!(-1), json!(u32::MAX), json!(u64::MAX), json!(3e38), json!(1e300), json!(1e-44)];
    prop_oneof![3 => (0..12).prop_map(Value::from), 1 => codes, 2 => select(extremes.to_vec())]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_level_loads_or_is_refused(edits in edits()) {
        check_level(0, &edits);
    }

    #[test]
    fn damaged_obj_loads_or_is_refused(edits in edits()) {
        check_level(1, &edits);
    }

    #[test]
    fn damaged_mtl_loads_or_is_refused(edits in edits()) {
        check_level(2, &edits);
    }

    #[test]
    fn damaged_image_loads_or_is_refused(edits in edits()) {
        check_level(3, &edits);
    }

    #[test]
    fn damaged_stl_loads_or_is_refused(edits in edits()) {
        check(&[("a.stl", &damaged(text_stl().into(), &edits))]);
        check(&[("a.stl", &damaged(binary_stl(b"solid", 0x801f), &edits))]);
    }

    #[test]
    fn damaged_ply_loads_or_is_refused(edits in edits()) {
        for format in FORMATS {
            check(&[("a.ply", &damaged(ply(format, RICH), &edits)), ("t.png", &quarters_png())]);
        }
    }

    #[test]
    fn damaged_tiff_or_dds_loads_or_is_refused(first in 0..4_usize, edits in edits()) {
        for (_, bytes) in TEXTURES.iter().skip(first).step_by(4) {
            let (mtl, image) = (b"newmtl m\nmap_Kd t\n", damaged(bytes.clone(), &edits));
            check(&[("a.obj", SQUARE.as_bytes()), ("a.mtl", mtl), ("t", &image)]);
        }
    }

    #[test]
    fn damaged_map_loads_or_is_refused(lump in select(&[0, 1, 7, 10, 11, 13][..]), edits in edits()) {
        // Lightmaps are most of the file, so each of the other lumps is damaged by itself.
        let (mut map, mut files) = (court(), COURT.clone());
        let length = map.lumps[lump].len();
        map.lumps[lump] = damaged(map.lumps[lump].clone(), &edits);
        map.lumps[lump].resize(length, 0);
        files[0].1 = map.bytes();
        check(&borrowed(&files));
    }

    #[test]
    fn damaged_script_loads_or_is_refused(edits in edits()) {
        let mut files = COURT.clone();
        files[1].1 = damaged(files[1].1.clone(), &edits);
        check(&borrowed(&files));
    }

    #[test]
    fn damaged_archive_loads_or_is_refused(edits in edits()) {
        check(&[("a.pk3", &damaged(PACKED_COURT.clone(), &edits))]);
    }

    #[test]
    fn damaged_glb_loads_or_is_refused(edits in edits()) {
        check(&[("a.glb", &damaged(Glb::textured().bytes(), &edits))]);
        let mut glb = still_life();
        glb.buffer = damaged(glb.buffer, &edits);
        glb.buffer.extend([0; 128]);
        check(&[("a.glb", &glb.bytes())]);
    }

    #[test]
    fn glb_with_wrong_numbers_loads_or_is_refused(
        changes in prop::collection::vec((any::<Index>(), number()), 1..4),
    ) {
        let mut glb = still_life();
        let mut numbers = numbers(&mut glb.json);
        for (at, number) in changes {
            **at.get_mut(&mut numbers) = number;
        }
        check(&[("a.glb", &glb.bytes())]);
    }
}
