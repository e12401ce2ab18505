//! One light model, wherever it runs: on the card, on the CPU, in a likeness and in GLSL.

use inkstage::backend::Backend;
use inkstage::scene::LightKind;

use super::*;

const POSITION: Vec3 = Vec3::new(0.2, -0.1, 1.0);
const RADIUS: f32 = 1.3;
const ANGLE: f32 = 45.0;

fn lights() -> [Light; 2] {
    let direction = Vec3::new(-0.3, 0.2, -1.0).normalize();
    let spot = LightKind::Spot { position: POSITION, direction, angle: ANGLE };
    [LightKind::Point { position: POSITION }, spot].map(|kind| {
        let mut light = Light::new(kind);
        (light.radius, light.shadow) = (RADIUS, false);
        light
    })
}

/// The documented falloff, times a cone that fades over the outer quarter of its solid angle.
fn falloff(light: &Light, place: Vec3) -> f32 {
    let cone = match light.kind {
        LightKind::Spot { direction, .. } => {
            let solid_angle = 1.0 - (place - POSITION).normalize().dot(direction);
            (4.0 * (1.0 - solid_angle / (1.0 - ANGLE.to_radians().cos()))).clamp(0.0, 1.0)
        }
        _ => 1.0,
    };
    cone / (1.0 + place.distance_squared(POSITION) / (RADIUS * RADIUS))
}

/// The place on a white wall and the grey drawn there, for each pixel.
fn wall(light: Light, emission: f32, backend: Backend, choices: &Choices) -> Vec<(Vec3, f32)> {
    let lens = Lens::square(4.0 * Vec3::Z, 256);
    let mut part = painted(rectangles(&[[Vec3::ZERO, 1.5 * Vec3::X, 1.5 * Vec3::Y]]), Vec3::ONE);
    part.material.emission = Vec3::splat(emission);
    let mut device = device(Api::Compatibility, lens.size);
    device.set_backend(backend).unwrap();
    let picture = lens.picture(&mut device, &lit(vec![part], &[light]), choices);
    let place = |pixel: IVec2| lens.eye - lens.ray(pixel) * lens.eye.z / lens.ray(pixel).z;
    lens.pixels().map(|pixel| (place(pixel), color_at(&picture, pixel).x)).collect()
}

/// With no emission the card may do the lighting, and with any the CPU does.
#[test]
fn vertex_light_follows_the_model_with_and_without_emission() {
    for light in lights() {
        let [without, with] =
            [0.0, 1e-6].map(|it| wall(light, it, Backend::Combiner, &choose(Style::PLAIN, &[])));
        let mut error = 0.0;
        for (&(place, first), &(_, second)) in without.iter().zip(&with) {
            assert!((first - second).abs() < 1.5 / 255.0, "{first} and {second} at {place}");
            let expected = falloff(&light, place) * (POSITION - place).normalize().z;
            error += (first - expected).abs() / without.len() as f32;
        }
        assert!(error < 1.0 / 255.0, "{:?} is a mean of {error} off", light.kind);
    }
}

/// `toon` ends a light's pool where the falloff is `cutoff`, which draws a contour of the model.
#[test]
fn pools_of_light_end_where_the_model_says_in_glsl_and_on_the_cpu() {
    for (light, cutoff) in lights().into_iter().flat_map(|it| [0.1, 0.3, 0.5].map(|at| (it, at))) {
        let choices = choose(Style::TOON, &[("shadow_tint", "0"), ("specular_size", "0")]);
        for backend in [Backend::Glsl, Backend::Combiner] {
            let pixels = wall(light, 0.0, backend, &choices.clone().set("cutoff", cutoff));
            // GLSL softens the edge over two pixels, and the likeness has it to within a triangle.
            let margin = if backend == Backend::Glsl { 0.03 } else { 0.12 };
            let offsets = [Vec3::X, Vec3::Y, -Vec3::X, -Vec3::Y].map(|way| margin * way);
            let mut checked = 0;
            for (place, grey) in pixels {
                let inside = offsets.map(|offset| falloff(&light, place + offset) > cutoff);
                if inside == [inside[0]; 4] {
                    assert_eq!(grey > 0.25, inside[0], "{backend} with {cutoff} at {place}");
                    checked += usize::from(inside[0]);
                }
            }
            assert!(checked > 200, "{checked}");
        }
    }
}
