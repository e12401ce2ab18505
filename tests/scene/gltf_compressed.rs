//! Draco and meshopt, against the reference decoders. compressed/README.md describes the files.

use std::path::Path;

use inkstage::scene::Error;
use serde_json::{Value, json};

use crate::glb::{Glb, U16};
use crate::inspect::{assert_warned, try_load};

const FILES: [&str; 6] = [
    "draco-edgebreaker",
    "draco-sequential",
    "draco-valence",
    "meshopt-ext",
    "meshopt-khr",
    "meshopt-wide",
];
const DRACO: &str = "KHR_draco_mesh_compression";
const MESHOPT: &str = "EXT_meshopt_compression";

fn file(name: &str) -> Glb {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scene/compressed");
    Glb::parse(&std::fs::read(folder.join(format!("{name}.glb"))).unwrap())
}

fn decoded(name: &str) -> Glb {
    file(&format!("decoded/{name}"))
}

/// Gives the primitive another Draco stream.
fn set_stream(glb: &mut Glb, stream: &[u8]) {
    glb.primitive()["extensions"][DRACO]["bufferView"] = glb.view(stream).into();
}

/// Draco's form of an integer, LEB128.
fn varint(value: u64) -> Vec<u8> {
    let low = value as u8 & 0x7f;
    if value < 0x80 { vec![low] } else { [vec![low | 0x80], varint(value >> 7)].concat() }
}

#[test]
fn files_match_what_the_reference_decoders_give() {
    for name in FILES {
        let scene = file(name).load();
        assert_eq!(scene.warnings, [], "{name}");
        assert!(scene.parts == decoded(name).load().parts, "{name}");
    }
}

#[test]
fn dracos_own_counts_override_the_accessors() {
    let mut glb = file("draco-edgebreaker");
    for accessor in glb.json["accessors"].as_array_mut().unwrap() {
        accessor["count"] = 9.into();
    }
    let scene = glb.load();
    assert_eq!(scene.warnings, []);
    assert!(scene.parts == decoded("draco-edgebreaker").load().parts);
}

#[test]
fn meshopt_index_sequence_is_read() {
    // A header, each step from the last index in zigzag form shifted left by one, and a tail.
    let packed = [0xd1, 0, 4, 4, 6, 8, 4, 0, 0, 0, 0];
    let mut glb = Glb::square();
    let view = glb.view(&packed);
    let mut packing = glb.json["bufferViews"][view].take();
    (packing["mode"], packing["count"]) = ("INDICES".into(), 6.into());
    for (stride, component) in [(2, U16), (4, 5125)] {
        packing["byteStride"] = stride.into();
        glb.json["bufferViews"][2] = json!({"buffer": 1, "extensions": {MESHOPT: packing}});
        glb.json["accessors"][2]["componentType"] = component.into();
        assert_eq!(glb.load().parts, Glb::square().load().parts);
    }
}

#[test]
fn fallback_stands_in_for_damaged_data() {
    let mut with_draco = Glb::square();
    with_draco.primitive()["extensions"][DRACO]["attributes"] = json!({"POSITION": 0});
    set_stream(&mut with_draco, b"DRACO\x02\x02\x01\x01\0\0");
    let mut with_meshopt = Glb::square();
    with_meshopt.json["bufferViews"][0]["extensions"][MESHOPT] =
        json!({"buffer": 0, "byteLength": 48, "byteStride": 12, "count": 4, "mode": "ATTRIBUTES"});
    for (mut glb, name) in [(with_draco, "Draco"), (with_meshopt, "meshopt")] {
        let scene = glb.load();
        assert_warned(&scene, &[name, "damaged", "uncompressed copy"]);
        assert_eq!(scene.parts, Glb::square().load().parts);
        glb.json["bufferViews"][0]["buffer"] = 1.into();
        glb.assert_refused(&[name, "damaged"]);
    }
}

#[test]
fn lying_count_in_meshopt_is_refused() {
    for (count, cause) in [(999, "damaged"), (3 << 29, "more than it can hold")] {
        let mut glb = file("meshopt-ext");
        for view in glb.json["bufferViews"].as_array_mut().unwrap() {
            view["extensions"][MESHOPT]["count"] = count.into();
        }
        glb.assert_refused(&["meshopt", cause]);
    }
}

#[test]
fn lying_count_in_a_draco_stream_is_refused() {
    let edgebreaker = |triangles: u64, attributes: u8| {
        let counts =
            [varint(triangles / 2), varint(triangles), vec![attributes], varint(triangles)];
        [&b"DRACO\x02\x02\x01\x01\0\0\x02"[..], &counts.concat()].concat()
    };
    let sequential =
        |vertices| [&b"DRACO\x02\x02\x01\0\0\0\x01"[..], &varint(vertices), &[1]].concat();
    let cases = [
        (edgebreaker(1 << 30, 0), "more triangles or vertices than it can hold"),
        (sequential(u64::MAX), "more triangles or vertices than it can hold"),
        (edgebreaker(1 << 20, 255), "past the limit"),
        (edgebreaker(1 << 20, 2), "damaged"),
        (sequential(1 << 20), "no POSITION in its Draco data"),
    ];
    for (header, cause) in cases {
        let mut glb = file("draco-valence");
        set_stream(&mut glb, &[header, vec![0; 4096]].concat());
        glb.assert_refused(&[cause]);
    }
}

#[test]
fn views_of_the_same_bytes_share_one_limit() {
    let mut glb = Glb::square();
    let mut packing = json!({"byteStride": 256, "count": 1 << 18, "mode": "ATTRIBUTES"});
    (packing["buffer"], packing["byteLength"]) = (0.into(), (1 << 16).into());
    glb.view(&[0; 1 << 16]);
    let primitives = (0..17).map(|_| {
        let view = glb.push("bufferViews", json!({"buffer": 1, "extensions": {MESHOPT: packing}}));
        let mut accessor = glb.json["accessors"][0].clone();
        accessor["bufferView"] = view.into();
        json!({"attributes": {"POSITION": glb.push("accessors", accessor)}})
    });
    glb.json["meshes"][0]["primitives"] = primitives.collect::<Value>();
    let result = try_load(&[("a.glb", &glb.bytes())]);
    assert!(matches!(result, Err(Error::Limit { limit: 0x4000_0000, .. })));
}

fn leaves(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().flat_map(leaves).collect(),
        Value::Object(items) => items.values_mut().flat_map(leaves).collect(),
        _ => vec![value],
    }
}

#[test]
fn damaged_files_load_or_are_refused() {
    let mut random = fastrand::Rng::with_seed(7);
    let odd = json!([0, 1, 2, 3, 4, 8, 256, 5121, -1, 0.5, 4e9, 1e19, null, "\n", "COLOR", [], {}]);
    for sound in FILES.map(file) {
        for round in 0..200 {
            let mut glb = sound.clone();
            for _ in 0..random.usize(1..4) {
                if round % 2 == 0 {
                    let at = random.usize(..glb.buffer.len());
                    glb.buffer[at] = random.u8(..);
                } else {
                    let leaf = random.choice(leaves(&mut glb.json)).unwrap();
                    *leaf = random.choice(odd.as_array().unwrap()).unwrap().clone();
                }
            }
            let messages = match try_load(&[("a.glb", &glb.bytes())]) {
                Ok(scene) => scene.warnings.iter().map(ToString::to_string).collect(),
                Err(error) => vec![error.to_string()],
            };
            for message in messages {
                assert!(message.starts_with("a.glb: ") && !message.contains(char::is_control));
            }
        }
    }
}
