//! The pen: the width, the blackness and the direction of strokes.

use std::f32::consts::PI;

use inkstage::glam::{Vec2, Vec3};
use inkstage::scene::{Camera, Mesh};
use inkstage::style::{Choices, Style};

use crate::plate::{Plate, Press, percentile};
use crate::shapes::{ball, limb_at, pot_at, rectangles, surface, torus, torus_at, tube};

const PENS: [Style; 2] = [Style::INK, Style::WOODCUT];

/// A wall that faces +Z, in an even light of this strength.
fn wall(style: Style, light: f32) -> Press {
    let mesh = rectangles(&[[Vec3::ZERO, Vec3::X, Vec3::Y]]);
    Press::new([mesh], light, &Choices::default().style(style).outline(0.0), 192)
}

fn from(eye: Vec3) -> Camera {
    let mut camera = Camera::new(eye, Vec3::ZERO);
    camera.fov = 4.0;
    camera
}

/// Over an octave, in which mip levels blend in every proportion.
fn distances() -> impl Iterator<Item = f32> + Clone {
    (0..6).map(|step| 3.0 * (step as f32 / 6.0).exp2())
}

/// The 90th percentile of the shortest chord through an inked place.
fn stroke_width(plate: &Plate) -> f32 {
    let chord = |place: Vec2, way: Vec2| {
        let reach = |way: Vec2| {
            (1..200).take_while(|&step| plate.ink(place + way * 0.05 * step as f32) > 0.5).count()
        };
        0.05 * (1 + reach(way) + reach(-way)) as f32
    };
    let places = (0..2500).map(|at| 60.0 + Vec2::new((at % 50) as f32, (at / 50) as f32) * 1.437);
    let widths = places.filter(|&place| plate.ink(place) > 0.5).map(|place| {
        (0..8)
            .map(|turn| chord(place, Vec2::from_angle(PI * turn as f32 / 8.0)))
            .fold(f32::MAX, f32::min)
    });
    percentile(widths.collect(), 0.9)
}

#[test]
fn strokes_keep_their_width_at_80_degrees() {
    let (sin, cos) = 80_f32.to_radians().sin_cos();
    for style in PENS {
        let mut wall = wall(style, 0.6);
        let face_on =
            distances().map(|distance| stroke_width(&wall.print(from(Vec3::Z * distance))));
        let face_on = face_on.fold(f32::MAX, f32::min);
        let slanted = (0..8).zip(distances().cycle()).map(|(axis, distance)| {
            let aside = sin * Vec2::from_angle(PI * axis as f32 / 8.0);
            stroke_width(&wall.print(from(aside.extend(cos) * distance)))
        });
        let ratio = slanted.fold(0.0, f32::max) / face_on;
        println!("{style}: {face_on:.2} pixels face on, and at most {ratio:.2} times that at 80°");
        assert!(ratio <= 1.5 && (1.5..4.0).contains(&face_on), "{style}");
    }
}

#[test]
fn strokes_are_black_in_light_tones() {
    for style in [Style::INK, Style::WOODCUT, Style::COMIC] {
        let (mut wall, mut palest) = (wall(style, 0.85), 0.0_f32);
        for eye in distances()
            .flat_map(|distance| [Vec3::Z, Vec3::new(0.5, 0.6, 0.6)].map(|way| way * distance))
        {
            let plate = wall.print(from(eye));
            let core = |place: Vec2| {
                (0..25)
                    .map(|at| {
                        plate.ink(place + Vec2::new((at % 5 - 2) as f32, (at / 5 - 2) as f32))
                    })
                    .fold(0.0, f32::max)
            };
            let (cores, ink) = plate.pixels(4).fold((0.0, 0.0), |(cores, ink), place| {
                (cores + core(place) * plate.ink(place), ink + plate.ink(place))
            });
            palest = palest.max(1.0 - cores / ink);
        }
        println!("{style}: cores of at most {palest:.3}");
        assert!(palest <= 0.2, "{style}");
    }
}

/// For each two degrees, how unlike the picture's lines in that direction are in their mean ink: the
/// variance of its Radon transform. That is great only along a family of strokes.
fn contrast_by_direction(plate: &Plate) -> Vec<f32> {
    let contrast = |step: usize| {
        let way = Vec2::from_angle(PI * step as f32 / 90.0);
        let means = Vec::from_iter(
            (-40..40)
                .map(|line| plate.ink_across(96.0 + way.perp() * line as f32, 30.0 * way) / 60.0),
        );
        means.windows(2).map(|pair| (pair[0] - pair[1]).powi(2)).sum()
    };
    (0..90).map(contrast).collect()
}

#[test]
fn dark_tones_have_two_families_of_strokes_and_light_ones_one() {
    for (style, light, families) in
        [(Style::INK, 0.7, 1), (Style::INK, 0.35, 2), (Style::WOODCUT, 0.35, 1)]
    {
        let contrasts = contrast_by_direction(&wall(style, light).print(from(Vec3::Z * 3.0)));
        let is_peak =
            |&at: &usize| (75..=105).all(|other| contrasts[(at + other) % 90] <= contrasts[at]);
        let found = Vec::from_iter(
            (0..90).filter(is_peak).filter(|&at| contrasts[at] > 0.15 * contrasts[0]),
        );
        assert_eq!(found.len(), families, "{style} in {light}: {found:?} of {contrasts:?}");
        assert_eq!(found[0], 0, "strokes on a wall are level");
    }
}

/// The mean angle in degrees between the strokes at some places and the nearest of the directions there.
fn mean_angle(
    mesh: Mesh,
    camera: Camera,
    places: impl Iterator<Item = (Vec3, Vec3, Vec<Vec3>)>,
) -> f32 {
    let plate =
        Press::new([mesh], 0.6, &Choices::default().style(Style::WOODCUT).outline(0.0), 640)
            .print(camera);
    let seen =
        places.filter(|(point, normal, _)| normal.dot((camera.eye - *point).normalize()) > 0.35);
    let angles = Vec::from_iter(seen.map(|(point, _, directions)| {
        let (place, strokes) = (plate.place(point), plate.stroke_direction(plate.place(point)));
        let cosine =
            |way: Vec3| (plate.place(point + 0.01 * way) - place).normalize().dot(strokes).abs();
        directions.into_iter().map(cosine).fold(0.0, f32::max).min(1.0).acos().to_degrees()
    }));
    assert!(angles.len() > 200);
    angles.iter().sum::<f32>() / angles.len() as f32
}

#[test]
fn strokes_on_a_torus_follow_a_principal_direction() {
    let fine = surface(200, 80, torus_at);
    for (name, mesh) in [("48 segments", torus()), ("200 segments", fine)] {
        let places = (0..3600).map(|at| {
            let (u, v) = ((at / 60) as f32 / 60.0, (at % 60) as f32 / 60.0);
            let [around, across] = [(1e-3, 0.0), (0.0, 1e-3)]
                .map(|(du, dv)| (torus_at(u + du, v + dv) - torus_at(u - du, v - dv)).normalize());
            (torus_at(u, v), across.cross(around), vec![around, across])
        });
        // From high enough that the near side hides none of the far one.
        let angle = mean_angle(mesh, Camera::new(Vec3::new(1.0, 4.0, 2.0), Vec3::ZERO), places);
        println!("a torus of {name}: {angle:.1}°");
        assert!(angle <= 8.0, "{name}");
    }
}

#[test]
fn strokes_go_round_a_pot_and_a_limb() {
    let camera = Camera::new(Vec3::new(0.5, 1.5, 4.0), Vec3::ZERO);
    let places = |shape: fn(f32, f32) -> Vec3| {
        (0..1600).map(move |at| {
            let (u, v) = ((at / 40) as f32 / 40.0, 0.1 + (at % 40) as f32 / 50.0);
            let [around, up] = [shape(u + 1e-3, v), shape(u, v + 1e-3)]
                .map(|next| (next - shape(u, v)).normalize());
            (shape(u, v), up.cross(around), vec![around])
        })
    };
    let shapes: [fn(f32, f32) -> Vec3; 2] = [pot_at, limb_at];
    for shape in shapes {
        let angle = mean_angle(tube(40, 24, shape), camera, places(shape));
        assert!(angle <= 5.0, "{angle}");
    }
}

#[test]
fn strokes_on_a_flat_face_keep_to_its_edges() {
    let along = Vec3::new(0.9, 0.0, 0.436).normalize();
    let mesh = rectangles(&[[Vec3::ZERO, along, along.cross(Vec3::NEG_Y)]]);
    let places = (0..400).map(|at| {
        (
            Vec3::new((at / 20) as f32, 0.0, (at % 20) as f32) / 20.0 - Vec3::new(0.5, 0.0, 0.5),
            Vec3::Y,
            vec![along, along.cross(Vec3::Y)],
        )
    });
    let angle = mean_angle(mesh, Camera::new(Vec3::new(0.0, 3.0, 1.0), Vec3::ZERO), places);
    assert!(angle <= 3.0, "{angle}");
}

#[test]
fn strokes_on_a_ball_have_no_seam() {
    let camera = Camera::new(Vec3::new(0.0, -1.0, -3.2), Vec3::ZERO);
    let mut press =
        Press::new([ball()], 0.6, &Choices::default().style(Style::WOODCUT).outline(0.0), 512);
    let plate = press.print(camera);
    // Where strokes meet at an angle, their direction turns at once. That is so only at the pole.
    let turns = |place: &Vec2| {
        plate.stroke_direction(*place).dot(plate.stroke_direction(*place + 5.0)).abs() < 0.9
    };
    let places = || plate.pixels(130).step_by(7);
    let share = places().filter(turns).count() as f32 / places().count() as f32;
    assert!(share < 0.01, "{share}");
}
