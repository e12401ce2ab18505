//! Files are known by their content, whatever their names.

use crate::glb::Glb;
use crate::inspect::{assert_refused, load};
use crate::map_writer::archive;
use crate::ply_writer::{FORMATS, RICH, ply};
use crate::samples::{OBJ, binary_stl, text_stl};

#[test]
fn model_loads_under_any_name() {
    let mut json = Glb::square();
    json.json["buffers"][0]["uri"] = "a.bin".into();
    let wide = text_stl().encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut models: Vec<(&str, Vec<u8>)> = vec![
        ("a.obj", OBJ.into()),
        ("a.glb", Glb::square().bytes()),
        ("a.gltf", format!("\u{feff}\n{:#}", json.json).into()),
        ("a.stl", text_stl().into()),
        ("a.stl", wide),
    ];
    models.extend(FORMATS.map(|format| ("a.ply", ply(format, RICH))));
    let headers = ["", "solid a", "PK\x03\x04", "ply format", "v 1 2 3\n", "BLENDER-"];
    models.extend(headers.map(|header| ("a.stl", binary_stl(header.as_bytes(), 0))));
    for (own, bytes) in models {
        let open = |name| load(&[(name, &bytes), ("a.bin", &json.buffer)]);
        let expected = open(own);
        for name in ["a", "a.txt", "a.OBJ", "a.glb", "a.gltf", "a.STL", "a.ply", "a.fbx", "a.pk3"] {
            let scene = open(name);
            assert!(scene.parts == expected.parts && scene.up == expected.up, "{own} as {name}");
        }
    }
}

#[test]
fn other_kind_is_named_with_the_command_that_converts_it() {
    let zip = |name| archive(&[(name, b"data".to_vec())]);
    let cases: [(Vec<u8>, &str, &str); 13] = [
        (b"Kaydara FBX Binary  \0\x1a\0".into(), "FBX", "`assimp export NAME out.glb`"),
        (b"; FBX 7.4.0 project file\n".into(), "FBX", "assimp"),
        (b"; Made by a tool\nFBXHeaderExtension:  {\n".into(), "FBX", "assimp"),
        (b"<?xml version=\"1.0\"?>\n<COLLADA xmlns=".into(), "COLLADA", "assimp"),
        (b"MM\x10\x01\0\0\x02\0\x0a\0\0\0\x03\0\0\0".into(), "3DS", "assimp"),
        (zip("3D/3dmodel.model"), "3MF", "assimp"),
        (b"BLENDER-v304REND".into(), "Blender", "`blender -b NAME "),
        (b"#usda 1.0\n".into(), "USD", "usd_import"),
        (zip("scene.usdc"), "USD", "usd_import"),
        (b"ISO-10303-21;\nHEADER;\n".into(), "STEP", "`gmsh NAME "),
        (zip("source/Chair.OBJ"), "`source/Chair.OBJ`", "`unzip NAME`"),
        (b"\x1f\x8b\x08\0".into(), "compressed", "`gzip -dc < NAME "),
        (b"\n<!DOCTYPE html>\n".into(), "web page", "download"),
    ];
    for (bytes, kind, command) in cases {
        for (name, word) in [("a", "a"), ("a.obj", "a.obj"), ("it's a.stl", r"'it'\''s a.stl'")] {
            assert_refused(&[(name, &bytes)], &[name, kind, &command.replace("NAME", word)]);
        }
    }
    assert_refused(&[("a.pk3", &zip("3D/3dmodel.model"))], &["3MF"]);
    assert_refused(&[("a.blend", b"\x28\xb5\x2f\xfd")], &["Blender"]);
    assert_refused(&[("a.xyz", b"1 2 3\n")], &[".obj, .gltf, .glb, .ply or .stl"]);
}
