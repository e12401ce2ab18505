//! Placing a level's models, and merging them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;
use std::rc::Rc;

use glam::{DAffine3, DMat3, DQuat, DVec3, EulerRot, Vec2, Vec3};

use super::value::Table;
use crate::load::FileKind;
use crate::load::file::Files;
use crate::load::model::{origin_for, out_of_range};
use crate::scene::{
    Camera, Error, Light, LightKind, Mesh, Model, NamedCamera, Placement, Scene, Sky, Up, limits,
};

/// A file that may be placed more than once.
struct Loaded {
    model: Rc<Model>,
    map: Option<String>,
    up: Up,
}

/// A scene of the `[[model]]` tables, with the models' own lights, cameras and sky.
pub(super) fn place(
    tables: Vec<Table>,
    files: &mut Files,
    progress: &mut dyn FnMut(f32),
) -> Result<Scene, Error> {
    let mut loaded: BTreeMap<(PathBuf, Option<&str>), Loaded> = BTreeMap::new();
    let count = tables.len() as f32;
    let (mut placed, mut triangles, mut up) = (Vec::new(), 0, None);
    let mut models = Vec::new();
    let (mut min, mut max) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    for (index, table) in tables.into_iter().enumerate() {
        let table = table.only(&["file", "map", "translate", "rotate", "scale"])?;
        let file = table.require("file")?;
        let scale = table.read("scale", |value| value.scale())?.unwrap_or(DVec3::ONE);
        let rotate = table.read("rotate", |value| value.vector())?.unwrap_or_default();
        let translate = table.read("translate", |value| value.vector())?.unwrap_or_default();
        let wanted = table.read("map", |value| value.string())?;
        let (path, mut read) = (find(file, files)?, Vec::new());
        let Loaded { model, map, up: own_up } = match loaded.entry((path.clone(), wanted)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let FileKind::Model(format) = FileKind::of(&path, files)? else {
                    return Err(file.must_be("a model, not another level"));
                };
                let progress = &mut |done| progress((index as f32 + done) / count);
                let (model, map);
                ((model, map), read) =
                    files.noting(|files| format.read(&path, wanted, files, progress))?;
                progress(1.0);
                entry.insert(Loaded { model: Rc::new(model), map, up: format.up() })
            }
        };
        let meshes = model
            .parts
            .iter()
            .map(|part| &part.mesh)
            .chain(model.sky.iter().map(|sky| &sky.openings));
        triangles += meshes.map(|mesh| mesh.triangles.len() as u64).sum::<u64>();
        file.place().within(triangles, limits::TRIANGLES, "triangles")?;
        let placement = Placement {
            scale,
            rotate,
            translate,
            ..Placement::new(path, map.clone(), read, model)
        };
        let transform = transform(&placement) * DAffine3::from_translation(model.origin);
        models.push(placement);
        for corner in model.bounds().corners() {
            let corner = transform.transform_point3(corner.as_dvec3());
            (min, max) = (min.min(corner), max.max(corner));
        }
        if min.abs().max(max.abs()).max_element() > limits::COORDINATE {
            return Err(table.whole.place().invalid(out_of_range()));
        }
        up.get_or_insert(*own_up);
        placed.push((model.clone(), transform));
    }
    drop(loaded);

    let origin = origin_for(min, max);
    let mut scene = Scene { origin, models, up: up.unwrap_or_default(), ..Scene::default() };
    let mut by_name: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (model, transform) in placed {
        let transform = DAffine3::from_translation(-origin) * transform;
        let point = |point: Vec3| transform.transform_point3(point.as_dvec3()).as_vec3();
        let model = Rc::unwrap_or_clone(model);
        scene.lights.extend(model.lights.iter().map(|&light| moved_light(light, &transform)));
        let moved = |old: Camera| {
            let (eye, target) = (point(old.eye), point(old.target));
            let top = old.top.map(|top| transform.transform_vector3(top.as_dvec3()).as_vec3());
            let near = old.near * (eye.distance(target) / old.eye.distance(old.target));
            Camera { eye, target, top, near, ..old }
        };
        scene.camera = scene.camera.or(model.camera.map(moved));
        let named = |old: NamedCamera| NamedCamera { camera: moved(old.camera), ..old };
        scene.cameras.extend(model.cameras.into_iter().map(named));
        scene.animations.extend(model.animations);
        if let Some(sky) = model.sky.map(|sky| moved_sky(sky, &transform)) {
            match &mut scene.sky {
                Some(first) => merge(&mut first.openings, sky.openings),
                none => *none = Some(sky),
            }
        }
        for mut part in model.parts {
            move_mesh(&mut part.mesh, &transform);
            // Two models may give one name to different materials. Those stay apart, and share a look.
            let namesakes = by_name.entry(part.material.name.clone()).or_default();
            match namesakes.iter().find(|&&index| scene.parts[index].material == part.material) {
                Some(&index) => merge(&mut scene.parts[index].mesh, part.mesh),
                None => {
                    namesakes.push(scene.parts.len());
                    scene.parts.push(part);
                }
            }
        }
    }
    Ok(scene)
}

/// A model's file, or a game's folder.
fn find(value: super::Entry, files: &mut Files) -> Result<PathBuf, Error> {
    let folder = files.find_folder(&value.place().file, value.string()?);
    folder.map_or_else(|| super::find(value, files), Ok)
}

/// Scale, then turn about x, y and z in that order, then move.
fn transform(placement: &Placement) -> DAffine3 {
    let turn = placement.rotate.map(f64::to_radians);
    let rotation = DQuat::from_euler(EulerRot::ZYX, turn.z, turn.y, turn.x);
    DAffine3::from_scale_rotation_translation(placement.scale, rotation, placement.translate)
}

fn move_mesh(mesh: &mut Mesh, transform: &DAffine3) {
    if *transform == DAffine3::IDENTITY {
        return;
    }
    let for_normals = transform.matrix3.inverse().transpose();
    for (position, normal) in mesh.positions.iter_mut().zip(&mut mesh.normals) {
        *position = transform.transform_point3(position.as_dvec3()).as_vec3();
        *normal = (for_normals * normal.as_dvec3()).normalize_or(DVec3::Z).as_vec3();
    }
    if transform.matrix3.determinant() < 0.0 {
        mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
}

/// The backdrop lies around the eye and has no size, so it only turns and is mirrored.
fn moved_sky(mut sky: Sky, transform: &DAffine3) -> Sky {
    let DMat3 { x_axis, y_axis, z_axis } = transform.matrix3;
    let turn = DMat3::from_cols(x_axis.normalize(), y_axis.normalize(), z_axis.normalize());
    for part in &mut sky.backdrop {
        move_mesh(&mut part.mesh, &DAffine3::from_mat3(turn));
    }
    move_mesh(&mut sky.openings, transform);
    sky
}

fn moved_light(light: Light, transform: &DAffine3) -> Light {
    let point = |point: Vec3| transform.transform_point3(point.as_dvec3()).as_vec3();
    let turn = |unit: Vec3| (transform.matrix3 * unit.as_dvec3()).normalize_or(DVec3::Y).as_vec3();
    let kind = match light.kind {
        LightKind::Directional { toward } => LightKind::Directional { toward: turn(toward) },
        LightKind::Point { position } => LightKind::Point { position: point(position) },
        LightKind::Spot { position, direction, angle } => {
            LightKind::Spot { position: point(position), direction: turn(direction), angle }
        }
    };
    let growth = transform.matrix3.determinant().abs().cbrt() as f32;
    Light { kind, radius: light.radius * growth, ..light }
}

fn merge(mesh: &mut Mesh, mut more: Mesh) {
    fn join<T: Copy>(ours: &mut Option<Vec<T>>, theirs: Option<Vec<T>>, ends: [usize; 2], none: T) {
        if ours.is_some() || theirs.is_some() {
            let values = ours.get_or_insert_with(|| vec![none; ends[0]]);
            values.extend(theirs.unwrap_or_default());
            values.resize(ends[1], none);
        }
    }
    let first = mesh.positions.len();
    let ends = [first, first + more.positions.len()];
    // A mesh with no second coordinates reads a lightmap at its first.
    if mesh.lightmap_uvs.is_some() != more.lightmap_uvs.is_some() {
        for mesh in [&mut *mesh, &mut more] {
            mesh.lightmap_uvs = mesh.lightmap_uvs.take().or_else(|| mesh.uvs.clone());
        }
    }
    join(&mut mesh.lightmap_uvs, more.lightmap_uvs, ends, Vec2::ZERO);
    join(&mut mesh.uvs, more.uvs, ends, Vec2::ZERO);
    join(&mut mesh.emission_uvs, more.emission_uvs, ends, Vec2::ZERO);
    join(&mut mesh.alphas, more.alphas, ends, 1.0);
    join(&mut mesh.colors, more.colors, ends, Vec3::ONE);
    mesh.positions.extend(more.positions);
    mesh.normals.extend(more.normals);
    mesh.triangles.extend(more.triangles.iter().map(|ours| ours.map(|index| index + first as u32)));
}
