//! Random pipelines give the same picture on the combiners, in GLSL and on the CPU.

use std::collections::BTreeSet;

use inkstage::backend::{Api, Backend, Card, Device, Glsl};
use inkstage::conform::{Case, Report, seeds};
use inkstage::pipeline::{Env, RgbFunction};

use crate::calls::{self, spy};
use crate::drivers::{self, Driver, on_softpipe};
use crate::rig::context;

/// Runs cases on each back end of the device, and fails with the first mismatch, shrunk.
pub fn conforms(device: &mut Device, seed: u64, cases: usize) -> Report {
    let mut report = Report::default();
    for seed in seeds(seed).take(cases) {
        if let Some(mismatch) = report.check(device, seed).unwrap() {
            panic!("{} on {}", mismatch.shrunk(device), device.driver().version);
        }
    }
    report
}

fn device(api: Api) -> Device {
    context(api, Case::SIZE.0).device().unwrap()
}

#[test]
fn combiners_glsl_and_reference_agree_on_cases_that_tell() {
    on_softpipe(drivers::LATEST, || {
        let mut device = device(Api::Compatibility);
        assert_eq!(Report::backends(&device), [Backend::Combiner, Backend::Glsl]);
        let samples = conforms(&mut device, 1, 200).samples;
        assert!(samples.telling * 4 > samples.total() * 3, "{samples:?}");
        assert!(samples.left_out * 20 < samples.total(), "{samples:?}");
        assert!(samples.excused * 20 < samples.total(), "{samples:?}");
        assert!(samples.mean_tolerance() < 4.0, "{samples:?}");
    });
}

#[test]
fn the_default_driver_agrees_too() {
    conforms(&mut device(Api::Compatibility), 2, 6);
}

fn dialect_conforms(driver: Driver, api: Api, dialect: Option<Glsl>, seed: u64) {
    on_softpipe(driver, || {
        let mut device = device(api);
        assert_eq!(device.caps().glsl(), dialect);
        conforms(&mut device, seed, 30);
    });
}

#[test]
fn core_and_es_follow_the_reference() {
    on_softpipe(drivers::LATEST, || {
        conforms(&mut device(Api::Core), 3, 30);
        #[cfg(target_os = "linux")]
        conforms(&mut device(Api::Es), 4, 30);
    });
}

#[test]
fn dialects_without_flat_varyings_follow_the_reference() {
    dialect_conforms(drivers::GL_2_1, Api::Compatibility, Some(Glsl::V120), 5);
    #[cfg(target_os = "linux")]
    dialect_conforms(drivers::ES_2_0, Api::Es, Some(Glsl::Es100), 6);
}

#[test]
fn drivers_without_shaders_follow_the_reference() {
    dialect_conforms(drivers::GL_1_3, Api::Compatibility, None, 7);
    dialect_conforms(drivers::GL_1_2, Api::Compatibility, None, 8);
    dialect_conforms(drivers::GL_1_1, Api::Compatibility, None, 9);
}

/// Each is a text of the generated GLSL, what a faulty generator writes instead, and a word that
/// the shrunk case's listing must have.
const FAULTS: [(&str, &str, &str); 8] = [
    ("), 0.0, 1.0);\n\n    // Stage", "), -9.0, 9.0);\n\n    // Stage", "stage 1"),
    (") * 4.0", ") * 2.0", "* 4"),
    ("4.0 * dot(", "3.8 * dot(", "DOT3"),
    (".rrra", ".rrrr", "LuminanceAlpha"),
    ("= reflect(", "= -reflect(", "Map"),
    ("u_fog_density, 0.0, 1.0)", "u_fog_density, 0.0, 9.0)", "fog: Linear"),
    ("to_eye = -unit(point)", "to_eye = vec3(0.0, 0.0, 1.0)", "local viewer"),
    ("texel0 = ", "texel0 = 0.98 * ", "stage 0"),
];

#[test]
fn fault_planted_in_the_glsl_is_caught_and_shrunk() {
    on_softpipe(drivers::LATEST, || {
        let context = context(Api::Compatibility, Case::SIZE.0);
        for (text, fault, word) in FAULTS {
            spy::rewrite_shaders(Some((text, fault)));
            let (mut device, mut report) = (calls::device(&context, None), Report::default());
            let found =
                seeds(1).take(200).find_map(|seed| report.check(&mut device, seed).unwrap());
            let mismatch =
                found.unwrap_or_else(|| panic!("{fault} was missed")).shrunk(&mut device);
            let listing = mismatch.to_string();
            assert_eq!(Vec::from_iter(mismatch.backends()), [Backend::Glsl], "{listing}");
            assert!(listing.contains("glsl: pixel") && listing.contains(word), "{listing}");
            assert!(mismatch.case().pipeline().cascade.stages().len() <= 2, "{listing}");
        }
    });
}

#[test]
fn a_seed_always_gives_the_same_case() {
    let caps = Card::I915.caps();
    assert_eq!(Case::random(7, &caps), Case::random(7, &caps));
    assert_ne!(Case::random(7, &caps).pipeline(), Case::random(8, &caps).pipeline());
}

/// The name of an enum's variant.
fn variant(value: impl std::fmt::Debug) -> String {
    format!("{value:?}").split(['(', ' ']).next().unwrap().into()
}

/// The kinds of state that a case has, each with its choice.
fn choices(case: &Case) -> Vec<(&'static str, String)> {
    let pipeline = case.pipeline();
    let mut found = vec![("stages", pipeline.cascade.stages().len().to_string())];
    found.push(("normals", variant(pipeline.normals)));
    found.extend(pipeline.fog.map(|fog| ("fog", variant(fog.mode))));
    found.extend(pipeline.alpha_test.map(|test| ("alpha test", variant(test.compare))));
    found.extend(pipeline.raster.blend.map(|blend| ("blend", variant(blend.source))));
    if let Some(lighting) = &pipeline.lighting {
        found.push(("lights", lighting.lights.len().to_string()));
        found.extend(lighting.color_material.map(|it| ("tracked", variant(it.tracked))));
    }
    for stage in pipeline.cascade.stages() {
        found.push(("target", variant(stage.target)));
        found.extend(stage.coords.texgen.iter().flatten().map(|mode| ("texgen", variant(mode))));
        let Env::Combine(combine) = stage.env else {
            found.push(("classic", format!("{} {:?}", stage.env, stage.format)));
            continue;
        };
        found.push(("rgb", combine.rgb.name().into()));
        found.push(("alpha", RgbFunction::from(combine.alpha).name().into()));
        found.push(("scales", format!("{:?}", (combine.rgb_scale, combine.alpha_scale))));
        let operands = combine.rgb.operands();
        found.extend(
            operands.map(|it| {
                ("operand", format!("{}{}{}", variant(it.source), it.alpha, it.inverted))
            }),
        );
    }
    found
}

#[test]
fn cases_reach_every_mode_function_and_format() {
    let caps = Card::I915.caps();
    let seen =
        BTreeSet::from_iter(seeds(1).take(400).flat_map(|it| choices(&Case::random(it, &caps))));
    let all = [
        ("stages", 9),
        ("classic", 5 * 6),
        ("rgb", 11 + 4),
        ("alpha", 11),
        ("scales", 3 * 3),
        ("operand", 7 * 4),
        ("target", 4),
        ("texgen", 5),
        ("lights", 9),
        ("tracked", 5),
        ("normals", 3),
        ("fog", 3),
        ("alpha test", 8),
        ("blend", 11 + 4),
    ];
    for (kind, count) in all {
        let choices = Vec::from_iter(seen.iter().filter(|(it, _)| *it == kind));
        assert_eq!(choices.len(), count, "{choices:?}");
    }
}
