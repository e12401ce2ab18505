//! The building is sound: closed, facing inward, free of z-fighting, and clear of the tour.

use std::sync::LazyLock;
use std::time::Duration;

use glam::Vec3A;
use inkstage::scene::LightKind;
use obvhs::BvhBuildParams;
use obvhs::bvh2::{Bvh2, builder::build_bvh2_from_tris};
use obvhs::ray::{Ray, RayHit};
use obvhs::triangle::Triangle;

use super::LEVEL;

/// The level's triangles, but for the glows, which are only light.
struct Fabric {
    triangles: Vec<Triangle>,
    materials: Vec<&'static str>,
    bvh: Bvh2,
}

static FABRIC: LazyLock<Fabric> = LazyLock::new(|| {
    let (mut triangles, mut materials) = (Vec::new(), Vec::new());
    for part in LEVEL.parts.iter().filter(|part| part.material.name != "glow") {
        for corners in part.mesh.triangles() {
            let [v0, v1, v2] = corners.map(|index| part.mesh.positions()[index as usize].into());
            triangles.push(Triangle { v0, v1, v2 });
            materials.push(part.material.name.as_str());
        }
    }
    let bvh =
        build_bvh2_from_tris(&triangles, BvhBuildParams::fast_build(), &mut Duration::default());
    Fabric { triangles, materials, bvh }
});

/// Where a ray ends.
struct Hit {
    triangle: usize,
    point: Vec3A,
    normal: Vec3A,
    material: &'static str,
}

/// The first triangle along a ray, from either side, other than `except`.
fn cast(from: Vec3A, toward: Vec3A, reach: f32, except: Option<usize>) -> Option<Hit> {
    let Fabric { triangles, materials, bvh } = &*FABRIC;
    let index = |primitive: usize| bvh.primitive_indices[primitive] as usize;
    let distance = |ray: &Ray, primitive| match index(primitive) {
        triangle if Some(triangle) == except => f32::INFINITY,
        triangle => triangles[triangle].intersect(ray),
    };
    let mut hit = RayHit::none();
    bvh.ray_traverse(Ray::new(from, toward, 0.0, reach), &mut hit, distance).then(|| {
        let triangle = index(hit.primitive_id as usize);
        let Triangle { v0, v1, v2 } = triangles[triangle];
        let normal = (v1 - v0).cross(v2 - v0).normalize();
        Hit { triangle, point: from + toward * hit.t, normal, material: materials[triangle] }
    })
}

/// Unit vectors spread evenly over the sphere, on a Fibonacci spiral.
fn directions(count: u32) -> impl Iterator<Item = Vec3A> {
    (0..count).map(move |index| {
        let y = 1.0 - (2.0 * f64::from(index) + 1.0) / f64::from(count);
        let level = crate::trig::direction(137.507_764 * f64::from(index) + 10.0);
        (level * (1.0 - y * y).sqrt()).extend(y).as_vec3a()
    })
}

/// The tour's time and the camera's place, every `step` seconds.
fn eyes(step: f32) -> impl Iterator<Item = (f32, Vec3A)> {
    let times = (0..(LEVEL.tour.duration() / step) as u32).map(move |index| index as f32 * step);
    times.map(|time| (time, LEVEL.tour.camera_at(time).unwrap().eye.into()))
}

/// Fails if more than one in 100,000 of the sight lines from the tour has a fault. That many may
/// slip through an edge, where rounding lets a ray miss both triangles.
fn assert_none_seen(fault: impl Fn(Vec3A, Vec3A) -> Option<String>) {
    let lines = eyes(1.0).flat_map(|(_, eye)| directions(8000).map(move |toward| (eye, toward)));
    let faults: Vec<_> = lines.map(|(eye, toward)| fault(eye, toward)).collect();
    let found: Vec<_> = faults.iter().flatten().collect();
    let some: Vec<_> = found.iter().step_by(found.len() / 40 + 1).collect();
    assert!(found.len() < faults.len() / 100_000, "{} faults, such as {some:#?}", found.len());
}

#[test]
fn tour_keeps_clear_of_every_surface() {
    const CLEARANCE: f32 = 0.4;
    assert!(LEVEL.tour.keys().len() >= 8);
    for (time, eye) in eyes(0.05) {
        if let Some(hit) = directions(600).find_map(|toward| cast(eye, toward, CLEARANCE, None)) {
            panic!("at {time} s the camera is at {eye}, near {} at {}", hit.material, hit.point);
        }
    }
}

#[test]
fn tour_turns_less_than_60_degrees_a_second() {
    let gaze = |time| {
        let camera = LEVEL.tour.camera_at(time).unwrap();
        camera.target - camera.eye
    };
    for (time, _) in eyes(0.1) {
        let rate = gaze(time).angle_between(gaze(time + 0.1)).to_degrees() / 0.1;
        assert!(rate < 60.0, "{rate} degrees a second at {time} s");
    }
}

#[test]
fn tour_sees_no_gap_and_no_back_of_a_face() {
    assert_none_seen(|eye, toward| match cast(eye, toward, 100.0, None) {
        None => Some(format!("a gap from {eye:.2} toward {toward:.3}")),
        Some(Hit { normal, material, point, .. }) => {
            (normal.dot(toward) > 0.0).then(|| format!("the back of {material} at {point:.2}"))
        }
    });
}

#[test]
fn tour_sees_no_two_faces_in_one_plane() {
    const GAP: f32 = 0.002;
    assert_none_seen(|eye, toward| {
        let seen = cast(eye, toward, 100.0, None)?;
        let above = seen.point + seen.normal * GAP;
        let other = cast(above, -seen.normal, 2.0 * GAP, Some(seen.triangle))?;
        // Neighbours share an edge, which the second ray may graze.
        let corners = |hit: &Hit| {
            let Triangle { v0, v1, v2 } = FABRIC.triangles[hit.triangle];
            [v0, v1, v2]
        };
        let shared = corners(&seen).iter().filter(|v| corners(&other).contains(v)).count();
        (shared < 2 && seen.normal.dot(other.normal) > 0.9999)
            .then(|| format!("{} on {} at {:.2}", seen.material, other.material, seen.point))
    });
}

#[test]
fn sun_comes_in_through_the_glass_alone() {
    let LightKind::Directional { toward } = LEVEL.lights[0].kind else {
        panic!("the first light is the sun");
    };
    let sun = Vec3A::from(toward);
    let sunward = |eye, toward: Vec3A| {
        let seen = cast(eye, toward, 100.0, None).filter(|seen| seen.normal.dot(sun) > 0.0)?;
        Some((seen.point, cast(seen.point - toward * 0.002, sun, 100.0, Some(seen.triangle))))
    };
    assert_none_seen(|eye, toward| {
        let (point, shade) = sunward(eye, toward)?;
        shade.is_none().then(|| format!("daylight at {point:.2}"))
    });
    let eye = LEVEL.camera.unwrap().eye.into();
    let shades = directions(8000).filter_map(|toward| sunward(eye, toward)?.1);
    let glazed: Vec<_> = shades.map(|hit| matches!(hit.material, "glass" | "grisaille")).collect();
    let lit = glazed.iter().filter(|&&glazed| glazed).count();
    assert!(lit * 50 > glazed.len(), "{lit} of {} points that face the sun are lit", glazed.len());
}

#[test]
fn candle_lights_flicker_in_the_open() {
    let candles = &LEVEL.lights[1..];
    assert!((8..=12).contains(&candles.len()));
    for light in candles {
        let LightKind::Point { position } = light.kind else { panic!("{light:?} is no candle") };
        assert!(light.flicker > 0.0);
        let near = directions(600).find_map(|toward| cast(position.into(), toward, 0.1, None));
        assert!(near.is_none(), "the light at {position} is shut in");
    }
}
