//! How far away the nearest thing in view is.
//!
//! The steps of a depth buffer shrink as the near plane moves out. Inside a room the bounds of the scene
//! say nothing of how far it may move, and 16 bits are too few unless it does.

use glam::{Mat4, Vec4};

use super::set::Contents;
use super::view::Extent;

/// The near plane and the four sides of the frustum, in clip space.
const PLANES: [Vec4; 5] = [
    Vec4::new(0.0, 0.0, 1.0, 1.0),
    Vec4::new(1.0, 0.0, 0.0, 1.0),
    Vec4::new(-1.0, 0.0, 0.0, 1.0),
    Vec4::new(0.0, 1.0, 0.0, 1.0),
    Vec4::new(0.0, -1.0, 0.0, 1.0),
];

/// The least clip coordinate w of anything of `set` that is in view, or `least` if that is less.
pub(super) fn clearance(set: &Contents, clip_from_model: Mat4, mut least: f32) -> f32 {
    for (surface, chunks) in set.prepared.surfaces.iter().zip(&set.chunks) {
        let positions = surface.mesh.positions();
        for chunk in chunks {
            if Extent::of(chunk.bounds, clip_from_model).is_none_or(|it| it.near >= least) {
                continue;
            }
            for triangle in chunk.indices.as_chunks::<3>().0 {
                let corners = triangle.map(|index| {
                    let position = positions[chunk.vertices[usize::from(index)] as usize];
                    clip_from_model * position.extend(1.0)
                });
                least = nearer(least, corners);
            }
        }
    }
    if let Some(openings) = set.scene.sky.as_ref().map(|sky| &sky.openings) {
        let place =
            |vertex: u32| clip_from_model * openings.positions()[vertex as usize].extend(1.0);
        least = openings.triangles().iter().map(|triangle| triangle.map(place)).fold(least, nearer);
    }
    least
}

fn nearer(least: f32, corners: [Vec4; 3]) -> f32 {
    let may_be = corners.iter().any(|corner| corner.w < least);
    if may_be { least.min(least_in_view(corners, &PLANES)) } else { least }
}

/// The least w of the part of a triangle that is in front of all `planes`.
fn least_in_view(corners: [Vec4; 3], planes: &[Vec4]) -> f32 {
    let Some((plane, rest)) = planes.split_first() else {
        return corners.iter().fold(f32::INFINITY, |least, corner| least.min(corner.w));
    };
    let mut sorted = corners.map(|corner| (plane.dot(corner), corner));
    sorted.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let [a, b, c] = sorted;
    let cut = |inside: (f32, Vec4), outside: (f32, Vec4)| {
        inside.1.lerp(outside.1, inside.0 / (inside.0 - outside.0))
    };
    match sorted.iter().filter(|(distance, _)| *distance >= 0.0).count() {
        0 => f32::INFINITY,
        1 => least_in_view([a.1, cut(a, b), cut(a, c)], rest),
        2 => least_in_view([a.1, b.1, cut(b, c)], rest)
            .min(least_in_view([a.1, cut(b, c), cut(a, c)], rest)),
        _ => least_in_view(corners, rest),
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;
    use glam::camera::rh::proj::opengl::perspective;

    use super::*;

    fn least(corners: [[f32; 3]; 3]) -> f32 {
        let projection = perspective(90_f32.to_radians(), 1.0, 0.01, 100.0);
        least_in_view(corners.map(|corner| projection * Vec3::from(corner).extend(1.0)), &PLANES)
    }

    #[test]
    fn floor_that_runs_under_the_eye_counts_from_where_it_comes_into_view() {
        // Half the angle of view is 45 degrees, so that is as far ahead as the floor is below.
        let found = least([[-50.0, -1.5, 20.0], [50.0, -1.5, 20.0], [0.0, -1.5, -50.0]]);
        assert!((found - 1.5).abs() < 1e-4, "{found}");
    }

    #[test]
    fn triangle_beside_or_behind_the_view_does_not_count() {
        assert_eq!(least([[3.0, 0.0, -1.0], [3.0, 1.0, -1.0], [3.0, 0.0, -2.0]]), f32::INFINITY);
        assert_eq!(least([[-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]), f32::INFINITY);
    }
}
