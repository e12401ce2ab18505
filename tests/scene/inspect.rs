//! Loading from memory, and asking what a scene holds.

use glam::{Vec3, Vec4};
use inkstage::scene::{Alpha, Error, Part, Scene};

/// Loads the first of `files`, and checks what every loaded scene promises.
pub fn try_load(files: &[(&str, &[u8])]) -> Result<Scene, Error> {
    Scene::from_files(files[0].0, files).inspect(assert_sound)
}

#[track_caller]
pub fn load(files: &[(&str, &[u8])]) -> Scene {
    try_load(files).unwrap_or_else(|error| panic!("{error}"))
}

/// Asserts that loading fails, with each of `words` in the message.
#[track_caller]
pub fn assert_refused(files: &[(&str, &[u8])], words: &[&str]) {
    let Err(error) = try_load(files) else { panic!("loaded, but should say {words:?}") };
    let message = error.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks {words:?}");
}

/// Asserts that there is exactly one warning, with each of `words` in it.
#[track_caller]
pub fn assert_warned(scene: &Scene, words: &[&str]) {
    let [warning] = &scene.warnings[..] else { panic!("not one warning: {:?}", scene.warnings) };
    let message = warning.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks {words:?}");
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: impl Into<Vec3>) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, 1e-3), "{found} is not {expected}");
}

pub fn assert_sound(scene: &Scene) {
    assert!(!scene.parts.is_empty());
    for Part { mesh, material, .. } in &scene.parts {
        let count = mesh.positions().len();
        assert!(mesh.positions().iter().all(|position| position.is_finite()));
        assert!(mesh.normals().len() == count && mesh.normals().iter().all(|n| n.is_normalized()));
        let (uvs, colors) = (mesh.uvs(), mesh.colors());
        assert!(uvs.is_none_or(|all| all.len() == count && all.iter().all(|uv| uv.is_finite())));
        assert!(colors.is_none_or(|all| all.len() == count && all.iter().all(|c| c.is_finite())));
        assert!(mesh.triangles().as_flattened().iter().all(|&index| (index as usize) < count));
        assert!(
            mesh.lightmap_uvs()
                .is_none_or(|all| all.len() == count && all.iter().all(|uv| uv.is_finite()))
        );
        assert!(material.color.is_finite() && material.emission.is_finite());
        assert!((0.0..=1.0).contains(&material.opacity));
        assert!(material.texture.is_none() || uvs.is_some());
    }
    assert!(scene.lights.iter().all(|light| light.color.is_finite() && light.radius > 0.0));
}

pub fn triangles(scene: &Scene) -> Vec<[Vec3; 3]> {
    let all = scene.parts.iter().flat_map(|Part { mesh, .. }| {
        mesh.triangles().iter().map(|corners| corners.map(|at| mesh.positions()[at as usize]))
    });
    all.collect()
}

/// Each triangle's normal, by its winding, times its area.
pub fn areas(scene: &Scene) -> Vec<Vec3> {
    triangles(scene).into_iter().map(|[a, b, c]| (b - a).cross(c - a) / 2.0).collect()
}

pub fn area(scene: &Scene) -> f32 {
    areas(scene).into_iter().map(Vec3::length).sum()
}

/// The unlit colour of the nearest surface along a ray (Möller and Trumbore's intersection).
pub fn color_along(scene: &Scene, from: Vec3, along: Vec3) -> Option<Vec3> {
    let hit = |Part { mesh, material, .. }: &Part, corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|at| mesh.positions()[at as usize]);
        let (p, q) = (along.cross(c - a), (from - a).cross(b - a));
        let [distance, u, v] =
            [(c - a).dot(q), (from - a).dot(p), along.dot(q)].map(|x| x / (b - a).dot(p));
        if !(distance > 0.0 && u >= 0.0 && v >= 0.0 && u + v <= 1.0) {
            return None;
        }
        let weights = || corners.iter().map(|&at| at as usize).zip([1.0 - u - v, u, v]);
        let mut color = material.color.extend(material.opacity);
        if let Some(colors) = mesh.colors() {
            color *= weights().map(|(at, weight)| colors[at] * weight).sum::<Vec3>().extend(1.0);
        }
        if let Some((texture, uvs)) = material.texture.as_ref().zip(mesh.uvs()) {
            let uv: glam::Vec2 = weights().map(|(at, weight)| uvs[at] * weight).sum();
            let texel = |at: f32, size: u32| {
                let at = if texture.clamp { at } else { at.rem_euclid(1.0) };
                ((at * size as f32) as u32).min(size - 1)
            };
            let (width, height) = texture.image.dimensions();
            let texel = texture.image[(texel(uv.x, width), texel(1.0 - uv.y, height))];
            color *= Vec4::from(texel.0.map(f32::from)) / 255.0;
        }
        let hole = matches!(material.alpha, Alpha::CutOut(least) if color.w < least);
        (!hole).then_some((distance, color.truncate()))
    };
    let hits = (scene.parts.iter())
        .flat_map(|part| part.mesh.triangles().iter().filter_map(|corners| hit(part, corners)));
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, color)| color)
}

/// The colour at a point of a scene that lies in the xy plane.
#[track_caller]
pub fn color_at(scene: &Scene, x: f32, y: f32) -> Vec3 {
    color_along(scene, Vec3::new(x, y, 10.0), Vec3::NEG_Z).expect("nothing is there")
}
