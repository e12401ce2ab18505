//! Every shader that a driver is given, held to Khronos's reference compiler in each dialect.

use std::collections::BTreeSet;
use std::process::Command;

use inkstage::backend::{Api, Backend, Card, Device, Glsl};
use inkstage::conform::{Case, seeds};
use inkstage::glam::Vec3;
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Alpha, Camera, Illumination, Light, Model, Part, Scene, Up};
use inkstage::style::{Choices, Style};

use crate::calls::{self, spy};
use crate::drivers::{self, Driver, on_softpipe};
use crate::lightmaps::wall;
use crate::rig::context;
use crate::shapes::{ball, painted};

const GL_3_2: Driver = Driver("GL 3.2", &[("MESA_GL_VERSION_OVERRIDE", "3.2")]);

/// A triangle whose emission has coordinates of its own, which only a file can give.
fn glowing() -> Part {
    let gltf = r#"{
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2}, "material": 0}]}],
        "materials": [{"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0, "texCoord": 1},
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}], "images": [{"uri": "glow.png"}],
        "buffers": [{"uri": "glow.bin", "byteLength": 36}], "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0]},
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC2"},
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC2", "byteOffset": 12}
        ]
    }"#;
    let corners = [Vec3::ZERO, Vec3::X, Vec3::Y];
    let files = [
        ("glow.gltf", gltf.as_bytes()),
        ("glow.bin", bytemuck::cast_slice(&corners)),
        ("glow.png", include_bytes!("../../assets/chapel/wax.png")),
    ];
    Scene::from_files("glow.gltf", &files).unwrap().parts.remove(0)
}

/// Materials and lights that between them take both sides of every `#if`.
fn set() -> Set {
    let (mut cut_out, mut prelit) = (wall(), painted(ball(), Vec3::ONE));
    cut_out.material.illumination = Illumination::Lights;
    cut_out.material.alpha = Alpha::CutOut(0.5);
    prelit.material.illumination = wall().material.illumination;
    let mut scene = Scene::new(Model::new(vec![
        wall(),
        cut_out,
        prelit,
        glowing(),
        painted(ball(), Vec3::ONE),
    ]));
    scene.lights = vec![Light::directional(Vec3::Z); 2];
    scene.lights[1].shadow = false;
    Set::direct(scene)
}

fn draw_every_style(device: &mut Device) {
    let (set, view) = (set(), View::new(Camera::new(4.0 * Vec3::Z, Vec3::ZERO), Up::Y));
    for &style in Style::ALL {
        let has_spaces = style.params().iter().any(|param| param.name() == "space");
        for space in if has_spaces { &["window", "uv", "object"][..] } else { &[""] } {
            let choices = Choices::default().style(style);
            let choices = if has_spaces { choices.set("space", space) } else { choices };
            Renderer::new(device, &set, &choices).unwrap().picture(device, &view, 8, 8).unwrap();
        }
    }
}

fn validate(driver: Driver, api: Api, dialect: Glsl) {
    on_softpipe(driver, || {
        let context = context(api, Case::SIZE.0);
        let mut device = calls::device(&context, None);
        assert_eq!(device.caps().glsl(), Some(dialect));
        device.set_backend(Backend::Glsl).unwrap();
        draw_every_style(&mut device);
        let caps = *device.caps();
        // Beside combiners, `Auto` writes its vertex shaders another way.
        let mixed = (caps.units() > 0)
            .then(|| calls::device(&context, Some(&Card::Gdi.caps().with_glsl())));
        for mut device in [device].into_iter().chain(mixed) {
            let caps = *device.caps();
            seeds(5)
                .take(40)
                .for_each(|seed| drop(Case::random(seed, &caps).draw(&mut device).unwrap()));
        }

        let shaders = BTreeSet::from_iter(spy::take_shaders());
        let names = "CUT_OUT EMISSION_UVS HAS_UVS LIGHTMAP PRELIT SOFT_SHADOWS SPACE_OBJECT SPACE_UV \
                     SPACE_WINDOW VIEW_NORMALS";
        for name in names.split(' ') {
            assert!(
                shaders.iter().any(|text| text.contains(&format!("#define {name}\n"))),
                "{name}"
            );
        }
        let folder = tempfile::tempdir().unwrap();
        let files = shaders.iter().enumerate().map(|(index, text)| {
            let stage = if text.contains("gl_Position") { "vert" } else { "frag" };
            let path = folder.path().join(format!("{index}.{stage}"));
            std::fs::write(&path, text).unwrap();
            path
        });
        let output = Command::new("glslangValidator").args(files).output();
        let output = output.expect("install glslangValidator (apt install glslang-tools)");
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "{log}\nThe shaders are in {}", folder.keep().display());
    });
}

#[test]
#[ignore = "needs glslangValidator"]
fn desktop_shaders_are_valid() {
    validate(drivers::GL_2_1, Api::Compatibility, Glsl::V120);
    validate(GL_3_2, Api::Core, Glsl::V140);
    validate(drivers::LATEST, Api::Compatibility, Glsl::V330);
}

#[test]
#[ignore = "needs glslangValidator"]
fn es_shaders_are_valid() {
    validate(drivers::ES_2_0, Api::Es, Glsl::Es100);
    validate(drivers::LATEST, Api::Es, Glsl::Es300);
}
