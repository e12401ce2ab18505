//! Cast shadows of a cube that stands on a floor.

use inkstage::glam::Mat4;
use inkstage::scene::{Alpha, LightKind, Texture};

use super::*;

const MIDDLE: Vec3 = Vec3::new(0.0, 0.4, 0.0);
const HALF: f32 = 0.4;
const LENS: Lens = Lens { eye: Vec3::new(2.0, 4.0, 3.0), size: UVec2::splat(160) };
const SUN: Vec3 = Vec3::new(-0.64, 0.6, -0.48);

fn floor() -> Part {
    painted(rectangles(&[[Vec3::ZERO, 2.0 * Vec3::Z, 2.0 * Vec3::X]]), BASE)
}

/// One step and no highlight, so that a place is in light or in shadow.
fn flat_toon() -> Choices {
    choose(Style::TOON, &[("steps", "1"), ("specular_size", "0")])
}

/// How far along a ray the cube begins.
fn meets_cube(origin: Vec3, ray: Vec3) -> Option<f32> {
    let [a, b] = [-HALF, HALF].map(|side| (MIDDLE + side - origin) / ray);
    let (enter, leave) = (a.min(b).max_element(), a.max(b).min_element());
    (enter > 0.0 && enter < leave).then_some(enter)
}

fn expected(light: &Light, pixel: IVec2) -> Option<Vec3> {
    let ray = LENS.ray(pixel);
    let on_cube = meets_cube(LENS.eye, ray);
    let place = LENS.eye + ray * on_cube.unwrap_or(-LENS.eye.y / ray.y);
    let out = place - MIDDLE;
    let normal = on_cube.map_or(Vec3::Y, |_| Vec3::AXES[out.abs().max_position()] * out.signum());
    let (toward, in_cone) = match light.kind {
        LightKind::Directional { toward } => (toward, true),
        LightKind::Point { position } => ((position - place).normalize(), true),
        LightKind::Spot { position, direction, angle } => {
            // The outer quarter of the cone fades, and the pool ends where 0.15 is left.
            let (toward, edge) = ((position - place).normalize(), angle.to_radians().cos());
            (toward, -toward.dot(direction) > edge + 0.15 / 4.0 * (1.0 - edge))
        }
        _ => unreachable!(),
    };
    let hidden = on_cube.is_none() && meets_cube(place, toward).is_some();
    let shines = in_cone && !hidden && normal.dot(toward) > 0.0;
    (place.abs().max_element() < 2.0).then(|| BASE * (0.5 + f32::from(shines) * light.color))
}

fn check_every_kind(api: Api) {
    let position = Vec3::new(-1.0, 1.5, -0.6);
    let spot =
        |angle| LightKind::Spot { position, direction: (MIDDLE - position).normalize(), angle };
    let kinds = [
        ("sun", LightKind::Directional { toward: SUN }),
        ("low sun", LightKind::Directional { toward: Vec3::new(0.96, 0.14, -0.25).normalize() }),
        ("point", LightKind::Point { position }),
        ("far point", LightKind::Point { position: 40.0 * position }),
        ("spot", spot(35.0)),
        ("wide spot", spot(75.0)),
    ];
    let mut device = device(api, LENS.size);
    let set = lit(vec![floor(), painted(cube(MIDDLE, HALF), BASE)], &[Light::directional(Vec3::Y)]);
    let mut renderer = Renderer::new(&device, &set, &flat_toon()).unwrap();
    // softpipe takes a second over each large map.
    for (name, kind) in kinds.into_iter().step_by(if api == Api::Es { 2 } else { 1 }) {
        let mut light = Light::new(kind);
        light.color = Vec3::new(0.9, 0.7, 0.4);
        renderer.lights_mut()[0] = light;
        assert_follows(name, LENS, &LENS.shoot(&mut device, &mut renderer), 2, |pixel| {
            expected(&light, pixel)
        });
    }
}

#[test]
fn every_kind_of_light_casts_a_hard_shadow_with_no_acne_or_gap() {
    check_every_kind(Api::Core);
}

#[test]
#[cfg(target_os = "linux")]
fn shadows_are_the_same_on_es_2() {
    crate::drivers::on_softpipe(crate::drivers::ES_2_0, || check_every_kind(Api::Es));
}

#[test]
fn a_map_is_drawn_again_only_when_its_light_or_the_model_moves() {
    let mut lights = [Light::directional(SUN), Light::directional(SUN * Vec3::new(-1.0, 1.0, 1.0))];
    lights.iter_mut().for_each(|light| light.color *= 0.3);
    let set = lit(vec![floor(), painted(cube(MIDDLE, HALF), BASE)], &lights);
    let mut device = device(Api::Core, LENS.size);
    let mut renderer = Renderer::new(&device, &set, &flat_toon()).unwrap();
    let mut draws = |change: &dyn Fn(&mut Renderer)| {
        change(&mut renderer);
        (LENS.shoot(&mut device, &mut renderer), renderer.stats().glsl_draws)
    };
    let (first, both) = draws(&|_| ());
    let (again, none) = draws(&|_| ());
    assert!(first == again && none < both);
    assert_eq!(draws(&|renderer| renderer.lights_mut()[0].color *= 0.5).1, none);
    let overhead = LightKind::Directional { toward: Vec3::Y };
    assert_eq!(draws(&|renderer| renderer.lights_mut()[1].kind = overhead).1, (none + both) / 2);
    assert_eq!(draws(&|renderer| renderer.set_model(Mat4::from_rotation_y(0.3))).1, both);
}

/// The picture of the floor under a square of `material` that lies out of sight, toward the sun.
fn under(material: Material, choices: &Choices) -> RgbaImage {
    let awning = Part::new(rectangles(&[[8.0 * SUN, 0.8 * Vec3::Z, 0.8 * Vec3::X]]), material);
    LENS.picture(
        &mut device(Api::Core, LENS.size),
        &lit(vec![floor(), awning], &[Light::directional(SUN)]),
        choices,
    )
}

#[test]
fn light_passes_holes_glass_and_what_glows() {
    let shadow = |change: fn(&mut Material)| {
        let mut material = Material::default();
        change(&mut material);
        let picture = under(material, &flat_toon());
        LENS.pixels().filter(|&pixel| gap(color_at(&picture, pixel), 0.5 * BASE) < 2.0).count()
            as f32
    };
    let solid = shadow(|_| ());
    let chequered = shadow(|material| {
        let texel = |x: u32, y: u32| {
            image::Rgba([255, 255, 255, if (x < 32) == (y < 32) { 255 } else { 0 }])
        };
        (material.texture, material.alpha) =
            (Some(Texture::new(RgbaImage::from_fn(64, 64, texel))), Alpha::CutOut(0.5));
    });
    assert!(solid > 2000.0 && (chequered / solid - 0.5).abs() < 0.08, "{chequered} of {solid}");
    assert_eq!(shadow(|material| material.emission = Vec3::ONE), 0.0);
    assert_eq!(shadow(|material| (material.opacity, material.alpha) = (0.5, Alpha::Blend)), 0.0);
}

#[test]
fn a_shadow_dissolves_into_dots_in_halftone() {
    // A screen of one grey shows where the light is above that grey, and so how wide the edge is.
    let dark = |grey: u8| {
        let mut choices = choose(Style::HALFTONE, &[]);
        let screen = RgbaImage::from_pixel(1, 1, image::Rgba([grey, grey, grey, 255]));
        choices.screen = Some(inkstage::scene::ScreenChoice::Image(screen.into()));
        let picture = under(Material::default(), &choices);
        LENS.pixels().filter(|&pixel| color_at(&picture, pixel) == Vec3::ZERO).count() as f32
    };
    let (core, whole) = (dark(25), dark(180));
    assert!(core > 2000.0 && whole.sqrt() - core.sqrt() > 3.0, "{core} and {whole}");
}
