//! STL, text and binary.

use glam::Vec3;
use inkstage::scene::Up;

use crate::inspect::{assert_refused, assert_warned, load, triangles, try_load};
use crate::samples::{BLUE, RED, binary_stl, text_stl};

#[test]
fn text_and_binary_give_one_solid_standing_on_z() {
    let text = load(&[("a.stl", text_stl().as_bytes())]);
    let volume: f32 = triangles(&text).iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum();
    assert_eq!((volume, text.up), (1.0 / 6.0, Up::Z));
    for header in ["", "solid, though binary"] {
        assert_eq!(load(&[("a.STL", &binary_stl(header.as_bytes(), 0))]).parts, text.parts);
    }
}

#[test]
fn facet_colours_are_read_in_both_conventions() {
    let color = |header: &[u8], spare| {
        let scene = load(&[("a.stl", &binary_stl(header, spare))]);
        scene.parts[0].mesh.colors().map(|colors| colors[0])
    };
    assert_eq!(color(b"", 0), None);
    assert_eq!(color(b"", 0x801f), Some(BLUE.into()));
    assert_eq!(color(b"COLOR=\0\xff\0\xff", 0x001f), Some(RED.into()));
    assert_eq!(color(b"COLOR=\0\xff\0\xff", 0x8000), Some(Vec3::Y));
}

#[test]
fn every_cut_is_a_warning_or_if_no_facet_is_left_an_error() {
    let (text, binary) = (text_stl(), binary_stl(b"solid", 0));
    let cuts = (1..text.rfind("endsolid").unwrap()).map(|length| &text[..length]);
    let cuts = cuts.map(|cut| (cut.as_bytes(), cut.matches("endloop").count()));
    let lengths = 1..binary.len();
    for (bytes, whole) in cuts.chain(lengths.map(|at| (&binary[..at], at.saturating_sub(84) / 50)))
    {
        match try_load(&[("a.stl", bytes)]) {
            Ok(scene) => {
                assert!(scene.warnings[0].message.contains("cut off"));
                // The `end` of `endloop` is enough to end a facet.
                assert_eq!(triangles(&scene).len(), whole + usize::from(bytes.ends_with(b" end")));
            }
            Err(error) => assert!(whole == 0 && error.to_string().contains("cut off"), "{error}"),
        }
    }
}

#[test]
fn facets_that_are_there_are_drawn_whatever_the_count() {
    let expected = load(&[("a.stl", &binary_stl(b"", 0))]).parts;
    for (header, count) in
        [("", 0_u32), ("solid", 1), ("PK\x03\x04", 3), ("", 5), ("solid", 900_000)]
    {
        let mut bytes = binary_stl(header.as_bytes(), 0);
        bytes[80..84].copy_from_slice(&count.to_le_bytes());
        let scene = load(&[("a.stl", &bytes)]);
        assert_eq!(scene.parts, expected);
        assert_warned(&scene, &[&format!("counts {count} triangle"), "the 4 that it holds"]);
    }
}

#[test]
fn bytes_after_the_facets_are_not_drawn() {
    let (stl, mut random) = (binary_stl(b"", 0), fastrand::Rng::with_seed(1));
    let noise = Vec::from_iter((0..5000).map(|_| random.u8(..)));
    let tails =
        [(vec![0; 300], 0), (b"\r\n".into(), 0), (b"1234 ".repeat(40), 1), (noise.clone(), 1)];
    for (tail, warnings) in tails {
        let scene = load(&[("a.stl", &[&stl[..], &tail].concat())]);
        assert_eq!((triangles(&scene).len(), scene.warnings.len()), (4, warnings));
    }
    for count in [0_u32, 7, 5000] {
        let bytes = [&noise[..80], &count.to_le_bytes(), &noise[84..]].concat();
        assert_refused(&[("a.stl", &bytes)], &["is not STL"]);
    }
}

#[test]
fn sloppy_text_gives_the_same_solid() {
    let text = text_stl();
    let expected = load(&[("a.stl", text.as_bytes())]);
    let edits = [
        ("end", "end "),
        (" endloop\n", ""),
        ("endfacet\n", ""),
        (" outer loop\n", ""),
        ("outer loop", "OuterLoop"),
        (" normal 0 0 0", ""),
        ("normal 0 0 0", "normal nan -1.#IND"),
        ("solid part\nfacet", "facet"),
        (" part\nfacet", " vertex loop\0\0\nfacet"),
        ("endfacet\nfacet", "endfacet\nendsolid\nsolid next\nfacet"),
        ("vertex ", "vertex\n"),
        ("e0 ", "e0, "),
        ("\n", " "),
    ];
    for (old, new) in edits {
        assert!(load(&[("a.stl", text.replace(old, new).as_bytes())]) == expected, "{old:?}");
    }
}

#[test]
fn bad_facet_is_left_out_and_its_line_named() {
    let cases = [
        ("vertex zero", ["a.stl:4: ", "`zero`"]),
        ("vertex", ["a.stl:4: ", "needs 3 numbers"]),
        ("vertex nan", ["a.stl:6: ", "finite"]),
    ];
    for (start, words) in cases {
        let scene = load(&[("a.stl", text_stl().replacen("vertex 0e0", start, 1).as_bytes())]);
        assert_eq!(triangles(&scene).len(), 3);
        assert_warned(&scene, &words);
    }
    let mut binary = binary_stl(b"", 0);
    binary[96..100].copy_from_slice(&f32::INFINITY.to_le_bytes());
    let scene = load(&[("a.stl", &binary)]);
    assert_eq!(triangles(&scene).len(), 3);
    assert_warned(&scene, &["finite", "1 triangle"]);
}
