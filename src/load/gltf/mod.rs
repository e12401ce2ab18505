//! glTF 2.0, as JSON or GLB.
//!
//! The gltf crate parses the container and the JSON. Its validator and readers are not used: they
//! panic on some damaged files, and refuse others for faults in parts that we never draw.

mod accessor;
mod document;
mod lights;
mod materials;
mod nodes;
mod primitive;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::Path;

use glam::DAffine3;
use gltf::json;

use super::file::Files;
use super::model;
use crate::scene::repair::Soup;
use crate::scene::{Bounds, Camera, Error, Model, NamedCamera, limits};
use accessor::Accessor;
use document::Document;
use lights::PhysicalLight;
use materials::Materials;
use nodes::Instances;
use primitive::{Pose, Triangles};

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let bytes = files.read(path)?;
    let document = &Document::parse(path, &bytes, files)?;
    let (world, shown) = (nodes::world_transforms(document)?, nodes::shown(document)?);
    let mut model = surfaces(document, files, &world, &shown)?;

    let root = &document.root;
    let all_lights = root.extensions.as_ref().and_then(|all| all.khr_lights_punctual.as_ref());
    let all_lights = all_lights.map_or(&[][..], |punctual| &punctual.lights);
    let (mut physical, bounds) = (Vec::new(), model.bounds());
    for &index in &shown {
        let node = &root.nodes[index];
        let transform = DAffine3::from_translation(-model.origin) * world[index];
        let named = node.extensions.as_ref().and_then(|all| all.khr_lights_punctual.as_ref());
        if let Some(named) = named {
            let light = document.at(all_lights, named.light, "light")?;
            physical.extend(PhysicalLight::new(document, light, transform)?);
        }
        if let Some(index) = node.camera {
            let source = document.at(&root.cameras, index, "camera")?;
            let name = node.name.as_ref().or(source.name.as_ref()).cloned().unwrap_or_default();
            model
                .cameras
                .extend(camera(source, transform, bounds).map(|it| NamedCamera::new(name, it)));
        }
    }
    model.camera = model.cameras.first().map(|first| first.camera);
    model.lights = lights::exposed(physical, &model.parts);
    Ok(model)
}

/// A model of the meshes of the nodes `shown`.
fn surfaces(
    document: &Document,
    files: &mut Files,
    world: &[DAffine3],
    shown: &[usize],
) -> Result<Model, Error> {
    let root = &document.root;
    // Copies multiply a small file, so all are counted before any is made.
    let (mut meshes, mut skins, mut placed) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
    let mut total = 0_u64;
    for &index in shown {
        let node = &root.nodes[index];
        let Some(number) = node.mesh else { continue };
        let mesh = document.at(&root.meshes, number, "mesh")?;
        let &mut (count, _) = match meshes.entry(number.value()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(triangles(document, mesh)?),
        };
        let instances = Instances::of(document, index)?;
        total = total.saturating_add(count.saturating_mul(instances.count() as u64));
        document.place().within(total, limits::TRIANGLES, "triangles")?;
        if let Some(skin) = node.skin.filter(|skin| !skins.contains_key(&skin.value())) {
            skins.insert(skin.value(), nodes::joints(document, skin, world)?);
        }
        placed.push((index, number.value(), instances));
    }
    let used = meshes.values().flat_map(|(_, primitives)| primitives).map(Triangles::material);
    let materials = Materials::read(document, files, used)?;

    model::build(document.place(), files, |_, origin| {
        let mut soup = Soup { materials: materials.list.clone(), ..Soup::default() };
        soup.faces.reserve_exact(total as usize);
        for (index, mesh, instances) in &placed {
            let node = &root.nodes[*index];
            let weights = node.weights.as_ref().or(root.meshes[*mesh].weights.as_ref());
            for triangles in &meshes[mesh].1 {
                for instance in instances.transforms() {
                    let pose = Pose {
                        transform: world[*index] * instance,
                        joints: node.skin.map(|skin| &skins[&skin.value()][..]),
                        morph_weights: weights.map_or(&[], Vec::as_slice),
                    };
                    let mappings = materials.mappings(triangles.material());
                    triangles.add_to(&mut soup, &pose, mappings, origin)?;
                }
            }
        }
        Ok(soup)
    })
}

/// The primitives of a mesh that have triangles, and how many they have in all.
fn triangles<'a>(
    document: &'a Document,
    mesh: &'a json::Mesh,
) -> Result<(u64, Vec<Triangles<'a>>), Error> {
    let (mut total, mut list) = (0_u64, Vec::new());
    for primitive in &mesh.primitives {
        if let Some(found) = Triangles::new(document, primitive)?.filter(|found| found.count() > 0)
        {
            total = total.saturating_add(found.count() as u64);
            list.push(found);
        }
    }
    Ok((total, list))
}

/// A glTF camera has a direction but no target, so it gets one abreast of the model's middle. An
/// orthographic one becomes a long lens from far enough back to show the same height there.
fn camera(source: &json::Camera, transform: DAffine3, bounds: Bounds) -> Option<Camera> {
    const LONG_LENS: f32 = 10.0;
    let forward = -transform.matrix3.z_axis.try_normalize()?.as_vec3();
    let eye = transform.translation.as_vec3();
    let target = eye + forward * (bounds.center() - eye).dot(forward).max(bounds.diagonal() / 4.0);
    let camera = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) => Camera { eye, target, fov: lens.yfov.to_degrees() },
        (None, Some(view)) => {
            let distance = view.ymag.abs() / (LONG_LENS / 2.0).to_radians().tan();
            Camera { eye: target - forward * distance, target, fov: LONG_LENS }
        }
        (None, None) => return None,
    };
    let sight = camera.eye.distance(camera.target);
    (sight > 0.0 && sight.is_finite() && camera.fov > 0.0 && camera.fov < 180.0).then_some(camera)
}
