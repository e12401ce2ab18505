//! Contours, creases and ridges, as they are drawn.

use std::f32::consts::{PI, TAU};

use inkstage::glam::{Vec2, Vec3};
use inkstage::scene::{Camera, Mesh};
use inkstage::style::{Choices, Style};

use crate::plate::{Plate, Press, percentile};
use crate::shapes::{ball, cube, pot_at, rounded_box, surface, torus, torus_at, tube};

const SIDE: u32 = 512;

/// In full light, where there are lines and no strokes.
fn lines_of(meshes: impl IntoIterator<Item = Mesh>, width: f32) -> Press {
    Press::new(meshes, 1.0, &Choices::default().outline(width), SIDE)
}

fn from(x: f32, y: f32, z: f32) -> Camera {
    Camera::new(Vec3::new(x, y, z), Vec3::ZERO)
}

/// The ink across the outline all round a convex silhouette. Each place is where a tangent touches it.
fn outline_widths(plate: &Plate, mesh: &Mesh, width: f32) -> Vec<f32> {
    let places = Vec::from_iter(mesh.positions().iter().map(|&point| plate.place(point)));
    let farthest = |way: Vec2| {
        places.iter().copied().max_by(|a, b| a.dot(way).total_cmp(&b.dot(way))).unwrap()
    };
    let mut hull =
        Vec::from_iter((0..720).map(|step| farthest(Vec2::from_angle(TAU * step as f32 / 720.0))));
    hull.push(hull[0]);
    hull.dedup();
    let along = |side: &[Vec2]| {
        let (steps, across) =
            (side[0].distance(side[1]).ceil(), (side[1] - side[0]).normalize().perp());
        Vec::from_iter((0..steps as u32).map(|step| {
            plate.ink_across(side[0].lerp(side[1], step as f32 / steps), across * (width + 2.0))
        }))
    };
    hull.windows(2).flat_map(along).collect()
}

#[test]
fn a_smooth_outline_is_nowhere_thin() {
    let mut least = f32::MAX;
    for (name, mesh) in
        [("torus", torus()), ("ball", ball()), ("creased torus", surface(16, 8, torus_at))]
    {
        for width in [1.0, 2.0, 5.0] {
            let mut press = lines_of([mesh.clone()], width);
            for camera in
                [from(0.3, 2.0, 4.5), from(2.0, 4.0, 1.0), from(1.0, 0.6, 5.0), from(5.0, 6.0, 9.0)]
            {
                let widths = outline_widths(&press.print(camera), &mesh, width);
                let [thinnest, usual] =
                    [0.0, 0.5].map(|share| percentile(widths.clone(), share) / width);
                assert!(
                    thinnest >= 0.8 && (usual < 1.2 || name == "creased torus"),
                    "{name} at {width} from {}: {thinnest}, {usual}",
                    camera.eye
                );
                least = least.min(thinnest);
            }
        }
    }
    println!("the thinnest outline is {least:.2} of its width");
}

#[test]
fn a_contour_hands_over_to_a_crease_with_no_gap() {
    let bowl = |u: f32, v: f32| pot_at(u, 0.15 + 0.7 * v);
    let mut press = lines_of([tube(24, 8, bowl)], 2.0);
    for turn in 0..12 {
        let plate =
            press.print(from(4.0 * (0.05 * turn as f32).sin(), 1.0 + 0.3 * turn as f32, 4.0));
        let thinnest = percentile(outline_widths(&plate, &tube(24, 8, bowl), 2.0), 0.0);
        assert!(thinnest > 1.4, "{thinnest} at {turn}");
    }
}

/// The ink across an upright edge.
fn upright(plate: &Plate, point: Vec3) -> f32 {
    plate.ink_across(plate.place(point), 5.0 * Vec2::X)
}

#[test]
fn outlines_are_heavier_than_creases_and_both_lighter_with_distance() {
    let far = Vec3::new(-8.0, 0.0, -30.0);
    let plate = lines_of([cube(Vec3::ZERO, 0.5), cube(far, 2.0)], 3.0).print(from(2.5, 0.0, 4.0));
    let [outline, crease] =
        [Vec3::new(-0.5, 0.0, 0.5), Vec3::new(0.5, 0.0, 0.5)].map(|at| upright(&plate, at));
    let [far_outline, far_crease] =
        [Vec3::new(2.0, 0.0, -2.0), Vec3::new(2.0, 0.0, 2.0)].map(|at| upright(&plate, far + at));
    assert!((2.8..3.4).contains(&outline) && outline > 1.3 * crease, "{outline} and {crease}");
    assert!(
        far_outline < 0.85 * outline && far_crease < 0.85 * crease && far_crease > 1.0,
        "{far_outline} and {far_crease}"
    );
}

#[test]
fn a_contour_tapers_to_its_free_end() {
    let plate = lines_of([torus()], 3.0).print(from(0.0, 1.6, 4.5));
    // The near side of the hole ends on either side, well within the outline.
    let top = plate.place(Vec3::new(0.0, 0.4, 1.0)).y;
    let column = |x: f32| plate.ink_across(Vec2::new(x, top - 10.0), 25.0 * Vec2::Y);
    let end = (256..450).map(|x| x as f32).take_while(|&x| column(x) > 0.05).last().unwrap();
    assert!(
        column(end - 3.0) < 0.5 * column(end - 30.0) && column(end - 30.0) > 2.7,
        "{} and {}",
        column(end - 3.0),
        column(end - 30.0)
    );
}

#[test]
fn a_line_shows_in_solid_black() {
    for (style, shows) in [(Style::INK, true), (Style::WOODCUT, true), (Style::COMIC, false)] {
        let mut press =
            Press::new([cube(Vec3::ZERO, 1.0)], 0.0, &Choices::default().style(style), SIDE);
        let plate = press.print(from(3.0, 2.0, 4.0));
        let paper = 10.125 - upright(&plate, Vec3::new(1.0, 0.0, 1.0));
        assert_eq!((0.6..1.6).contains(&paper), shows, "{style}: {paper}");
        assert_eq!(plate.ink(plate.place(Vec3::Z)), 1.0);
    }
}

/// The ink within a circle about a point of the scene.
fn ink_near(plate: &Plate, point: Vec3, radius: f32) -> f32 {
    let middle = plate.place(point);
    plate
        .pixels(0)
        .filter(|place| place.distance(middle) < radius)
        .map(|place| plate.ink(place))
        .sum()
}

#[test]
fn a_rounded_edge_gets_one_line() {
    for (radius, steps) in [(0.03, 2), (0.06, 4), (0.12, 3)] {
        let plate = lines_of([rounded_box(Vec3::new(1.0, 0.6, 0.8), radius, steps)], 2.0)
            .print(from(3.0, 2.2, 3.4));
        let inset = radius * (1.0 - 0.5_f32.sqrt());
        for y in [-0.3, 0.0, 0.3] {
            let place = plate.place(Vec3::new(1.0 - inset, y, 0.8 - inset));
            let [near, wide] = [5.0, 30.0].map(|reach| plate.ink_across(place, reach * Vec2::X));
            assert!(near > 0.9 && wide < 2.0, "{near} and {wide} at a radius of {radius}");
        }
        let place = plate.place(Vec3::new(0.0, 0.6 - inset, 0.8 - inset));
        assert!(plate.ink_across(place, 5.0 * Vec2::Y) > 0.9, "{radius}");
        assert_eq!(ink_near(&plate, Vec3::new(0.0, 0.0, 0.8), 30.0), 0.0);
    }
}

/// A ball with a groove round it, and noise of this height.
fn scan(noise: f32) -> Mesh {
    let mut rng = fastrand::Rng::with_seed(5);
    tube(220, 110, |u, v| {
        let groove = 0.02 * (-((v - 0.65) / 0.012).powi(2)).exp();
        let (ring, up) = (
            Vec2::from_angle(TAU * u) * (PI * (0.05 + 0.9 * v)).sin(),
            -(PI * (0.05 + 0.9 * v)).cos(),
        );
        Vec3::new(ring.x, up, ring.y) * (1.0 - groove + noise * (rng.f32() - 0.5))
    })
}

#[test]
fn a_groove_gets_a_line_and_a_scans_noise_none() {
    for noise in [0.0, 0.004] {
        let plate = lines_of([scan(noise)], 2.0).print(from(0.0, 0.0, 3.4));
        let (sin, cos) = (PI * (0.05 + 0.9 * 0.65 - 0.5)).sin_cos();
        for turn in [-0.5_f32, 0.0, 0.5] {
            let place = plate.place(0.98 * Vec3::new(cos * turn.sin(), sin, cos * turn.cos()));
            assert!(plate.ink_across(place, 3.0 * Vec2::Y) > 0.9, "{noise} at {turn}");
        }
        assert_eq!(ink_near(&plate, Vec3::new(0.0, -0.25, 0.97), 105.0), 0.0, "{noise}");
    }
}

#[test]
fn even_curvature_gets_no_lines() {
    let plate = lines_of([torus()], 2.0).print(from(0.0, 5.0, 0.01));
    assert!((0..12).all(|step| ink_near(&plate, torus_at(step as f32 / 12.0, 0.25), 35.0) == 0.0));
}

#[test]
fn lines_do_not_flicker_on_a_turntable() {
    let knobbly = |u: f32, v: f32| {
        torus_at(u, v) * (1.0 + 0.07 * (7.0 * TAU * u).sin() * (3.0 * TAU * v).cos())
    };
    for (name, mesh) in [
        ("a knobbly torus", surface(140, 60, knobbly)),
        ("a torus", torus()),
        ("a casting", rounded_box(Vec3::ONE * 0.8, 0.06, 3)),
    ] {
        let mut press = lines_of([mesh], 2.0);
        // Nothing moves by more than a pixel in a step.
        let plates = Vec::from_iter(
            (0..60)
                .map(|step| 0.4 + 0.003 * step as f32)
                .map(|turn| press.print(from(4.5 * turn.sin(), 2.0, 4.5 * turn.cos()))),
        );
        let lost = |from: &Plate, to: &Plate| {
            let inked = Vec::from_iter(from.pixels(2).filter(|&place| from.ink(place) > 0.5));
            let is_kept = |place: Vec2| {
                (0..9).any(|at| {
                    to.ink(place + Vec2::new((at % 3 - 1) as f32, (at / 3 - 1) as f32)) > 0.25
                })
            };
            inked.iter().filter(|&&place| !is_kept(place)).count() as f32 / inked.len() as f32
        };
        let worst = plates
            .windows(2)
            .map(|pair| lost(&pair[0], &pair[1]) + lost(&pair[1], &pair[0]))
            .fold(0.0, f32::max);
        println!("{name}: at most {:.2}% of the ink comes or goes in a step", 100.0 * worst);
        assert!(worst < 0.01, "{name}");
    }
}

#[test]
fn a_long_rod_does_not_show_through_its_housing() {
    let housing = || cube(Vec3::ZERO, 1.0);
    let mut alone = lines_of([housing()], 2.0);
    // Six sides meet in creases, and 24 are smooth.
    for sides in [6, 24] {
        let rod = tube(sides, 1, |u, v| {
            (0.1 * Vec2::from_angle(TAU * u) + Vec2::new(0.0, 0.7)).extend(1.8 * v - 0.9)
        });
        let mut both = lines_of([housing(), rod], 2.0);
        for step in 0..12 {
            let camera = from(2.0 + 0.2 * step as f32, 3.0 - 0.1 * step as f32, 4.5);
            let [own, bare] = [&mut both, &mut alone].map(|press| {
                let plate = press.print(camera);
                plate.ink_across(plate.place(0.7 * Vec3::Y), Vec2::new(14.0, 28.0))
            });
            assert!(own < bare + 0.2, "{sides} sides from {}: {own}, not {bare}", camera.eye);
        }
    }
}
