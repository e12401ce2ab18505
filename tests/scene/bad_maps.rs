//! Maps and archives that are cut off, that lie, or that ask for too much.

use crate::inspect::assert_refused;
use crate::map_writer::{ENTITIES, FACES, INDICES, Map, VERTICES, archive, court, court_files};

#[track_caller]
fn refused(map: &[u8], cause: &str) {
    assert_refused(&[("a.bsp", map)], &["a.bsp", cause]);
}

#[test]
fn a_map_that_is_cut_off_anywhere_is_refused() {
    let bytes = court().bytes();
    for length in (8..bytes.len()).step_by(997).chain([5, 143, bytes.len() - 1]) {
        refused(&bytes[..length], "cut off");
    }
}

#[test]
fn another_games_map_is_named() {
    for (head, game) in [
        (b"IBSP\x26\0\0\0", "Quake II"),
        (b"IBSP\x2f\0\0\0", "IBSP 47"),
        (b"IBSP\x63\0\0\0", "version 99"),
        (b"VBSP\x14\0\0\0", "Source"),
        (b"\x1e\0\0\0\0\0\0\0", "Half-Life"),
    ] {
        refused(&[head, &court().bytes()[8..]].concat(), game);
    }
}

#[test]
fn a_map_that_lies_is_refused_with_the_record_at_fault() {
    // A face has 26 words, and the patch is face 11.
    for (lump, word, value, cause) in [
        (FACES, 0, 99, "face 0 names a shader"),
        (FACES, 2, 7, "unknown type 7"),
        (FACES, 3, -1, "face 0 names vertices"),
        (FACES, 4, i32::MAX, "face 0 names vertices"),
        (FACES, 6, i32::MAX, "face 0 names indices"),
        (FACES, 6, 4, "whole triangles"),
        (FACES, 7, 2, "lightmap 2 of its 2"),
        (FACES, 11 * 26 + 24, 65_537, "face 11 is no patch"),
        (INDICES, 1, 4, "face 0 names a vertex"),
        (VERTICES, 11, f32::NAN.to_bits() as i32, "in vertex 1"),
    ] {
        refused(&court().with_word(lump, word, value).bytes(), cause);
    }
    let mut map = court();
    map.entity(&[("classname", "func_door"), ("model", "*3")]);
    refused(&map.bytes(), "no model 3");
    let mut map = court();
    map.lumps[ENTITIES].truncate(40);
    refused(&map.bytes(), "line 5 of its entities");
}

#[test]
fn a_small_map_cannot_multiply_itself_past_the_limits() {
    let mut map = Map::default();
    let shader = map.shader("wall", 0);
    for _ in 0..2 {
        (0..2000).for_each(|x| map.rectangle(shader, -1, [[x, 0, 0], [0, 1, 0], [0, 0, 1]]));
        map.end_model();
    }
    (0..2000).for_each(|_| map.entity(&[("classname", "func_static"), ("model", "*1")]));
    refused(&map.bytes(), "faces in a map");
}

/// The court's archive, whose directory says that its map unpacks to this size.
fn claiming(size: u32) -> Vec<u8> {
    let mut bytes = archive(&court_files());
    let entry = bytes.windows(4).position(|word| word == b"PK\x01\x02").unwrap();
    bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
    bytes
}

#[test]
fn an_archive_that_is_cut_off_or_lies_is_refused() {
    let whole = archive(&court_files());
    let mut flipped = whole.clone();
    flipped[200] ^= 0xff;
    for (bytes, cause) in [
        (whole[..whole.len() / 2].to_vec(), "cut off"),
        (flipped, "damaged"),
        (claiming(100), "damaged"),
        (claiming(100_000_000), "cannot hold"),
        (claiming(4_000_000_000), "bytes in a file of an archive"),
        (archive(&court_files()[1..]), "no map"),
    ] {
        assert_refused(&[("a.pk3", &bytes)], &["a.pk3", cause]);
    }
}
