//! Files that ask for too much, and references that are not ordinary files.

use glam::DVec3;
use image::ImageFormat;
use inkstage::scene::{Error, Scene, limits};
use serde_json::json;

use crate::glb::Glb;
use crate::inspect::{area, assert_refused, assert_warned, try_load};
use crate::mtl::square;
use crate::samples::{SQUARE, binary_stl, encode, quarters};

#[track_caller]
fn assert_past(expected: u64, result: Result<Scene, Error>) {
    match result {
        Err(Error::Limit { limit, .. }) => assert_eq!(limit, expected),
        other => panic!("not past a limit: {:?}", other.map(|scene| scene.warnings)),
    }
}

/// A small image whose header claims that it is a square of `side`.
fn inflated(format: ImageFormat, side: u16) -> Vec<u8> {
    let mut bytes = encode(quarters(2), format);
    for at in if format == ImageFormat::Tga { [12, 14] } else { [18, 22] } {
        bytes[at..at + 2].copy_from_slice(&side.to_le_bytes());
    }
    bytes
}

#[test]
fn file_past_the_limit_is_refused_unread() {
    let file = tempfile::Builder::new().suffix(".obj").tempfile().unwrap();
    file.as_file().set_len(limits::FILE_BYTES + 1).unwrap();
    assert_past(limits::FILE_BYTES, Scene::load(file.path()));
}

#[test]
fn endless_line_and_face_are_refused() {
    let line = vec![b'v'; limits::TEXT_BYTES as usize + 1];
    assert_past(limits::TEXT_BYTES, try_load(&[("a.obj", &line)]));
    let face = format!("v 0 0 0\nf{}\n", " 1".repeat(limits::FACE_CORNERS as usize + 1));
    assert_past(limits::FACE_CORNERS, try_load(&[("a.obj", face.as_bytes())]));
}

#[test]
fn too_many_materials_are_refused() {
    let mtl = "newmtl m\n".repeat(limits::MATERIALS as usize + 1);
    let files = [("a.obj", SQUARE.as_bytes()), ("a.mtl", mtl.as_bytes())];
    assert_past(limits::MATERIALS, try_load(&files));
}

#[test]
fn count_that_the_file_cannot_hold_is_refused() {
    let mut stl = binary_stl(b"", 0);
    stl[80..84].fill(0xff);
    assert_refused(&[("a.stl", &stl)], &["4294967295 triangles", "cut off"]);
    for count in [1 << 24, u64::MAX] {
        let mut glb = Glb::square();
        glb.json["accessors"][0]["count"] = count.into();
        glb.assert_refused(&["more than its data holds"]);
    }
    for format in [ImageFormat::Tga, ImageFormat::Bmp] {
        let scene = square("map_Kd t.png", &[("t.png", &inflated(format, 16_000))]);
        assert_warned(&scene, &["cannot hold 16000x16000"]);
    }
}

#[test]
fn coordinate_out_of_range_costs_only_its_triangles() {
    for value in [f32::NAN, f32::INFINITY, 2e18] {
        let mut glb = Glb::square();
        // The second corner is in one of the two triangles.
        glb.buffer[12..16].copy_from_slice(&value.to_le_bytes());
        let scene = try_load(&[("a.glb", &glb.bytes())]).unwrap();
        assert_warned(&scene, &["a.glb: ", "finite", "1 triangle"]);
        assert_eq!((area(&scene), scene.origin), (0.5, DVec3::ZERO));
    }
}

#[test]
fn copies_count_toward_the_triangle_limit() {
    let mut glb = Glb::square();
    let many = json!({"type": "VEC3", "componentType": 5126, "count": limits::TRIANGLES / 2 + 1});
    glb.json["accessors"].as_array_mut().unwrap().push(many);
    let instancing = json!({"attributes": {"TRANSLATION": 3}});
    glb.json["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": instancing});
    assert_past(limits::TRIANGLES, try_load(&[("a.glb", &glb.bytes())]));
}

#[test]
fn nodes_may_be_as_deep_as_the_limit_and_no_deeper() {
    let chain = |depth: u64| {
        let mut glb = Glb::square();
        let parents = (1..depth).map(|child| json!({"children": [child]}));
        glb.json["nodes"] = parents.chain([json!({"mesh": 0})]).collect();
        try_load(&[("a.glb", &glb.bytes())])
    };
    chain(limits::NODE_DEPTH).unwrap();
    assert_past(limits::NODE_DEPTH, chain(limits::NODE_DEPTH + 1));
}

#[test]
fn images_past_the_limits_are_refused_by_their_headers() {
    let wide = Glb::with_image(&inflated(ImageFormat::Tga, limits::IMAGE_SIDE as u16 + 1));
    assert_past(limits::IMAGE_SIDE, try_load(&[("a.glb", &wide.bytes())]));

    let mut many = Glb::with_image(&inflated(ImageFormat::Tga, limits::IMAGE_SIDE as u16));
    let (image, primitive) = (many.json["images"][0].clone(), many.primitive().clone());
    let all = || 0..=limits::IMAGE_PIXELS / limits::IMAGE_SIDE.pow(2);
    many.json["images"] = all().map(|_| image.clone()).collect();
    many.json["textures"] = all().map(|n| json!({"source": n})).collect();
    many.json["materials"] = all().map(|n| json!({"emissiveTexture": {"index": n}})).collect();
    let using = |n| json!({"attributes": primitive["attributes"], "material": n});
    many.json["meshes"][0]["primitives"] = all().map(using).collect();
    assert_past(limits::IMAGE_PIXELS, try_load(&[("a.glb", &many.bytes())]));
}

#[cfg(unix)]
#[test]
fn pipe_or_folder_is_never_opened() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    assert!(std::process::Command::new("mkfifo").arg(path("a.mtl")).status().unwrap().success());
    std::fs::write(path("b.obj"), SQUARE).unwrap();
    assert_warned(&Scene::load(path("b.obj")).unwrap(), &["a.mtl", "missing"]);
    assert!(Scene::load(path("a.mtl")).unwrap_err().to_string().contains("not an ordinary file"));
    assert!(Scene::load(folder.path()).unwrap_err().to_string().contains("folder"));
}

#[test]
fn url_is_only_the_name_of_a_missing_file() {
    let scene = square("map_Kd https://textures.invalid/t.png", &[]);
    assert_warned(&scene, &["missing"]);
    assert_eq!(scene.files, ["a.mtl", "a.obj"].map(std::path::PathBuf::from));
}
