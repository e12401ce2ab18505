//! Blended surfaces: their order, their lines and their strokes.

use inkstage::backend::Card;
use inkstage::glam::Vec3;
use inkstage::render::Difference;
use inkstage::scene::{Alpha, Mesh, Part};
use inkstage::style::Style;

use crate::rig::{ROUTES, context, device};
use crate::shapes::{ball, cube, painted, rectangles};
use crate::stage::{MIDDLE, SIDE, assert_color, baked, count, evenly_lit, from, picture};

fn glass(mesh: Mesh, color: Vec3, opacity: f32) -> Part {
    let mut part = painted(mesh, color);
    (part.material.alpha, part.material.opacity) = (Alpha::Blend, opacity);
    part
}

fn panes(depths: &[f32]) -> Mesh {
    rectangles(&Vec::from_iter(depths.iter().map(|&z| [z * Vec3::Z, Vec3::X, Vec3::Y])))
}

/// Half-opaque layers over white, the farthest first.
fn over_white(layers: &[Vec3]) -> Vec3 {
    layers.iter().fold(Vec3::ONE, |behind, &color| behind.midpoint(color))
}

#[test]
fn faces_of_several_materials_are_blended_from_back_to_front() {
    let (red, blue) = (Vec3::X, Vec3::Z);
    let set = evenly_lit(vec![
        glass(panes(&[0.6, -0.2]), red, 0.5),
        glass(panes(&[-0.6, 0.2]), blue, 0.5),
    ]);
    for route in ROUTES {
        let device = &mut device(route, SIDE);
        let [front, back] =
            [5.0, -5.0].map(|z| picture(device, &set, Style::PLAIN, from([0.0, 0.0, z])));
        assert_color(&front, MIDDLE, over_white(&[blue, red, blue, red]));
        assert_color(&back, MIDDLE, over_white(&[red, blue, red, blue]));
    }
}

#[test]
fn a_ball_within_a_box_lies_between_its_sides_from_anywhere() {
    let (red, blue) = (Vec3::X, Vec3::Z);
    let set = evenly_lit(vec![glass(cube(Vec3::ZERO, 3.5), red, 0.5), glass(ball(), blue, 0.5)]);
    let device = &mut device(ROUTES[0], SIDE);
    for eye in [[0.0, 0.1, 12.0], [7.0, 5.0, 9.0], [-9.0, -3.0, -8.0]] {
        let picture = picture(device, &set, Style::PLAIN, from(eye));
        assert_color(&picture, MIDDLE, over_white(&[red, blue, blue, red]));
    }
}

#[test]
fn vertex_alpha_fades_a_surface_in_every_style() {
    let mesh = panes(&[0.0]).with_alphas(vec![0.0, 1.0, 1.0, 0.0]).unwrap();
    let set = evenly_lit(vec![glass(mesh, Vec3::ZERO, 0.8)]);
    let device = &mut device(ROUTES[0], SIDE);
    let mut camera = from([0.0, 0.0, 1.0]);
    camera.fov = 90.0;
    for style in [Style::PLAIN, Style::INK, Style::GEM, Style::CEL, Style::TOON] {
        let picture = picture(device, &set, style, camera);
        for x in [8, 40, 80] {
            assert_color(
                &picture,
                (x, 40),
                Vec3::splat(1.0 - 0.8 * (x as f32 + 0.5) / SIDE as f32),
            );
        }
    }
}

#[test]
fn a_decal_lies_on_its_wall_without_speckle() {
    let decal = rectangles(&[[Vec3::new(0.1, 0.05, 0.0), 2.7 * Vec3::X, 2.3 * Vec3::Y]]);
    let wall = rectangles(&[[Vec3::ZERO, 4.0 * Vec3::X, 4.0 * Vec3::Y]]);
    let set = evenly_lit(vec![glass(decal, Vec3::Z, 0.5), painted(wall, Vec3::X)]);
    for route in ROUTES {
        let picture = picture(&mut device(route, SIDE), &set, Style::PLAIN, from([1.3, 0.9, 2.0]));
        assert_eq!(count(&picture, |[red, ..]| red.abs_diff(128) > 2), 0);
    }
}

#[test]
fn glass_keeps_its_outline_and_a_nearly_opaque_thing_its_strokes() {
    let color = Vec3::splat(0.8);
    let mut devices = [
        device(ROUTES[2], SIDE),
        context(ROUTES[0].0, SIDE).device_within(&Card::GeForce2.caps()).unwrap(),
    ];
    for (device, style) in devices.iter_mut().zip([Style::WOODCUT, Style::INK]) {
        let mut drawn = |part| picture(device, &baked(vec![part]), style, from([3.0, 2.5, 5.0]));
        let solid = drawn(painted(cube(Vec3::ZERO, 1.0), color));
        let [nearly, clear] =
            [0.9, 0.2].map(|opacity| drawn(glass(cube(Vec3::ZERO, 1.0), color, opacity)));
        let is_ink = |[red, ..]: [u8; 4]| red < 40;
        let ratio = count(&nearly, is_ink) as f32 / count(&solid, is_ink) as f32;
        assert!((0.9..1.1).contains(&ratio), "{style}: {ratio} of the solid box's ink");
        // The first ink in each row is the outline.
        let edges = |picture: &inkstage::image::RgbaImage| {
            Vec::from_iter(picture.rows().map(|mut row| row.position(|pixel| pixel[0] < 128)))
        };
        let same = edges(&solid)
            .into_iter()
            .zip(edges(&clear))
            .filter(|(a, b)| a.zip(*b).map_or(a == b, |(a, b)| a.abs_diff(b) <= 1));
        assert!(same.count() as u32 >= SIDE - 6, "{style}");
    }
}

#[test]
fn what_is_invisible_changes_nothing() {
    let device = &mut device(ROUTES[0], SIDE);
    let own = painted(ball(), Vec3::ONE);
    let mut holed = painted(cube(Vec3::X, 30.0), Vec3::ONE);
    holed.material.alpha = Alpha::CutOut(1.1);
    let alone = picture(device, &baked(vec![own.clone()]), Style::INK, from([1.0, 1.0, 4.0]));
    for unseen in [glass(cube(Vec3::X, 30.0), Vec3::ONE, 0.0), holed] {
        assert!(!unseen.is_visible());
        let both =
            picture(device, &baked(vec![unseen, own.clone()]), Style::INK, from([1.0, 1.0, 4.0]));
        assert_eq!(Difference::between(&alone, &both).unwrap().share_over(0), 0.0);
    }
}
