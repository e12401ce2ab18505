//! Cameras that are rolled, parallel or cut, and pictures with nothing in them.

use inkstage::glam::Vec3;
use inkstage::render::{Renderer, View};
use inkstage::scene::{Alpha, Camera, Part, Sides, Up};
use inkstage::style::{Choices, Style};

use crate::rig::{ROUTES, device};
use crate::shapes::{painted, rectangles};
use crate::stage::{MIDDLE, SIDE, assert_color, baked, count, evenly_lit, from, picture};

fn square(middle: Vec3, color: Vec3) -> Part {
    painted(rectangles(&[[middle, 0.5 * Vec3::X, 0.5 * Vec3::Y]]), color)
}

#[test]
fn a_parallel_projection_shows_things_at_one_size_and_none_behind_the_eye() {
    let places = [Vec3::new(-1.0, 0.0, 3.0), Vec3::new(1.0, 0.0, -40.0), Vec3::new(0.0, 1.0, 4.5)];
    let set = evenly_lit(
        places.into_iter().zip(Vec3::AXES).map(|(at, color)| square(at, color)).collect(),
    );
    // It shows a height of 4.
    let mut camera = from([0.0, 0.0, 4.0]);
    (camera.orthographic, camera.fov) = (true, 2.0 * 0.5_f32.atan().to_degrees());
    for route in ROUTES {
        let picture = picture(&mut device(route, SIDE), &set, Style::PLAIN, camera);
        let areas =
            [0, 1, 2].map(|own| count(&picture, |it| it[own] > 200 && it[(own + 1) % 3] < 50));
        assert_eq!(areas, [24 * 24, 24 * 24, 0]);
    }
}

#[test]
fn a_camera_rolls_and_cuts_at_its_near_plane() {
    let set = evenly_lit(vec![square(Vec3::X, Vec3::X), square(2.0 * Vec3::Z, Vec3::Z)]);
    let device = &mut device(ROUTES[0], SIDE);
    let mut camera = from([0.0, 0.0, 4.0]);
    (camera.top, camera.near) = (Some(Vec3::X), 1.9);
    assert_color(&picture(device, &set, Style::PLAIN, camera), MIDDLE, Vec3::Z);
    camera.near = 2.1;
    let cut = picture(device, &set, Style::PLAIN, camera);
    assert_color(&cut, MIDDLE, Vec3::ONE);
    assert_color(&cut, (MIDDLE.0, 15), Vec3::X);
}

#[test]
fn a_blank_picture_has_a_reason() {
    let device = &mut device(ROUTES[0], SIDE);
    let red = square(Vec3::ZERO, Vec3::X);
    let (mut single, mut clear, mut cutting) = (red.clone(), red.clone(), from([0.0, 0.0, 4.0]));
    (single.material.sides, cutting.near) = (Sides::Front, 5.0);
    (clear.material.alpha, clear.material.opacity) = (Alpha::Blend, 0.0);
    let cases = [
        (&red, Camera::new(Vec3::Z, 2.0 * Vec3::Z), "looks away"),
        (&red, Camera::new(4.0 * Vec3::Z, 9.0 * Vec3::X), "outside the edges"),
        (&red, cutting, "near plane"),
        (&red, from([0.0, 0.0, 9000.0]), "smaller than a pixel"),
        (&single, from([0.0, 0.0, -4.0]), "single-sided"),
        (&clear, from([0.0, 0.0, 4.0]), "wholly transparent"),
    ];
    for (part, camera, words) in cases {
        let (set, view) = (baked(vec![part.clone()]), View::new(camera, Up::Y));
        assert_eq!(
            count(&picture(device, &set, Style::PLAIN, camera), |it| it != [255; 4]),
            0,
            "{words}"
        );
        let renderer = Renderer::new(device, &set, &Choices::default()).unwrap();
        let reason = renderer.why_blank(&view, SIDE, SIDE).unwrap();
        assert!(reason.contains(words), "{reason}");
    }
}
