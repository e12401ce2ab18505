//! The rows of `obj-cases/cases.tsv`, judged by the scene that each loads.

use std::path::Path;

use glam::Vec3;
use inkstage::scene::{Error, Scene};

fn load(case: &str) -> Result<Scene, Error> {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/obj-cases");
    Scene::load(cases.join(case).join("model.obj"))
}

fn rows(expect: &str) -> Vec<(&'static str, &'static str)> {
    let rows = include_str!("../obj-cases/cases.tsv").lines();
    let rows = rows.map(|row| row.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[1] == expect).map(|row| (row[0], row[2])).collect()
}

/// The colour and normal of every triangle over each point of a grid on the xy plane. It does not
/// depend on how faces were cut, or on the order and names of parts.
fn survey(scene: &Scene) -> Vec<Vec<[i32; 6]>> {
    let at = |x: f32, y: f32| {
        let mut hits = Vec::new();
        for part in &scene.parts {
            let (mesh, material) = (&part.mesh, &part.material);
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| index as usize);
                let [a, b, c] = corners.map(|i| mesh.positions()[i].truncate() - glam::vec2(x, y));
                let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                if areas.min_element() <= 0.0 {
                    continue;
                }
                let mix = |value: &dyn Fn(usize) -> Vec3| -> Vec3 {
                    (0..3).map(|k| value(corners[k]) * areas[k] / areas.element_sum()).sum()
                };
                let mut color = material.color * material.opacity;
                color *= mix(&|i| mesh.colors().map_or(Vec3::ONE, |colors| colors[i]));
                if let Some(texture) = &material.texture {
                    let uv = mix(&|i| mesh.uvs().unwrap()[i].extend(0.0));
                    let (width, height) = texture.image.dimensions();
                    let texel = ((uv.x * width as f32) as u32, (uv.y * height as f32) as u32);
                    color *= Vec3::from_slice(&texture.image[texel].0.map(f32::from)) / 255.0;
                }
                let normal = mix(&|i| mesh.normals()[i]);
                let values = [color.x, color.y, color.z, normal.x, normal.y, normal.z];
                hits.push(values.map(|value| (value * 1000.0).round() as i32));
            }
        }
        hits
    };
    let grid =
        (0..1600).map(|i| at((i % 40) as f32 * 0.1 - 1.9871, (i / 40) as f32 * 0.1 - 1.9613));
    let survey: Vec<_> = grid.collect();
    assert!(survey.iter().filter(|hits| !hits.is_empty()).count() > 200);
    survey
}

#[test]
fn exporters_habits_give_the_scene_of_the_clean_twin() {
    assert_eq!(rows("same").len(), 28);
    for (case, twin) in rows("same") {
        let scene = load(case).unwrap();
        assert!(survey(&scene) == survey(&load(twin).unwrap()), "{case}");
        assert_eq!(scene.warnings.len(), usize::from(case == "polyline"), "{case}");
    }
}

#[test]
fn missing_file_is_one_warning_and_is_watched() {
    assert_eq!(rows("warn").len(), 2);
    for ((case, twin), missing) in rows("warn").into_iter().zip(["model.mtl", "Gone.png"]) {
        let scene = load(case).unwrap();
        assert!(survey(&scene) == survey(&load(twin).unwrap()), "{case}");
        assert_eq!(scene.warnings.len(), 1, "{case}");
        assert!(scene.warnings[0].to_string().contains(missing), "{}", scene.warnings[0]);
        assert!(scene.files.iter().any(|file| file.ends_with(missing)), "{case}");
    }
}

#[test]
fn broken_file_is_refused_with_its_line() {
    assert_eq!(rows("error").len(), 3);
    for (case, line) in rows("error") {
        let message = load(case).unwrap_err().to_string();
        assert!(message.contains(&format!("model.obj:{line}: ")), "{message}");
    }
}
