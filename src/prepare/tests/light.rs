use std::collections::HashMap;

use crate::prepare::SceneLighting;
use crate::scene::{Alpha, Camera, Light, LightKind, Texture};
use glam::Mat4;
use image::{Rgba, RgbaImage};

use super::*;

/// A floor of 8 by 8 under an awning of 2 by 2, whose shadow is centred on x = -1, z = 0.
fn awning() -> Scene {
    let mut scene = scene([floor(4.0, 0.0), floor(1.0, 2.0)]);
    scene.lights = vec![Light::directional(Vec3::new(1.0, 2.0, 0.0))];
    scene.ambient = Some(Vec3::ZERO);
    scene
}

const SUN_ON_FLOOR: f32 = 0.894_427;

/// The red light at each vertex of a part that faces along `normal`.
fn lights(
    prepared: &Prepared,
    part: usize,
    normal: Vec3,
    lighting: &SceneLighting,
) -> Vec<(Vec3, f32)> {
    let mut found = Vec::new();
    for surface in prepared.surfaces.iter().filter(|surface| surface.part == part) {
        let vertices = surface.mesh.positions().iter().zip(surface.mesh.normals());
        let facing = vertices
            .zip(super::light_on(surface, lighting))
            .filter(|((_, own), _)| own.dot(normal) > 0.99);
        found.extend(facing.map(|((&position, _), light)| (position, light.x)));
    }
    assert!(!found.is_empty());
    found
}

/// The area of the floor's top that the sun misses, with light interpolated as a card does.
fn shadow_area(scene: &Scene) -> f32 {
    let prepared = prepare(scene);
    let surface = &prepared.surfaces[0];
    let light: Vec<f32> = super::light_on(surface, &prepared.lighting)
        .into_iter()
        .map(|light| light.x / SUN_ON_FLOOR)
        .collect();
    let mesh = &surface.mesh;
    let top = mesh.triangles().iter().filter(|face| mesh.normals()[face[0] as usize].y > 0.0);
    top.map(|face| {
        area(corners(mesh.positions(), face))
            * (1.0 - corners(&light, face).iter().sum::<f32>() / 3.0)
    })
    .sum()
}

fn assert_shadow(area: f32, width: f32, depth: f32) {
    assert!((area - width * depth).abs() < 0.005, "{area}");
}

#[test]
fn a_shadow_has_its_casters_own_edges_and_corners_on_a_floor_of_any_size() {
    for half in [4.0, 40.0, 150.0] {
        let mut scene = awning();
        scene.parts[0].mesh = floor(half, 0.0);
        let prepared = prepare(&scene);
        let surface = &prepared.surfaces[0];
        let (mesh, light) = (&surface.mesh, super::light_on(surface, &prepared.lighting));
        // Rays start this far above the floor, which moves the shadow by half as much.
        let tolerance = 1e-4 * scene.bounds().diagonal();
        let mut dark = 0;
        for face in mesh.triangles().iter().filter(|face| mesh.normals()[face[0] as usize].y > 0.0)
        {
            for (corner, light) in
                corners(mesh.positions(), face).into_iter().zip(corners(&light, face))
            {
                let outside = (corner + Vec3::X).abs().max_element() - 1.0;
                let expected = if outside > 0.0 { SUN_ON_FLOOR } else { 0.0 };
                assert!(
                    outside.abs() < tolerance || (light.x - expected).abs() < 1e-4,
                    "{light} at {corner}"
                );
                dark += usize::from(light.x == 0.0);
            }
        }
        assert!(
            dark > 0 && (shadow_area(&scene) - 4.0).abs() < 4.0 * tolerance,
            "{} on {half}",
            shadow_area(&scene)
        );
    }
}

#[test]
fn holes_glass_and_glowing_panes_let_light_through() {
    let with = |change: &dyn Fn(&mut Material)| {
        let mut scene = awning();
        change(&mut scene.parts[1].material);
        shadow_area(&scene)
    };
    let half = RgbaImage::from_fn(2, 1, |x, _| Rgba([255, 255, 255, 255 * x as u8]));
    let cut_out = with(&|material| {
        (material.alpha, material.texture) = (Alpha::CutOut(0.5), Some(Texture::new(half.clone())));
    });
    assert_shadow(cut_out, 1.0, 2.0);
    assert!(with(&|material| material.alpha = Alpha::Blend).abs() < 1e-3);
    assert!(with(&|material| material.emission = Vec3::ONE).abs() < 1e-3);
}

#[test]
fn subdivision_leaves_no_cracks_and_keeps_its_budget() {
    for budget in [0, 150, 5000] {
        let mut scene = scene(cube(Vec3::ZERO).into_iter().chain(cube(Vec3::new(1.5, 3.0, 0.5))));
        scene.lights = vec![Light::directional(Vec3::new(0.3, 1.0, 0.2))];
        let prepared = prepare_with(&scene, |options| options.budget = budget);
        let (mut balance, mut count) = (HashMap::new(), 0);
        for mesh in prepared.surfaces.iter().map(|surface| &surface.mesh) {
            count += mesh.triangles().len();
            for face in mesh.triangles() {
                let [a, b, c] = corners(mesh.positions(), face)
                    .map(|at| (at + 0.0).to_array().map(f32::to_bits));
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    *balance.entry((from.min(to), from.max(to))).or_insert(0) +=
                        if from < to { 1 } else { -1 };
                }
            }
        }
        assert!(balance.values().all(|&sum| sum == 0), "an edge has no twin");
        assert!((24 + budget / 4..=24 + budget).contains(&count), "{count} of {budget}");
    }
}

#[test]
fn subdivision_keeps_uvs_and_colours() {
    let mut scene = awning();
    let paint = |position: Vec3| position / 8.0 + 0.5;
    let colors = scene.parts[0].mesh.positions().iter().copied().map(paint).collect();
    scene.parts[0].mesh = floor(4.0, 0.0).with_colors(colors).unwrap();
    let prepared = prepare(&scene);
    let mesh = &prepared.surfaces[0].mesh;
    assert!(mesh.positions().len() > 1000);
    for (at, &position) in mesh.positions().iter().enumerate() {
        let color = paint(position);
        assert!(mesh.colors().unwrap()[at].abs_diff_eq(color, 1e-5));
        assert!(mesh.uvs().unwrap()[at].abs_diff_eq(Vec2::new(color.x, 1.0 - color.z), 1e-5));
    }
}

#[test]
fn forty_lamps_add_up_and_sum_anew_with_other_strengths() {
    let mut scene = scene([floor(4.0, 0.0)]);
    let places: Vec<Vec3> = (0..40).map(|n| 3.0 * circle(n as f32 / 40.0) + Vec3::Y).collect();
    scene.lights = places.iter().map(|&place| Light::point(place, 2.0)).collect();
    let prepared = prepare_with(&scene, |options| options.budget = 2000);
    let mut lighting = SceneLighting { lights: scene.lights.clone(), ambient: Vec3::splat(0.25) };
    (0..40).for_each(|n| lighting.lights[n].color *= n as f32 / 40.0);
    for (position, found) in lights(&prepared, 0, Vec3::Y, &lighting) {
        let lamp = |n: usize| {
            let distance = places[n].distance(position);
            n as f32 / 40.0 / distance / (1.0 + distance * distance / 4.0)
        };
        let expected = 0.25 + (0..40).map(lamp).sum::<f32>();
        assert!((found / expected - 1.0).abs() < 0.005, "{found}, not {expected}");
    }
}

#[test]
fn a_spot_lights_only_its_cone() {
    let mut scene = scene([floor(4.0, 0.0)]);
    let spot = LightKind::Spot { position: 2.0 * Vec3::Y, direction: Vec3::NEG_Y, angle: 45.0 };
    (scene.lights, scene.ambient) = (vec![Light::new(spot)], Some(Vec3::ZERO));
    let prepared = prepare(&scene);
    for (position, found) in lights(&prepared, 0, Vec3::Y, &prepared.lighting) {
        match position.length() {
            2.01.. => assert_eq!(found, 0.0),
            radius @ ..1.5 => assert!((found - 2.0 / radius.hypot(2.0)).abs() < 1e-3),
            _ => {}
        }
    }
}

#[test]
fn the_foot_of_a_wall_gets_half_the_ambient_light() {
    let wall = quad(Vec3::new(-4.0, 0.0, -4.0), 8.0 * Vec3::X, 4.0 * Vec3::Y);
    let prepared = prepare(&scene([floor(4.0, 0.0), wall]));
    for (position, found) in
        lights(&prepared, 0, Vec3::Y, &SceneLighting { lights: vec![], ambient: Vec3::ONE })
    {
        if position.z == -4.0 && position.x.abs() < 3.0 {
            assert!((0.45..0.72).contains(&found), "{found}");
        }
        assert!(position.z < -2.0 || found > 0.999);
    }
}

#[test]
fn each_side_of_a_sheet_has_its_own_light_whichever_is_the_front() {
    let mut scene = awning();
    scene.parts[1].mesh = quad(Vec3::new(-1.0, 2.0, -1.0), 2.0 * Vec3::X, 2.0 * Vec3::Z);
    let prepared = prepare(&scene);
    for (normal, expected) in [(Vec3::Y, SUN_ON_FLOOR), (Vec3::NEG_Y, 0.0)] {
        let found = lights(&prepared, 1, normal, &prepared.lighting);
        assert!(found.iter().all(|(_, found)| (found - expected).abs() < 1e-4));
    }
}

#[test]
fn a_solid_has_one_side_until_the_camera_is_in_it() {
    let mut scene = scene(cube(Vec3::ZERO));
    // A second side would face the middle.
    let outward = |surface: &super::Surface| {
        let mut vertices = surface.mesh.positions().iter().zip(surface.mesh.normals());
        vertices.all(|(position, normal)| position.dot(*normal) > 0.0)
    };
    assert!(prepare(&scene).surfaces.iter().all(outward));
    scene.camera = Some(Camera::new(0.8 * Vec3::Z, Vec3::ZERO));
    let prepared = prepare(&scene);
    let far_wall = lights(&prepared, 5, Vec3::Z, &prepared.lighting);
    let brightest = far_wall.iter().map(|vertex| vertex.1).fold(0.0, f32::max);
    assert!(brightest > 0.8, "a closed room needs a lamp, but has {brightest}");
}

#[test]
fn a_smooth_column_does_not_shadow_itself() {
    let mut scene = scene([sheet(12, 1, |at| circle(at.x) + 6.0 * at.y * Vec3::Y)]);
    (scene.lights, scene.ambient) = (vec![Light::directional(circle(0.03))], Some(Vec3::ZERO));
    let prepared = prepare(&scene);
    let surface = &prepared.surfaces[0];
    let vertices = surface.mesh.positions().iter().zip(surface.mesh.normals());
    for ((position, normal), found) in vertices.zip(super::light_on(surface, &prepared.lighting)) {
        let expected =
            if position.dot(*normal) > 0.0 { normal.dot(circle(0.03)).max(0.0) } else { 0.0 };
        assert!((found.x - expected).abs() < 0.05, "{found}, not {expected}, at {position}");
    }
}

#[test]
fn unbaked_light_is_n_dot_l_and_follows_the_model_matrix() {
    let prepared = outline(&awning());
    let lighting = &prepared.lighting;
    assert!(
        lights(&prepared, 0, Vec3::Y, lighting).iter().all(|at| (at.1 - SUN_ON_FLOOR).abs() < 1e-5)
    );
    let surface = &prepared.surfaces[0];
    let model = Mat4::from_rotation_z(-PI / 2.0) * Mat4::from_scale(Vec3::new(-2.0, 3.0, 1.0));
    for (normal, found) in
        surface.mesh.normals().iter().zip((0..).map(surface.lit(lighting, model)))
    {
        assert!((found.x - (normal.y * SUN_ON_FLOOR / 2.0).max(0.0)).abs() < 1e-5);
    }
}

#[test]
fn a_flame_wavers_by_its_share() {
    let mut lighting =
        SceneLighting { lights: vec![Light::point(Vec3::ZERO, 1.0); 2], ambient: Vec3::ZERO };
    lighting.lights[1].flicker = 0.2;
    let (mut now, mut widest) = (SceneLighting::default(), 0.0_f32);
    for frame in 0..300 {
        lighting.flicker(frame as f32 / 60.0, &mut now);
        assert_eq!(now.lights[0].color, Vec3::ONE);
        widest = widest.max((now.lights[1].color.x - 1.0).abs());
    }
    assert!((0.12..=0.2).contains(&widest), "{widest}");
}
