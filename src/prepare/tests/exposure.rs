use crate::prepare::{Exposure, ToneMaterial};
use crate::scene::{Light, Texture};
use image::{Rgba, RgbaImage};

use super::*;

/// The area and the tone of each triangle on the side that the default view sees.
fn tones(scene: &Scene, texel: f32) -> Vec<(f32, f32)> {
    let prepared = prepare(scene);
    let exposure = prepared.exposure(&[ToneMaterial {
        material: scene.parts[0].material.clone(),
        is_drawn: false,
        is_busy: false,
    }]);
    let surface = &prepared.surfaces[0];
    let tones = super::tones(&exposure, surface, &prepared.lighting);
    let (mesh, eye) = (&surface.mesh, Vec3::new(0.7, 0.6, 1.0).normalize());
    let face = |face| {
        let facing = corners(mesh.normals(), face)[0].dot(eye).max(0.0);
        (
            area(corners(mesh.positions(), face)) * facing,
            corners(&tones, face)[0] * exposure.lift(0, texel),
        )
    };
    mesh.triangles().iter().map(face).collect()
}

fn mean(tones: &[(f32, f32)], of: impl Fn(f32) -> f32) -> f32 {
    tones.iter().map(|&(area, tone)| area * of(tone)).sum::<f32>()
        / tones.iter().map(|face| face.0).sum::<f32>()
}

#[test]
fn any_material_under_any_light_is_a_quarter_ink_with_clean_paper() {
    for (color, texel, strength) in
        [(1.0, 255, 1.0), (0.0, 255, 1.0), (1.0, 20, 0.01), (0.3, 90, 500.0)]
    {
        let mut scene = scene([ball()]);
        scene.lights = vec![Light::directional(Vec3::new(-1.0, 1.0, 1.0))];
        scene.lights[0].color *= strength;
        let image = RgbaImage::from_pixel(2, 2, Rgba([texel, texel, texel, 255]));
        scene.parts[0].material.color = Vec3::splat(color);
        scene.parts[0].material.texture = Some(Texture::new(image));
        let tones = tones(&scene, f32::from(texel) / 255.0);
        let ink = mean(&tones, |tone| 1.0 - tone);
        assert!((0.15..0.35).contains(&ink), "{ink}");
        assert!(mean(&tones, |tone| f32::from(tone > 0.99)) > 0.4);
        // Its whole far side has one light. Solid black over so much would hide any lines there.
        assert!(mean(&tones, |tone| f32::from(tone < 0.67)) > 0.15);
    }
}

#[test]
fn neutral_exposure_is_light_times_grey_plus_emission() {
    let mut material = Material::default();
    (material.color, material.emission) = (Vec3::new(1.0, 0.0, 0.0), Vec3::splat(0.1));
    let (prepared, exposure) = (
        outline(&scene([floor(1.0, 0.0)])),
        Exposure::neutral(&[ToneMaterial { material, is_drawn: false, is_busy: false }]),
    );
    let tones = Vec::from_iter(
        (0..prepared.surfaces[0].mesh.positions().len())
            .map(|vertex| exposure.tone(&prepared.surfaces[0])(vertex, Vec3::splat(0.5))),
    );
    assert!(tones.len() == 8 && tones.iter().all(|tone| (tone - (0.5 * 0.299 + 0.1)).abs() < 1e-6));
    assert_eq!(exposure.lift(0, 0.3), 0.3);
}
