//! A flaw in a glTF file costs only the part that has it, and gives one warning.

use base64::Engine;
use glam::Vec3;
use inkstage::scene::{Error, Scene};
use serde_json::{Value, json};

use crate::glb::{Glb, U8};
use crate::inspect::{area, assert_refused, assert_warned, load, triangles, try_load};

/// Asserts that a scene is the plain square, with one warning that has `words`, or with none.
#[track_caller]
fn assert_square(scene: &Scene, words: &[&str]) {
    assert_eq!(scene.parts, Glb::square().load().parts, "{words:?}");
    if words.is_empty() { assert_eq!(scene.warnings, []) } else { assert_warned(scene, words) }
}

/// The square, and a copy twice as large with its own node, mesh, accessors (3 to 5) and views.
fn pair() -> Glb {
    let mut glb = Glb::square();
    let attributes = json!({
        "POSITION": glb.floats("VEC3", &[[0., 0., 1.], [2., 0., 1.], [2., 2., 1.], [0., 2., 1.]]),
        "NORMAL": glb.floats("VEC3", &[[0., 0., 1.]; 4]),
    });
    let indices = glb.accessor("SCALAR", U8, 6, &[0, 1, 2, 0, 2, 3]);
    glb.push("meshes", json!({"primitives": [{"attributes": attributes, "indices": indices}]}));
    glb.push("nodes", json!({"mesh": 1}));
    glb.json["scenes"][0]["nodes"] = json!([0, 1]);
    glb
}

#[test]
fn broken_mesh_is_skipped_and_is_the_cause_if_it_is_alone() {
    let cases = [
        ("/nodes/1/mesh", json!(7), "mesh 7"),
        ("/meshes/1", json!(null), "mesh 1 is not an object"),
        ("/meshes/1/primitives", json!([]), "mesh 1 has no primitives"),
        ("/meshes/1/primitives/0/mode", json!(9), "mode"),
        ("/meshes/1/primitives/0/mode", json!(0), "mesh 1 has points or lines"),
        ("/meshes/1/primitives/0/indices", json!("5"), "`indices`"),
        ("/meshes/1/primitives/0/indices", json!((1_u64 << 32) + 5), "`indices`"),
        ("/meshes/1/primitives/0/indices", json!(3), "accessor 3 holds no indices"),
        ("/meshes/1/primitives/0/attributes", json!({}), "mesh 1 has no positions"),
        ("/accessors/3/bufferView", json!(null), "mesh 1 has no positions"),
        ("/accessors/3/type", json!("VEC2"), "components"),
        ("/accessors/3/componentType", json!(1), "component type"),
        ("/accessors/3/count", json!(1 << 24), "more than its data holds"),
        ("/accessors/3/count", json!(4.5), "`count`"),
        ("/accessors/3/byteOffset", json!(-4), "`byteOffset`"),
        ("/accessors/5/count", json!(2), "unfinished"),
        ("/bufferViews/3/byteOffset", json!(u64::MAX), "past its buffer"),
        ("/bufferViews/3/byteStride", json!(4), "stride"),
        ("/bufferViews/3/buffer", json!(1), "`gone.bin` is missing"),
    ];
    for (pointer, value, cause) in cases {
        let mut glb = pair();
        glb.push("buffers", json!({"uri": "gone.bin"}));
        glb.set(pointer, value);
        assert_square(&glb.load(), &["a.glb", cause]);
        glb.json["scenes"][0]["nodes"] = json!([1]);
        glb.assert_refused(&[cause]);
    }
}

#[test]
fn lesser_flaw_loses_no_more_than_it_must() {
    let cases = [
        ("/accessors/3/count", json!(3), "names vertex 3", 3.0),
        ("/accessors/5/count", json!(5), "unfinished", 3.0),
        ("/accessors/3/count", json!(12), "accessor 3 counts 12", 5.0),
        ("/bufferViews/3/byteLength", json!(12), "accessor 3 counts 4", 5.0),
        ("/bufferViews/5/byteLength", json!(999), "past its buffer", 5.0),
        ("/bufferViews/3/byteLength", json!(null), "no length", 5.0),
        ("/accessors/4/count", json!(3), "NORMAL that is shorter", 5.0),
        ("/meshes/1/primitives/0/attributes/NORMAL", json!(99), "accessor 99", 5.0),
        ("/meshes/1/primitives/0/material", json!(1), "material 1", 5.0),
        ("/meshes/1/primitives/0/material", json!(-1), "`material`", 5.0),
        ("/nodes/1/skin", json!(0), "skin 0", 5.0),
        ("/nodes/1/scale", json!([2, null, 2]), "`scale[1]`", 5.0),
        ("/nodes/1/children", json!([9]), "node 9", 5.0),
        ("/nodes/1/children", json!([1]), "loop", 5.0),
        ("/nodes/1/camera", json!(0), "camera 0", 5.0),
        ("/nodes/1/extensions", json!({"KHR_lights_punctual": {"light": 0}}), "light 0", 5.0),
        ("/nodes/1", json!(7), "node 1", 1.0),
        ("/scenes/0/nodes", json!([0, "x", 1]), "`nodes[1]`", 5.0),
        ("/scenes/0/nodes", json!([0, 9, 1]), "node 9", 5.0),
        ("/scene", json!(3), "default scene, 3", 5.0),
        ("/cameras", json!({}), "`cameras` is not a list", 5.0),
        ("/materials/0", json!(null), "material 0", 5.0),
        ("/asset", json!(null), "asset.version", 5.0),
        ("/asset/minVersion", json!("2.1"), "2.1", 5.0),
    ];
    for (pointer, value, cause, expected) in cases {
        let mut glb = pair();
        glb.set(pointer, value);
        let scene = glb.load();
        assert_warned(&scene, &["a.glb", cause]);
        assert_eq!(area(&scene), expected, "{pointer}");
    }
}

#[test]
fn fault_in_what_is_never_drawn_is_not_mentioned() {
    let cases = [
        ("/animations", json!(7)),
        ("/skins", json!(null)),
        ("/cameras", json!([{"type": 1}])),
        ("/extensions", json!([])),
        ("/asset", json!({"version": 2.0, "generator": 1})),
        ("/accessors/0/min", json!("none")),
        ("/accessors/2/normalized", json!(true)),
        ("/buffers/0/byteLength", json!(1)),
        ("/bufferViews/0/target", json!("vertices")),
        ("/meshes/0/name", json!(1)),
        ("/meshes/0/primitives/0/attributes/TANGENT", json!(99)),
    ];
    for (pointer, value) in cases {
        let mut glb = Glb::square();
        glb.set(pointer, value);
        assert_square(&glb.load(), &[]);
    }
}

#[test]
fn material_keeps_its_sound_properties() {
    let mut glb = Glb::square();
    *glb.material() = json!({
        "doubleSided": null,
        "normalTexture": {},
        "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1], "metallicFactor": "high"},
    });
    let scene = glb.load();
    assert_warned(&scene, &["material 0", "`doubleSided`", "2 more"]);
    assert_eq!(scene.parts[0].material.color, Vec3::X);
}

#[test]
fn camera_and_light_keep_their_sound_properties() {
    let mut glb = Glb::square();
    let extensions = json!({"KHR_lights_punctual": {"light": 0}});
    glb.push("nodes", json!({"camera": 0, "translation": [0, 0, 5], "extensions": extensions}));
    glb.json["scenes"][0]["nodes"] = json!([0, 1]);
    glb.json["cameras"] = json!([{"type": "perspective", "perspective": {"yfov": 0.5}}]);
    let lights = json!([{"type": "point", "color": "white"}]);
    glb.json["extensions"] = json!({"KHR_lights_punctual": {"lights": lights}});
    let scene = glb.load();
    assert_warned(&scene, &["camera 0", "znear", "1 more"]);
    assert_eq!((scene.camera.unwrap().fov, scene.lights.len()), (0.5_f32.to_degrees(), 1));
}

#[test]
fn any_integer_may_be_written_as_a_float() {
    fn floats(value: &Value) -> Value {
        match value {
            Value::Number(number) => number.as_f64().into(),
            Value::Array(items) => items.iter().map(floats).collect(),
            Value::Object(items) => items.iter().map(|(key, it)| (key, floats(it))).collect(),
            other => other.clone(),
        }
    }
    let mut glossy = Glb::textured();
    let diffuse = json!({"diffuseTexture": {"index": 0}});
    *glossy.material() = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": diffuse}});
    for glb in [Glb::parse(include_bytes!("blender/still-life.glb")), glossy] {
        let text = floats(&glb.json).to_string().replace(".0,", "e0,");
        let (found, expected) = (load(&[("a.glb", &glb.bytes_with(text.into()))]), glb.load());
        assert_eq!((found.parts, found.lights), (expected.parts, expected.lights));
        assert_eq!(found.warnings, []);
    }
}

#[test]
fn required_extension_that_keeps_the_shape_is_a_warning() {
    let cases = [
        ("KHR_materials_specular", "drawing without"),
        ("KHR_animation_pointer", "drawing without"),
        ("KHR_xmp_json_ld", "drawing without"),
        ("KHR_texture_basisu", "ktxdecompress"),
        ("EXT_texture_avif", "png --formats"),
    ];
    for (name, words) in cases {
        let mut glb = Glb::square();
        glb.json["extensionsRequired"] = json!([name]);
        assert_square(&glb.load(), &[name, words]);
    }
}

#[test]
fn empty_default_scene_gives_way_to_what_there_is() {
    let mut glb = pair();
    glb.json["scenes"] = json!([{}, {"nodes": []}, {"nodes": [0]}, {"nodes": [1]}]);
    assert_square(&glb.load(), &["default scene, 0", "scene 2"]);
    let mut glb = Glb::square();
    glb.json["scenes"] = json!([{}]);
    assert_square(&glb.load(), &["node in no scene"]);
    glb.json["nodes"] = json!([]);
    assert_square(&glb.load(), &["no node has a mesh"]);
}

#[test]
fn node_with_two_parents_is_drawn_under_each() {
    let mut glb = Glb::square();
    for z in [1, 2] {
        glb.push("nodes", json!({"children": [0], "translation": [0, 0, z]}));
    }
    glb.json["scenes"][0]["nodes"] = json!([1, 2]);
    let scene = glb.load();
    assert_warned(&scene, &["node 0 has more than one parent"]);
    assert_eq!((scene.bounds().min.z, scene.bounds().max.z), (1.0, 2.0));

    glb.json["scenes"][0]["nodes"] = json!([2]);
    assert_eq!(glb.load().bounds().min.z, 2.0);

    let doubling = (1..40).map(|next| json!({"children": [next, next]}));
    glb.json["nodes"] = doubling.chain([json!({"mesh": 0})]).collect();
    assert!(matches!(try_load(&[("a.glb", &glb.bytes())]), Err(Error::Limit { .. })));
}

#[test]
fn joint_that_the_skin_lacks_has_no_pull() {
    let mut glb = Glb::square();
    glb.push("nodes", json!({"translation": [0, 0, 3]}));
    glb.json["nodes"][0]["skin"] = 0.into();
    glb.json["skins"] = json!([{"joints": [1]}]);
    let joints = glb.accessor("VEC4", U8, 4, [[0, 9, 0, 0]; 4].as_flattened());
    glb.primitive()["attributes"]["JOINTS_0"] = joints.into();
    let weights = glb.floats("VEC4", &[[0.5, 0.5, 0.0, 0.0]; 4]);
    glb.primitive()["attributes"]["WEIGHTS_0"] = weights.into();
    let scene = glb.load();
    assert_warned(&scene, &["joint 9"]);
    assert_eq!((scene.bounds().min.z, area(&scene)), (3.0, 1.0));
}

#[test]
fn sparse_indices_may_be_out_of_order() {
    let mut glb = Glb::square();
    let values = glb.floats("VEC3", &[[1.0, 1.0, 7.0], [1.0, 0.0, 6.0], [0.0, 0.0, 5.0]]);
    let indices = json!({"bufferView": glb.view(&[2, 1, 0]), "componentType": U8});
    glb.json["accessors"][0]["sparse"] =
        json!({"count": 3, "indices": indices, "values": {"bufferView": values}});
    assert_eq!(triangles(&glb.load())[0].map(|corner| corner.z), [5.0, 6.0, 7.0]);
}

#[test]
fn many_flaws_are_one_warning_and_are_counted_once() {
    let mut glb = Glb::square();
    // A model that is far away is read twice.
    glb.json["nodes"][0]["translation"] = json!([1e9, 0, 0]);
    let sound = glb.primitive().clone();
    let flawed = |n: u32| json!({"attributes": {"POSITION": 0, "NORMAL": 10 + n}, "indices": 2});
    glb.json["meshes"][0]["primitives"] = (0..1000).map(flawed).chain([sound]).collect();
    assert_warned(&glb.load(), &["accessor 10 ", "and 999 more"]);
}

#[test]
fn wrong_lengths_in_a_glb_do_not_matter() {
    let sound = Glb::square().bytes();
    let word = |at: usize| u32::from_le_bytes(sound[at..at + 4].try_into().unwrap());
    for at in [8, 12, 20 + word(12) as usize] {
        for length in [0, word(at) - 8, word(at) - 1, word(at) + 1, word(at) + 8, u32::MAX] {
            let mut bytes = sound.clone();
            bytes[at..at + 4].copy_from_slice(&length.to_le_bytes());
            assert_square(&load(&[("a.glb", &bytes)]), &["lengths"]);
        }
    }
    assert_square(&load(&[("a.glb", &sound[..sound.len() - 2])]), &["lengths"]);
}

#[test]
fn unknown_chunk_of_a_glb_is_passed_over() {
    let sound = Glb::square().bytes();
    let binary = sound.len() - Glb::square().buffer.len() - 8;
    for at in [binary, sound.len()] {
        let mut bytes = [&sound[..at], b"\x04\0\0\0XTRABIN\0", &sound[at..]].concat();
        let length = bytes.len() as u32;
        bytes[8..12].copy_from_slice(&length.to_le_bytes());
        assert_square(&load(&[("a.glb", &bytes)]), &[]);
    }
}

#[test]
fn json_may_have_a_mark_an_old_encoding_or_pythons_numbers() {
    let mut glb = Glb::square();
    glb.json["extras"] = "here".into();
    let text = glb.json.to_string();
    let (before, after) = text.split_once("\"here\"").unwrap();
    let with = |extras: &[u8]| [before.as_bytes(), extras, after.as_bytes()].concat();
    let marked = format!("\u{feff}{text}\0\0").into_bytes();
    for text in [marked, with(b"\"caf\xe9\""), with(br#"["\"NaN", NaN, -Infinity, Infinity]"#)] {
        assert_square(&load(&[("a.glb", &glb.bytes_with(text))]), &[]);
    }
}

#[test]
fn data_uri_may_be_escaped_wrapped_or_not_base64() {
    let mut glb = Glb::square();
    let escaped = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("%{byte:02x}")));
    let digits = base64::engine::general_purpose::STANDARD.encode(&glb.buffer);
    let uris = [
        format!("data:,{}", escaped(&glb.buffer)),
        format!("data:;base64,{}", escaped(digits.as_bytes())),
        format!("data:;base64,{}\r\n{}", &digits[..76], &digits[76..]),
        format!("data:;base64,{}", base64::engine::general_purpose::URL_SAFE.encode(&glb.buffer)),
    ];
    for uri in uris {
        glb.json["buffers"][0]["uri"] = uri.into();
        assert_square(&load(&[("a.gltf", glb.json.to_string().as_bytes())]), &[]);
    }
    glb.json["buffers"][0]["uri"] = "data:;base64,!".into();
    assert_refused(&[("a.gltf", glb.json.to_string().as_bytes())], &["data URI is damaged"]);
}
