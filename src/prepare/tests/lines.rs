use crate::prepare::{Pen, Ribbons, Strips};
use crate::scene::{Alpha, Texture};
use glam::{Mat4, UVec2, Vec4};
use image::{Rgba, RgbaImage};

use super::*;

const SIZE: UVec2 = UVec2::new(800, 400);

fn crease_length(scene: &Scene) -> f32 {
    outline(scene).lines.creases().map(|[a, b]| a.distance(b)).sum()
}

/// GL's frustum from 0.1 to 10,000 with the focal length `focal`, seen from `distance` along +Z.
fn view(focal: f32, distance: f32) -> Mat4 {
    let depth = [Vec4::new(0.0, 0.0, -1.00002, -1.0), Vec4::Z * -0.200_002];
    Mat4::from_cols(Vec4::X * focal / 2.0, Vec4::Y * focal, depth[0], depth[1])
        * Mat4::from_translation(-distance * Vec3::Z)
}

fn ribbons(prepared: &Prepared, clip: Mat4, size: UVec2, width: f32) -> Strips {
    let mut ribbons = Ribbons::default();
    prepared.lines.append_ribbons(
        clip,
        size,
        Pen { width, has_halos: false },
        &Default::default(),
        &mut ribbons,
    );
    ribbons.ink
}

/// The pixels of each ribbon's two ends, for lines of 2 pixels or less.
fn segments(ribbons: &Strips, size: UVec2) -> Vec<[Vec2; 2]> {
    let pixel = |a: Vec3, b: Vec3| a.midpoint(b).truncate() * size.as_vec2() / 2.0;
    let rung = |first: u32| {
        pixel(ribbons.positions[first as usize], ribbons.positions[first as usize + 1])
    };
    ribbons.triangles.iter().step_by(2).map(|&[first, _, next]| [rung(first), rung(next)]).collect()
}

#[test]
fn a_cube_of_six_parts_has_twelve_creases_and_shows_nine() {
    let scene = scene(cube(Vec3::ZERO));
    assert!((crease_length(&scene) - 24.0).abs() < 1e-4);
    let turned = view(2.0, 8.0) * Mat4::from_rotation_x(0.5) * Mat4::from_rotation_y(0.5);
    assert_eq!(segments(&ribbons(&outline(&scene), turned, SIZE, 2.0), SIZE).len(), 9);
}

#[test]
fn uv_seams_and_doubled_faces_are_not_lines() {
    assert_eq!(crease_length(&scene([ball()])), 0.0);
    let rims = 2.0 * 24.0 * 2.0 * (PI / 24.0).sin();
    assert!((crease_length(&scene([column()])) - rims).abs() < 1e-3);
    assert!((crease_length(&scene([floor(1.0, 0.0), floor(1.0, 0.0)])) - 8.0).abs() < 1e-3);
}

#[test]
fn t_junctions_and_flush_blocks_are_not_lines() {
    let wing = quad(Vec3::new(4.0, 1.0, 0.0), Vec3::X, Vec3::Y);
    let length = crease_length(&scene([quad(Vec3::ZERO, 4.0 * Vec3::X, 4.0 * Vec3::Y), wing]));
    assert!((length - 18.0).abs() < 0.01, "{length}");
    for gap in [0.0, 1e-4] {
        let blocks = cube(Vec3::ZERO).into_iter().chain(cube((2.0 + gap) * Vec3::X));
        let length = crease_length(&scene(blocks));
        assert!((length - 32.0).abs() < 0.01, "{length}");
    }
}

#[test]
fn a_block_keeps_the_line_where_it_stands_on_a_floor() {
    let length = crease_length(&scene(cube(Vec3::Y).into_iter().chain([floor(4.0, 0.0)])));
    assert!((length - 24.0 - 32.0).abs() < 0.01, "{length}");
}

#[test]
fn cut_outs_and_glass_have_no_rectangle() {
    let mut scene = scene([floor(1.0, 0.0)]);
    let leaf =
        RgbaImage::from_fn(3, 3, |x, y| Rgba([0, 0, 0, if x == 1 || y == 1 { 255 } else { 0 }]));
    scene.parts[0].material.texture = Some(Texture::new(leaf));
    // The leaf is a cross, which reaches the middle third of each side.
    for (alpha, length) in [(Alpha::CutOut(0.5), 8.0 / 3.0), (Alpha::Blend, 0.0)] {
        scene.parts[0].material.alpha = alpha;
        assert!((crease_length(&scene) - length).abs() < 0.07, "{alpha:?}");
    }
}

#[test]
fn a_balls_silhouette_is_its_whole_tangent_circle() {
    let prepared = outline(&scene([ball()]));
    let turn = Mat4::from_rotation_x(0.7);
    let parallel = Mat4::from_scale(Vec3::new(0.25, 0.5, -0.1));
    for (clip, radius) in [(view(2.0, 3.0), 400.0 / 8_f32.sqrt()), (parallel, 100.0)] {
        let segments = segments(&ribbons(&prepared, clip * turn, SIZE, 1.0), SIZE);
        assert!(segments.as_flattened().iter().all(|end| (end.length() - radius).abs() < 0.5));
        for degree in 0..360 {
            let ray = Vec2::from_angle((degree as f32).to_radians());
            let crosses =
                |[a, b]: &[Vec2; 2]| a.dot(ray) > 0.0 && a.perp_dot(ray) * b.perp_dot(ray) <= 0.0;
            assert!(segments.iter().any(crosses), "a gap at {degree}°");
        }
    }
}

#[test]
fn a_line_lays_down_its_width_in_ink_at_any_view() {
    let prepared = outline(&scene([quad(Vec3::ZERO, Vec3::new(1.0, 0.3, -2.0), Vec3::Y)]));
    for (focal, size, width) in
        [(0.5, SIZE, 1.5), (4.0, UVec2::new(300, 900), 6.0), (2.0, SIZE, 0.5)]
    {
        let (ribbons, tip) =
            (ribbons(&prepared, view(focal, 6.0), size, width), Ribbons::pen_tip(width));
        assert!(!ribbons.triangles.is_empty());
        for (rung, coords) in ribbons.positions.chunks(2).zip(ribbons.coords.chunks(2)) {
            let across = ((rung[0] - rung[1]).truncate() * size.as_vec2() / 2.0).length();
            let cover = |step: u32| {
                let Vec2 { x, y } = coords[0].lerp(coords[1], (step as f32 + 0.5) / 100.0)
                    * tip.width() as f32
                    - 0.5;
                f32::from(
                    image::imageops::interpolate_bilinear(&tip, x.min(63.0), y.min(63.0)).unwrap()
                        [0],
                ) / 255.0
            };
            // A ribbon is a pixel wider than its line.
            let ink = across * (0..100).map(cover).sum::<f32>() / 100.0;
            assert!(
                (ink - (across - 1.0)).abs() < 0.03 * width && ink < 1.1 * width,
                "{ink} in {across}"
            );
        }
    }
}

#[test]
fn lines_are_pulled_a_few_pixels_toward_the_eye() {
    let prepared = outline(&scene([quad(Vec3::ZERO, Vec3::X, Vec3::Y)]));
    let (clip, pixel) = (view(2.0, 4.0), 4.0 / 400.0);
    let ribbons = ribbons(&prepared, clip, SIZE, 1.0);
    assert_eq!(ribbons.triangles.len(), 8);
    for position in ribbons.positions {
        let pull = clip.inverse().project_point3(position).z / pixel;
        assert!((1.0..4.0).contains(&pull), "{pull}");
    }
}

#[test]
fn lines_are_cut_at_the_near_plane_and_culled_behind_the_eye() {
    let prepared = outline(&scene([quad(Vec3::new(-0.02, -0.02, 5.0), Vec3::X, -9.0 * Vec3::Z)]));
    let cut = ribbons(&prepared, view(1.0, 0.0), SIZE, 1.0);
    assert!(cut.positions.iter().all(|position| position.abs().max_element() < 1.05));
    let at_near_plane = Vec2::splat(-0.02 / 0.1 * 200.0);
    assert!(
        segments(&cut, SIZE).as_flattened().iter().any(|end| end.distance(at_near_plane) < 0.5)
    );
    assert!(ribbons(&prepared, view(1.0, -5.0), SIZE, 1.0).positions.is_empty());
}

#[test]
fn a_tile_has_the_lines_of_the_whole_picture() {
    let prepared = outline(&scene([quad(Vec3::splat(0.5), Vec3::X, Vec3::Y)]));
    let tile = Mat4::from_translation(Vec3::new(-1.0, -1.0, 0.0))
        * Mat4::from_scale(Vec3::new(2.0, 2.0, 1.0));
    let whole = ribbons(&prepared, view(2.0, 5.0), SIZE, 2.0);
    let part = ribbons(&prepared, tile * view(2.0, 5.0), SIZE / 2, 2.0);
    assert_eq!((whole.positions.len(), part.positions.len()), (16, 16));
    for (&whole, part) in whole.positions.iter().zip(part.positions) {
        assert!(tile.transform_point3(whole).abs_diff_eq(part, 1e-5));
    }
}

#[test]
fn crowded_lines_fade_with_distance() {
    let slats = (0..10).map(|slat| quad(0.2 * slat as f32 * Vec3::X, 0.1 * Vec3::X, 2.0 * Vec3::Y));
    let prepared = outline(&scene(slats));
    let ink = |distance| {
        let width =
            |rung: &[Vec3]| ((rung[0] - rung[1]).truncate() * SIZE.as_vec2() / 2.0).length() - 1.0;
        ribbons(&prepared, view(2.0, distance), SIZE, 1.5)
            .positions
            .chunks(2)
            .map(width)
            .sum::<f32>()
            / (80.0 * 1.5)
    };
    assert!((1.0..1.1).contains(&ink(5.0)));
    assert!((0.1..0.9).contains(&ink(20.0)));
    assert_eq!(ink(100.0), 0.0);
}

#[test]
fn a_steady_frame_reuses_its_memory() {
    let prepared = outline(&scene([ball()]));
    let (mut ribbons, pen) = (Ribbons::default(), Pen { width: 1.5, has_halos: true });
    let [first, second] = [(); 2].map(|()| {
        ribbons.clear();
        prepared.lines.append_ribbons(view(2.0, 3.0), SIZE, pen, &Default::default(), &mut ribbons);
        [ribbons.ink.positions.as_ptr_range(), ribbons.halos.positions.as_ptr_range()]
    });
    assert!(first == second && !first[1].is_empty());
}

#[test]
fn a_block_sunk_in_a_floor_gets_a_line_where_it_goes_in() {
    let prepared = outline(&scene(cube(0.3 * Vec3::Y).into_iter().chain([floor(4.0, 0.0)])));
    let on_floor =
        |ends: &[Vec3; 2]| ends.iter().all(|end| end.y.abs() < 1e-4 && end.x.abs() < 2.0);
    let lengths: Vec<f32> =
        prepared.lines.creases().filter(on_floor).map(|[a, b]| a.distance(b)).collect();
    assert!(
        lengths.len() == 4 && lengths.iter().all(|length| (length - 2.0).abs() < 1e-3),
        "{lengths:?}"
    );
}
