//! STL, text and binary.

use glam::Vec3;
use inkstage::scene::Up;

use crate::inspect::{assert_refused, load, triangles};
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
fn every_cut_is_refused() {
    let (text, binary) = (text_stl(), binary_stl(b"solid", 0));
    let cuts = (1..text.rfind("endsolid").unwrap()).map(|length| &text.as_bytes()[..length]);
    for bytes in cuts.chain((1..binary.len()).map(|length| &binary[..length])) {
        assert_refused(&[("a.stl", bytes)], &["a.stl", "cut off"]);
    }
}

#[test]
fn fault_in_text_names_its_line() {
    let text = text_stl().replacen("vertex 0e0", "vertex zero", 1);
    assert_refused(&[("a.stl", text.as_bytes())], &["a.stl:4: ", "`zero`"]);
}
