//! glTF's colours, textures and alpha modes.

use std::f32::consts::FRAC_PI_2;

use glam::Vec3;
use inkstage::scene::{Alpha, Illumination, Part, Scene};
use serde_json::{Value, json};

use crate::glb::{Glb, U16};
use crate::inspect::{assert_near, assert_warned, color_at, load};
use crate::samples::{BLUE, GREEN, RED, WHITE, alpha_png, quarters_png};

/// The sRGB encoding of 0.5.
const HALF: f32 = 0.7354;

/// The colours of the square's quarters, in reading order.
fn quarters(scene: &Scene) -> [[f32; 3]; 4] {
    [(0.2, 0.7), (0.7, 0.8), (0.2, 0.3), (0.7, 0.2)].map(|(x, y)| color_at(scene, x, y).into())
}

fn transformed(transform: Value) -> Glb {
    let mut glb = Glb::textured();
    glb.material()["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
        json!({"KHR_texture_transform": transform});
    glb
}

#[test]
fn linear_colours_become_stored_values() {
    let mut glb = Glb::square();
    glb.material()["pbrMetallicRoughness"] = json!({"baseColorFactor": [0.5, 1, 1, 1]});
    glb.material()["emissiveFactor"] = json!([0.25, 0, 0]);
    glb.material()["extensions"] =
        json!({"KHR_materials_emissive_strength": {"emissiveStrength": 2}});
    let colors =
        glb.accessor("VEC4", U16, 4, [[255, 255, 0, 128, 0, 0, 255, 255]; 4].as_flattened());
    glb.primitive()["attributes"]["COLOR_0"] = colors.into();
    let scene = glb.load();
    assert_near(color_at(&scene, 0.3, 0.6), [HALF, HALF, 0.0]);
    assert_near(scene.parts[0].material.emission, [HALF, 0.0, 0.0]);
}

#[test]
fn texture_is_upright_wherever_it_is_kept() {
    let mut glb = Glb::textured();
    assert_eq!(quarters(&glb.load()), [RED, GREEN, BLUE, WHITE]);
    glb.json["images"] = json!([{"uri": "maps/old%20tiles.png"}]);
    let scene = load(&[("a.glb", &glb.bytes()), ("maps/old tiles.png", &quarters_png())]);
    assert_eq!(quarters(&scene), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn extensions_may_supply_the_texture() {
    let mut glb = Glb::textured();
    glb.json["textures"] = json!([{"extensions": {"EXT_texture_webp": {"source": 0}}}]);
    let glossy = json!({"diffuseTexture": {"index": 0}});
    *glb.material() = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}});
    assert_eq!(quarters(&glb.load()), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn texture_transform_scales_then_turns_then_moves() {
    let seen = |transform| quarters(&transformed(transform).load());
    assert_eq!(seen(json!({"offset": [0, 0.5]})), [BLUE, WHITE, RED, GREEN]);
    // The extension's own example: this reads the lower left quarter of the image.
    let example = json!({"offset": [0, 1], "rotation": FRAC_PI_2, "scale": [0.5, 0.5]});
    assert_eq!(seen(example), [BLUE; 4]);
}

#[test]
fn texture_reads_the_coordinates_that_it_names() {
    let mut glb = transformed(json!({"texCoord": 1}));
    glb.primitive()["attributes"]["TEXCOORD_1"] = glb.floats("VEC2", &[[0.75, 0.25]; 4]).into();
    assert_eq!(quarters(&glb.load()), [GREEN; 4]);
}

#[test]
fn sampler_repeats_mirrors_or_clamps() {
    let modes = [
        (10497, [RED, GREEN, BLUE, WHITE]),
        (33648, [GREEN, RED, WHITE, BLUE]),
        (33071, [GREEN, GREEN, WHITE, WHITE]),
    ];
    for (mode, expected) in modes {
        let mut glb = transformed(json!({"offset": [1, 0]}));
        glb.json["samplers"] = json!([{"wrapS": mode, "wrapT": mode}]);
        glb.json["textures"][0]["sampler"] = 0.into();
        assert_eq!(quarters(&glb.load()), expected, "{mode}");
    }
}

#[test]
fn alpha_mode_decides_what_alpha_means() {
    let alpha = |mode: &str, texels, factor: f32| {
        let mut glb = Glb::with_image(&alpha_png(texels));
        glb.material()["alphaMode"] = mode.into();
        glb.material()["alphaCutoff"] = 0.25.into();
        glb.material()["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 1, 1, factor]);
        let material = glb.load().parts.remove(0).material;
        (material.alpha, material.opacity)
    };
    assert_eq!(alpha("OPAQUE", [0, 100], 0.5), (Alpha::Opaque, 1.0));
    assert_eq!(alpha("MASK", [0, 100], 1.0), (Alpha::CutOut(0.25), 1.0));
    assert_eq!(alpha("BLEND", [0, 100], 1.0), (Alpha::Blend, 1.0));
    assert_eq!(alpha("BLEND", [255, 255], 0.5), (Alpha::Blend, 0.5));
    assert_eq!(alpha("BLEND", [0, 255], 1.0), (Alpha::CutOut(0.5), 1.0));
}

#[test]
fn missing_or_broken_image_is_one_warning() {
    let mut glb = Glb::with_image(&quarters_png()[..50]);
    assert_warned(&glb.load(), &["a.glb", "image 0", "damaged"]);
    glb.json["images"] = json!([{"uri": "gone.png"}]);
    glb.material()["emissiveTexture"] = json!({"index": 0});
    glb.material()["emissiveFactor"] = json!([1, 1, 1]);
    let scene = glb.load();
    assert_warned(&scene, &["a.glb", "gone.png"]);
    assert_eq!((quarters(&scene), scene.parts[0].material.emission), ([WHITE; 4], Vec3::ZERO));
}

#[test]
fn occlusion_is_a_lightmap_of_its_red_channel_at_its_own_coordinates() {
    let mut glb = Glb::textured();
    glb.primitive()["attributes"]["TEXCOORD_1"] = glb.floats("VEC2", &[[0.25, 0.125]; 4]).into();
    glb.material()["occlusionTexture"] = json!({
        "index": 0, "texCoord": 1, "strength": 0.5,
        "extensions": {"KHR_texture_transform": {"offset": [0.5, 0]}},
    });
    let scene = glb.load();
    let Part { mesh, material, .. } = &scene.parts[0];
    assert_eq!(mesh.lightmap_uvs().unwrap(), [glam::Vec2::new(0.75, 0.875); 4]);
    assert_eq!(material.illumination, Illumination::Lights);
    // The image is red at the left and green at the right.
    let image = &material.lightmap.as_ref().unwrap().image;
    assert_eq!(
        [0, image.width() - 1].map(|x| image[(x, 0)][1]),
        [255, (255.0 * HALF).round() as u8]
    );

    glb.material()["occlusionTexture"] = json!({"index": 0, "texCoord": 2});
    assert!(glb.load().parts[0].material.lightmap.is_none());
}
