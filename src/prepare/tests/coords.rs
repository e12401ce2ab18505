use glam::{Mat2, Mat4, UVec2};

use super::*;
use crate::prepare::{Pen, Ribbons};

/// For each triangle: its area, and the least and the most that its coordinates stretch a length.
fn stretches(prepared: &Prepared) -> Vec<(f32, f32, f32)> {
    let surface = &prepared.surfaces[0];
    let measure = |triangle| {
        let points @ [a, b, c] = corners(surface.mesh.positions(), triangle);
        let [p, q, r] = corners(&surface.screen_coords, triangle);
        let x = (b - a).normalize();
        let y = (c - a).reject_from(x).normalize();
        let flat = Mat2::from_cols(
            Vec2::new((b - a).dot(x), 0.0),
            Vec2::new((c - a).dot(x), (c - a).dot(y)),
        );
        let [m, n, o, p] = (Mat2::from_cols(q - p, r - p) * flat.inverse()).to_cols_array();
        let (turn, shear) = ((m + p).hypot(n - o) / 2.0, (m - p).hypot(n + o) / 2.0);
        (area(points), (turn - shear).abs(), turn + shear)
    };
    surface.mesh.triangles().iter().map(measure).collect()
}

fn vertices(prepared: &Prepared) -> Vec<(Vec3, Vec3, Vec2)> {
    let mut all = Vec::new();
    for surface in &prepared.surfaces {
        let (mesh, coords) = (&surface.mesh, &surface.screen_coords);
        all.extend(
            (0..coords.len()).map(|at| (mesh.positions()[at], mesh.normals()[at], coords[at])),
        );
    }
    all
}

#[test]
fn planes_keep_their_lengths() {
    let leaning = quad(Vec3::ONE, Vec3::new(3.0, 1.0, 0.5), Vec3::new(-1.0, 2.0, 4.0));
    for mesh in [floor(50.0, 0.0), leaning] {
        for (_, least, most) in stretches(&outline(&scene([mesh]))) {
            assert!(least > 0.99 && most < 1.01, "{least} to {most}");
        }
    }
}

#[test]
fn a_ball_is_covered_evenly() {
    let stretches = stretches(&outline(&scene([ball()])));
    let even = stretches.iter().filter(|&&(_, least, most)| least > 0.25 && most < 4.0);
    let share =
        even.map(|face| face.0).sum::<f32>() / stretches.iter().map(|face| face.0).sum::<f32>();
    assert!(share > 0.98, "{share}");
}

#[test]
fn coplanar_parts_share_one_projection() {
    let walls = [0.0, 2.0, 7.5].map(|x| quad(Vec3::new(x, x / 3.0, 1.0), 2.0 * Vec3::X, Vec3::Y));
    let vertices = vertices(&outline(&scene(walls)));
    let (origin, _, start) = vertices[0];
    for (position, _, coord) in vertices {
        assert!(
            Vec2::from_angle(1.0 / 128.0)
                .rotate(coord - start)
                .abs_diff_eq((position - origin).truncate(), 1e-4)
        );
    }
}

#[test]
fn strokes_go_round_a_column() {
    let vertices = vertices(&outline(&scene([column()])));
    let (origin, _, start) = vertices[0];
    for (position, _, coord) in vertices {
        assert!(((coord - start).y.abs() - (position - origin).y.abs()).abs() < 0.01);
    }
}

#[test]
fn strokes_on_a_floor_run_across_the_view() {
    for (eye, depth) in [(Vec3::new(1.0, 2.0, 9.0), Vec3::Z), (Vec3::new(9.0, 2.0, 1.0), Vec3::X)] {
        let mut scene = scene([floor(5.0, 0.0)]);
        scene.camera = Some(crate::scene::Camera::new(eye, Vec3::ZERO));
        for (position, _, coord) in vertices(&outline(&scene)) {
            assert!((coord.y.abs() - position.dot(depth).abs()).abs() < 5.1 / 128.0);
        }
    }
}

#[test]
fn a_coordinate_jumps_round_a_column_by_a_power_of_two() {
    let vertices = vertices(&outline(&scene([column()])));
    let twins = |&(position, _, coord): &(Vec3, Vec3, Vec2)| {
        let at_one_place = vertices.iter().filter(move |other| other.0.distance(position) < 1e-5);
        at_one_place.map(move |other| (other.2 - coord).abs()).filter(|jump| jump.length() > 1e-3)
    };
    let jumps = Vec::from_iter(vertices.iter().flat_map(twins));
    // The nearest to a circumference of 2π.
    assert!(
        !jumps.is_empty() && jumps.iter().all(|jump| jump.abs_diff_eq(8.0 * Vec2::X, 1e-3)),
        "{jumps:?}"
    );
}

#[test]
fn any_heap_of_smooth_faces_gets_finite_coordinates_and_lines() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        // A crumpled sheet whose points often coincide, so that it has slivers, fins and pinched handles.
        let (steps, roughness) = (rng.u32(3..40) as f32, rng.f32() * 0.3);
        let bumps = Vec::from_iter((0..97).map(|_| Vec3::new(rng.f32(), rng.f32(), rng.f32())));
        let mesh = sheet(rng.u32(2..30), rng.u32(2..30), |at| {
            let point = circle(at.x) * (PI * at.y).sin()
                + Vec3::Y * at.y
                + roughness * bumps[(at.x * 911.0 + at.y * 353.0) as usize % 97];
            (point * steps).round() / steps
        });
        let prepared = outline(&scene([mesh]));
        assert!(vertices(&prepared).iter().all(|vertex| vertex.2.is_finite()), "seed {seed}");
        let (mut ribbons, pen) = (Ribbons::default(), Pen { width: 2.0, has_halos: true });
        let clip = Mat4::from_scale(Vec3::new(0.6, 0.6, -0.3)) * Mat4::from_rotation_x(seed as f32);
        prepared.lines.append_ribbons(
            clip,
            UVec2::splat(400),
            pen,
            &Default::default(),
            &mut ribbons,
        );
        let mut all = ribbons.ink.positions.iter().chain(&ribbons.halos.positions);
        assert!(
            !ribbons.ink.positions.is_empty() && all.all(|position| position.is_finite()),
            "seed {seed}"
        );
    }
}
