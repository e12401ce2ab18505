//! glTF 2.0, as JSON or GLB.
//!
//! A flaw costs only the part that has it, and is a warning. The gltf crate gives some of the
//! JSON's types. Its parser, validator and readers are not used: they panic on some damaged files,
//! and refuse others for faults in parts that we never draw.

mod accessor;
mod budget;
mod buffers;
mod cameras;
mod container;
mod document;
mod draco;
mod flaws;
mod lenient;
mod lights;
mod materials;
mod meshopt;
mod nodes;
mod primitive;
mod requirements;
mod root;
mod textures;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::Path;

use glam::DAffine3;

use super::file::Files;
use super::model;
use crate::scene::repair::Soup;
use crate::scene::{Animation, Error, Model, NamedCamera, limits};
use accessor::Accessor;
use cameras::camera;
use document::Document;
use flaws::Remedy;
use lights::PhysicalLight;
use materials::Materials;
use nodes::{Instances, Layout};
use primitive::{Pose, Triangles};
use root::Mesh;

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let bytes = files.read(path)?;
    let document = &Document::parse(path, &bytes, files)?;
    let layout = Layout::new(document)?;
    let mut model = surfaces(document, files, &layout)?;

    let (root, flaws) = (&document.root, &document.flaws);
    let (mut physical, bounds) = (Vec::new(), model.bounds());
    for &(index, world) in &layout.shown {
        let node = &root.nodes[index];
        let transform = DAffine3::from_translation(-model.origin) * world;
        if let Some(named) = &node.extensions.punctual {
            let light = (document.item(&root.lights, named.light, "light"))
                .and_then(|light| PhysicalLight::new(document, light, transform));
            physical.extend(flaws.tolerate(light, Remedy::SkipLight)?.flatten());
        }
        if let Some(index) = node.camera {
            let named = document.item(&root.cameras, index, "camera").and_then(|source| {
                let name = node.name.as_ref().or(source.name.as_ref()).cloned().unwrap_or_default();
                let named = camera(source, transform, bounds).map(|it| NamedCamera::new(name, it));
                named.ok_or_else(|| document.invalid(format!("camera {index} has no usable view")))
            });
            model.cameras.extend(flaws.tolerate(named, Remedy::SkipCamera)?);
        }
    }
    model.camera = model.cameras.first().map(|first| first.camera);
    model.lights = lights::exposed(physical, &model.parts);
    model.animations = root.animations.iter().map(|it| animation(document, it)).collect();
    flaws.warn(files, &document.place());
    Ok(model)
}

/// A sampler that cannot be read counts for nothing, since nothing is drawn by it.
fn animation(document: &Document, source: &root::Animation) -> Animation {
    let end = |sampler: &root::AnimationSampler| {
        let times = Accessor::new(document, sampler.input, 1).ok()?;
        Some(times.get::<1>(times.count.checked_sub(1)?)[0] as f32).filter(|end| end.is_finite())
    };
    let seconds = source.samplers.iter().filter_map(end).fold(0.0, f32::max);
    Animation { name: source.name.clone().unwrap_or_default(), seconds }
}

/// A model of the meshes of the nodes that are shown.
fn surfaces(document: &Document, files: &mut Files, layout: &Layout) -> Result<Model, Error> {
    let (root, flaws) = (&document.root, &document.flaws);
    // Copies multiply a small file, so all are counted before any is made.
    let (mut meshes, mut skins, mut placed) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
    let mut total = 0_u64;
    for (index, world) in &layout.shown {
        let node = &root.nodes[*index];
        let Some(number) = node.mesh else { continue };
        let mesh = document.item(&root.meshes, number, "mesh");
        let Some(mesh) = flaws.tolerate(mesh, Remedy::SkipMesh)? else { continue };
        let &mut (count, _) = match meshes.entry(number) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(triangles(document, mesh, number)?),
        };
        let instances = Instances::of(document, *index)?;
        total = total.saturating_add(count.saturating_mul(instances.count() as u64));
        document.place().within(total, limits::TRIANGLES, "triangles")?;
        if let Some(skin) = node.skin.filter(|skin| !skins.contains_key(skin)) {
            skins.insert(skin, flaws.tolerate(layout.joints(document, skin), Remedy::SkipSkin)?);
        }
        if instances.count() > 0 {
            let weights = node.weights.as_ref().or(mesh.weights.as_ref());
            placed.push((world, number, node.skin, weights, instances));
        }
    }
    let used = meshes.values().flat_map(|(_, primitives)| primitives).map(Triangles::material);
    let materials = Materials::read(document, files, used)?;

    model::build(document.place(), files, |_, origin| {
        let mut soup = Soup { materials: materials.list.clone(), ..Soup::default() };
        soup.faces.reserve_exact(total as usize);
        for (world, mesh, skin, weights, instances) in &placed {
            for triangles in &meshes[mesh].1 {
                for instance in instances.transforms() {
                    let pose = Pose {
                        transform: **world * instance,
                        joints: skin.and_then(|skin| skins[&skin].as_deref()),
                        morph_weights: weights.map_or(&[], Vec::as_slice),
                    };
                    let mappings = materials.mappings(triangles.material());
                    triangles.add_to(&mut soup, &pose, mappings, origin)?;
                }
            }
        }
        match flaws.cause_of_loss().filter(|_| soup.faces.is_empty()) {
            Some(cause) => Err(document.invalid(format!("the file has no faces to draw: {cause}"))),
            None => Ok(soup),
        }
    })
}

/// The primitives of mesh `number` that have triangles, and how many they have in all.
fn triangles<'a>(
    document: &'a Document,
    mesh: &'a Mesh,
    number: u32,
) -> Result<(u64, Vec<Triangles<'a>>), Error> {
    let (mut total, mut list) = (0_u64, Vec::new());
    for primitive in &mesh.primitives {
        let found = (primitive.as_ref().map_err(|cause| document.invalid(cause)))
            .and_then(|primitive| Triangles::new(document, primitive, number));
        if let Some(found) = document.flaws.tolerate(found, Remedy::SkipPrimitive)?.flatten() {
            total = total.saturating_add(found.count() as u64);
            document.place().within(total, limits::TRIANGLES, "triangles")?;
            list.push(found);
        }
    }
    Ok((total, list))
}
