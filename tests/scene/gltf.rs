//! glTF's containers, geometry, nodes, cameras and lights.

use std::f32::consts::FRAC_1_SQRT_2;

use base64::Engine;
use glam::{DVec3, Vec3};
use inkstage::scene::{LightKind, Scene};
use serde_json::{Value, json};

use crate::glb::{Glb, I16, U8};
use crate::inspect::{area, areas, assert_near, assert_refused, load, triangles};

const QUARTER_TURN_ABOUT_Z: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

#[track_caller]
fn assert_bounds(scene: &Scene, min: [f32; 3], max: [f32; 3]) {
    assert_near(scene.bounds().min, min);
    assert_near(scene.bounds().max, max);
}

/// The square, and these nodes beside it.
fn with_nodes(nodes: &[Value]) -> Glb {
    let mut glb = Glb::square();
    glb.json["nodes"].as_array_mut().unwrap().extend_from_slice(nodes);
    glb.json["scenes"][0]["nodes"] = (0..=nodes.len()).collect();
    glb
}

#[test]
fn buffer_may_be_in_the_container_in_the_json_or_beside_it() {
    let mut glb = Glb::textured();
    let expected = glb.load().parts;
    let digits = base64::engine::general_purpose::STANDARD.encode(&glb.buffer);
    glb.json["buffers"][0]["uri"] = format!("data:application/octet-stream;base64,{digits}").into();
    assert_eq!(load(&[("a.gltf", glb.json.to_string().as_bytes())]).parts, expected);

    glb.json["buffers"][0]["uri"] = "my%20data.bin".into();
    let text = format!("\u{feff}{:#}", glb.json);
    assert_eq!(load(&[("a.gltf", text.as_bytes()), ("my data.bin", &glb.buffer)]).parts, expected);
    assert_refused(&[("a.gltf", text.as_bytes())], &["my%20data.bin", "missing"]);
}

#[test]
fn child_is_scaled_turned_and_moved_within_its_parent() {
    let mut glb = Glb::square();
    glb.json["nodes"] = json!([
        {"matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 5, 1], "children": [1]},
        {"mesh": 0, "scale": [2, 3, 1], "rotation": QUARTER_TURN_ABOUT_Z, "translation": [0, 1, 0]},
    ]);
    assert_bounds(&glb.load(), [7.0, 1.0, 5.0], [10.0, 3.0, 5.0]);
}

#[test]
fn mirrored_node_keeps_its_front() {
    let mut glb = Glb::square();
    glb.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    assert_near(areas(&glb.load()).into_iter().sum(), Vec3::Z);
}

#[test]
fn normals_follow_the_inverse_transpose() {
    let mut glb = Glb::square();
    glb.primitive()["attributes"]["NORMAL"] = glb.floats("VEC3", &[[0.6, 0.0, 0.8]; 4]).into();
    glb.json["nodes"][0]["scale"] = json!([2, 1, 1]);
    assert_near(glb.load().parts[0].mesh.normals()[0], Vec3::new(0.3, 0.0, 0.8).normalize());
}

#[test]
fn far_node_keeps_its_detail() {
    let mut glb = Glb::square();
    glb.json["nodes"][0]["translation"] = json!([4.0e8 + 0.25, 0, 0]);
    let scene = glb.load();
    assert_eq!(scene.origin + scene.bounds().min.as_dvec3(), DVec3::new(4.0e8 + 0.25, 0.0, 0.0));
    assert_eq!(area(&scene), 1.0);
}

#[test]
fn strips_and_fans_are_drawn_and_lines_are_not() {
    for (mode, order) in [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut glb = Glb::square();
        glb.primitive()["indices"] = glb.accessor("SCALAR", U8, 4, &order).into();
        glb.primitive()["mode"] = mode.into();
        assert_eq!(areas(&glb.load()), [Vec3::Z / 2.0; 2]);
        glb.primitive()["mode"] = 1.into();
        glb.assert_refused(&["no faces", "points or lines"]);
    }
}

#[test]
fn quantised_strided_positions_are_read() {
    let mut glb = Glb::square();
    let corners: [[i16; 4]; 4] =
        [[-32767, 0, 0, 9], [0, 0, 0, 9], [0, 32767, 0, 9], [-32768, 32767, 0, 9]];
    let bytes: Vec<u8> = corners.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect();
    let index = glb.accessor("VEC3", I16, 4, &bytes);
    glb.json["accessors"][index]["normalized"] = true.into();
    glb.json["bufferViews"][index]["byteStride"] = 8.into();
    glb.primitive()["attributes"]["POSITION"] = index.into();
    glb.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    assert_bounds(&glb.load(), [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
}

#[test]
fn sparse_morph_target_applies_its_default_weight() {
    let mut glb = Glb::square();
    let target = glb.floats("VEC3", &[[0.0, 0.0, 4.0]]);
    let indices = json!({"bufferView": glb.view(&[2]), "componentType": U8});
    let accessor = &mut glb.json["accessors"][target];
    let values = json!({"bufferView": accessor["bufferView"].take()});
    accessor["sparse"] = json!({"count": 1, "indices": indices, "values": values});
    accessor["count"] = 4.into();
    glb.primitive()["targets"] = json!([{"POSITION": target}]);
    glb.json["meshes"][0]["weights"] = json!([0.5]);
    let corners = triangles(&glb.load());
    assert_eq!(corners[0], [Vec3::ZERO, Vec3::X, Vec3::new(1.0, 1.0, 2.0)]);
}

#[test]
fn skinned_mesh_follows_its_joints_and_not_its_node() {
    let mut glb =
        with_nodes(&[json!({"translation": [0, 0, 3]}), json!({"translation": [4, 0, 0]})]);
    glb.json["nodes"][0] = json!({"mesh": 0, "skin": 0, "translation": [100, 0, 0]});
    let unbind = [-Vec3::Z, Vec3::ZERO].map(|by| glam::Mat4::from_translation(by).to_cols_array());
    glb.json["skins"] =
        json!([{"joints": [1, 2], "inverseBindMatrices": glb.floats("MAT4", &unbind)}]);
    let joints = glb.accessor("VEC4", U8, 4, [[0, 1, 0, 0]; 4].as_flattened());
    glb.primitive()["attributes"]["JOINTS_0"] = joints.into();
    let weights = glb.floats("VEC4", &[[0.75, 0.25, 0.0, 0.0]; 4]);
    glb.primitive()["attributes"]["WEIGHTS_0"] = weights.into();
    assert_bounds(&glb.load(), [1.0, 0.0, 1.5], [2.0, 1.0, 1.5]);
}

#[test]
fn third_set_of_joints_counts() {
    let mut glb = with_nodes(&[json!({}), json!({"translation": [0, 0, 6]})]);
    glb.json["nodes"][0]["skin"] = 0.into();
    glb.json["skins"] = json!([{"joints": [1, 2]}]);
    for (set, (joint, weight)) in [(0, 0.25), (0, 0.25), (1, 0.5)].into_iter().enumerate() {
        let joints = glb.accessor("VEC4", U8, 4, [[joint, 0, 0, 0]; 4].as_flattened());
        glb.primitive()["attributes"][format!("JOINTS_{set}")] = joints.into();
        let weights = glb.floats("VEC4", &[[weight, 0.0, 0.0, 0.0]; 4]);
        glb.primitive()["attributes"][format!("WEIGHTS_{set}")] = weights.into();
    }
    assert_bounds(&glb.load(), [0.0, 0.0, 3.0], [1.0, 1.0, 3.0]);
}

#[test]
fn morph_targets_move_colours_and_texture_coordinates() {
    let mut glb = Glb::textured();
    glb.primitive()["attributes"]["TEXCOORD_0"] = glb.floats("VEC2", &[[0.0; 2]; 4]).into();
    glb.primitive()["attributes"]["COLOR_0"] = glb.floats("VEC3", &[[1.0, 0.0, 0.0]; 4]).into();
    let target = json!({
        "TEXCOORD_0": glb.floats("VEC2", &[[0.5, 0.0]; 4]),
        "COLOR_0": glb.floats("VEC3", &[[-2.0, 2.0, 0.0]; 4]),
    });
    glb.primitive()["targets"] = json!([target]);
    glb.json["nodes"][0]["weights"] = json!([0.5]);
    let mesh = &glb.load().parts[0].mesh;
    assert_eq!((mesh.uvs().unwrap()[0].x, mesh.colors().unwrap()[0]), (0.25, Vec3::Y));
}

#[test]
fn instances_are_each_drawn() {
    let mut glb = Glb::square();
    let attributes = json!({
        "TRANSLATION": glb.floats("VEC3", &[[0.0; 3], [0.0, 0.0, 2.0]]),
        "ROTATION": glb.floats("VEC4", &[[0.0, 0.0, 0.0, 1.0], QUARTER_TURN_ABOUT_Z]),
        "SCALE": glb.floats("VEC3", &[[1.0; 3], [3.0; 3]]),
    });
    glb.json["nodes"][0]["extensions"] =
        json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
    assert_bounds(&glb.load(), [-3.0, 0.0, 0.0], [1.0, 3.0, 2.0]);
}

#[test]
fn only_visible_nodes_of_the_default_scene_are_drawn() {
    let hidden =
        json!({"children": [3], "extensions": {"KHR_node_visibility": {"visible": false}}});
    let at = |z: u32| json!({"mesh": 0, "translation": [0, 0, z]});
    let mut glb = with_nodes(&[at(1), hidden, at(3)]);
    glb.json["scenes"] = json!([{"nodes": [0]}, {"name": "empty"}, {"nodes": [1, 2]}]);
    glb.json["scene"] = 2.into();
    assert_bounds(&glb.load(), [0.0, 0.0, 1.0], [1.0, 1.0, 1.0]);
}

#[test]
fn animation_of_any_kind_is_ignored() {
    let mut glb = Glb::square();
    let channel = json!({"sampler": 0, "target": {"path": "pointer"}});
    glb.json["animations"] = json!([{"channels": [channel], "samplers": []}]);
    assert_eq!(glb.load().parts, Glb::square().load().parts);
}

#[test]
fn every_camera_is_listed_under_its_nodes_name() {
    let node = |name: &str, z: u32| json!({"camera": 0, "name": name, "translation": [0, 0, z]});
    let mut glb = with_nodes(&[node("near", 5), node("far", 9)]);
    glb.json["cameras"] =
        json!([{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}]);
    let cameras = glb.load().cameras;
    assert_eq!(
        Vec::from_iter(cameras.iter().map(|it| (&*it.name, it.camera.eye.z))),
        [("near", 5.0), ("far", 9.0)]
    );
}

#[test]
fn camera_looks_down_its_negative_z() {
    let mut glb = with_nodes(&[json!({"camera": 0, "translation": [0, 0, 5]})]);
    glb.json["cameras"] =
        json!([{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 1}}]);
    let camera = glb.load().camera.unwrap();
    assert_eq!((camera.eye, camera.target), (Vec3::Z * 5.0, Vec3::ZERO));
    assert_eq!(camera.fov, 0.5_f32.to_degrees());

    let view = json!({"xmag": 3, "ymag": 2, "znear": 1, "zfar": 9});
    glb.json["cameras"] = json!([{"type": "orthographic", "orthographic": view}]);
    let camera = glb.load().camera.unwrap();
    assert!((camera.eye.z * (camera.fov / 2.0).to_radians().tan() - 2.0).abs() < 1e-4);
}

fn lit(lights: Value) -> Scene {
    let node = |light| json!({"translation": [0.5, 0.5, 2], "extensions": {"KHR_lights_punctual": {"light": light}}});
    let mut glb = with_nodes(&(0..lights.as_array().unwrap().len()).map(node).collect::<Vec<_>>());
    glb.json["extensions"] = json!({"KHR_lights_punctual": {"lights": lights}});
    glb.json["extensionsRequired"] = json!(["KHR_lights_punctual"]);
    glb.load()
}

#[test]
fn punctual_lights_keep_their_shape_and_place() {
    let spot = json!({"type": "spot", "spot": {"outerConeAngle": 0.5}});
    let scene = lit(json!([{"type": "directional"}, {"type": "point"}, spot]));
    let (position, angle) = (Vec3::new(0.5, 0.5, 2.0), 0.5_f32.to_degrees());
    let expected = [
        LightKind::Directional { toward: Vec3::Z },
        LightKind::Point { position },
        LightKind::Spot { position, direction: Vec3::NEG_Z, angle },
    ];
    assert_eq!(scene.lights.iter().map(|light| light.kind).collect::<Vec<_>>(), expected);
}

#[test]
fn lights_are_exposed_the_same_in_any_unit() {
    for intensity in [0.01, 1.0, 54_351.0] {
        let sun = lit(json!([{"type": "directional", "intensity": intensity}])).lights[0];
        assert_near(sun.color, Vec3::ONE);
        let lamp = lit(json!([{"type": "point", "intensity": intensity}])).lights[0];
        let below = lamp.color.x / (1.0 + (2.0 / lamp.radius).powi(2));
        assert!((0.95..1.05).contains(&below), "{below}");
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let mut glb = Glb::square();
    glb.json["extensionsUsed"] = json!(["WEB3D_quantized_attributes"]);
    assert_eq!(area(&glb.load()), 1.0);
    glb.json["extensionsRequired"] = json!(["WEB3D_quantized_attributes"]);
    glb.assert_refused(&["WEB3D_quantized_attributes"]);
    assert_refused(&[("a.gltf", br#"{"asset": {"version": "1.0"}}"#)], &["version `1.0`"]);
    assert_refused(&[("a.gltf", br#"{"meshes": {"box": {}}}"#)], &["version `1.0`"]);
    assert_refused(&[("a.gltf", b"{\n\"asset\": {,\n}}")], &["a.gltf:2: "]);
}

#[test]
fn every_cut_of_a_glb_is_refused() {
    let mut glb = Glb::textured();
    // With no padding at the end, which nothing would miss.
    glb.view(&[0; 4]);
    let bytes = glb.bytes();
    for length in 4..bytes.len() {
        assert_refused(&[("a.glb", &bytes[..length])], &["cut off"]);
    }
}
