//! glTF's colours, textures and alpha modes.

use std::f32::consts::FRAC_PI_2;

use glam::Vec3;
use inkstage::scene::{Alpha, Illumination, Part, Scene, Sides};
use serde_json::{Value, json};

use crate::glb::{Glb, U8, U16};
use crate::inspect::{area, assert_near, assert_warned, color_at, load};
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

/// The square, and a copy beside it that reads these coordinates.
fn with_second_square(glb: &mut Glb, uvs: [[f32; 2]; 4]) {
    let mut second = glb.primitive().clone();
    let corners = [[2., 0., 0.], [3., 0., 0.], [3., 1., 0.], [2., 1., 0.]];
    second["attributes"] =
        json!({"POSITION": glb.floats("VEC3", &corners), "TEXCOORD_0": glb.floats("VEC2", &uvs)});
    glb.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(second);
}

#[test]
fn faces_are_solid_where_their_texels_are() {
    let left = [[0.1, 1.], [0.4, 1.], [0.4, 0.], [0.1, 0.]];
    for mode in ["BLEND", "MASK"] {
        let mut glb = Glb::with_image(&alpha_png([255, 100]));
        glb.material()["alphaMode"] = mode.into();
        glb.primitive()["attributes"]["TEXCOORD_0"] = glb.floats("VEC2", &left).into();
        assert_eq!(glb.load().parts[0].material.alpha, Alpha::Opaque, "{mode}");
    }
    let mut glb = Glb::with_image(&alpha_png([255, 100]));
    glb.material()["alphaMode"] = "BLEND".into();
    with_second_square(&mut glb, left);
    let kinds =
        |part: &Part| (part.material.alpha, part.mesh.bounds().min.x, part.material.name.clone());
    assert_eq!(
        Vec::from_iter(glb.load().parts.iter().map(kinds)),
        [(Alpha::Blend, 0.0, "material_0".into()), (Alpha::Opaque, 2.0, "material_0".into())]
    );
}

#[test]
fn vertex_alpha_counts_as_the_mode_says() {
    let load = |mode: &str| {
        let mut glb = Glb::square();
        let colors = [0.0, 1.0, 1.0, 0.0].map(|alpha| [1.0, 1.0, 1.0, alpha]);
        glb.primitive()["attributes"]["COLOR_0"] = glb.floats("VEC4", &colors).into();
        *glb.material() = json!({"alphaMode": mode, "alphaCutoff": 0.25});
        glb.load()
    };
    assert_eq!(load("OPAQUE").parts[0].mesh.alphas(), None);
    let mesh = &load("BLEND").parts[0].mesh;
    assert!(
        mesh.positions().iter().zip(mesh.alphas().unwrap()).all(|(point, &alpha)| point.x == alpha)
    );
    let masked = load("MASK");
    assert_eq!((masked.bounds().min.x, area(&masked)), (0.25, 0.75));
}

#[test]
fn single_sided_faces_keep_their_winding_and_their_doubles() {
    let mut glb = Glb::square();
    glb.primitive()["attributes"]["NORMAL"] = glb.floats("VEC3", &[[0., 0., -1.]; 4]).into();
    let Part { mesh, material, .. } = &glb.load().parts[0];
    assert_eq!((material.sides, mesh.normals()), (Sides::Front, &[Vec3::Z; 4][..]));

    // The back is cut along the same diagonal, and along the other.
    for back in [[0, 2, 1, 0, 3, 2], [0, 3, 1, 1, 3, 2]] {
        let mut glb = Glb::square();
        let indices = [[0, 1, 2, 0, 2, 3], back].concat();
        glb.primitive()["indices"] = glb.accessor("SCALAR", U8, 12, &indices).into();
        assert_eq!(area(&glb.load()), 2.0);
        glb.material()["doubleSided"] = true.into();
        assert_eq!(area(&glb.load()), 1.0);
    }
}

#[test]
fn a_metal_of_the_specular_model_has_its_specular_colour() {
    let glossy = |values: Value| {
        let mut glb = Glb::textured();
        glb.material()["extensions"] = json!({"KHR_materials_pbrSpecularGlossiness": values});
        quarters(&glb.load())
    };
    let black = [0, 0, 0, 1];
    let metals = json!({"diffuseFactor": black, "specularGlossinessTexture": {"index": 0}});
    assert_eq!(glossy(metals), [RED, GREEN, BLUE, WHITE]);
    assert_eq!(
        glossy(json!({"diffuseFactor": black, "specularFactor": [0.04, 0.04, 0.04]})),
        [[0.0; 3]; 4]
    );
    assert_eq!(glossy(json!({"diffuseFactor": [1, 0, 0, 1]})), [RED; 4]);
}

#[test]
fn transmission_follows_its_texture_and_not_an_alpha_that_does_not_count() {
    let glass = |mut glb: Glb, values: Value| {
        glb.material()["extensions"] = json!({"KHR_materials_transmission": values});
        let material = glb.load().parts.remove(0).material;
        let image = material.texture.unwrap().image;
        [0, image.width() - 1].map(|x| (material.opacity * f32::from(image[(x, 0)][3])).round())
    };
    // Its red channel is full at the left and empty at the right. Clear glass keeps a quarter.
    let mapped = json!({"transmissionFactor": 1, "transmissionTexture": {"index": 0}});
    assert_eq!(glass(Glb::textured(), mapped), [64.0, 255.0]);
    assert_eq!(
        glass(Glb::with_image(&alpha_png([0, 100])), json!({"transmissionFactor": 1})),
        [64.0; 2]
    );
}

#[test]
fn a_flaw_in_a_material_is_a_warning() {
    let flaws: [(&str, Value, &str); 6] = [
        ("/materials/0/pbrMetallicRoughness/baseColorTexture/index", json!(7), "texture 7"),
        ("/textures/0/source", json!(7), "image 7"),
        ("/textures/0", json!({"source": 0, "sampler": 7}), "sampler 7"),
        ("/images/0/bufferView", json!(77), "view 77"),
        ("/materials/0", json!({"alphaMode": "CLIP"}), "alpha mode"),
        ("/materials/0", json!({"normalTexture": {"index": 0}}), "normal map"),
    ];
    for (pointer, value, words) in flaws {
        let mut glb = Glb::textured();
        *glb.json.pointer_mut(pointer).unwrap() = value;
        let scene = glb.load();
        assert_warned(&scene, &["a.glb", words]);
        assert_eq!(area(&scene), 1.0);
    }
}
