//! Where the nodes are, which are shown, and what they do to their meshes.

use std::collections::BTreeMap;

use glam::{DAffine3, DMat4, DQuat, DVec3, Quat, Vec3};
use gltf::json::{self, Index};

use super::{Accessor, Document};
use crate::scene::{Error, limits};

/// Where each node is. This also checks that the nodes form trees, and are not too deep.
pub(super) fn world_transforms(document: &Document) -> Result<Vec<DAffine3>, Error> {
    let nodes = &document.root.nodes;
    let mut is_child = vec![false; nodes.len()];
    for &child in nodes.iter().flat_map(|node| node.children.iter().flatten()) {
        document.at(nodes, child, "node")?;
        if std::mem::replace(&mut is_child[child.value()], true) {
            return Err(document.invalid(format!("node {child} has more than one parent")));
        }
    }
    let mut world = vec![None; nodes.len()];
    let roots = (0..nodes.len()).filter(|&node| !is_child[node]);
    let mut stack: Vec<_> = roots.map(|node| (node, DAffine3::IDENTITY, 1)).collect();
    while let Some((index, parent, depth)) = stack.pop() {
        document.place().within(depth, limits::NODE_DEPTH, "levels of nodes")?;
        let (node, exact) = (&nodes[index], &document.supplement.nodes[index]);
        let local = match exact.matrix {
            Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(&matrix)),
            None => {
                let rotation = Quat::from_array(node.rotation.unwrap_or_default().0).as_dquat();
                DAffine3::from_scale_rotation_translation(
                    node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
                    unit(rotation),
                    exact.translation.unwrap_or_default().into(),
                )
            }
        };
        let transform = *world[index].insert(parent * local);
        stack.extend(
            node.children.iter().flatten().map(|child| (child.value(), transform, depth + 1)),
        );
    }
    let placed = |(node, transform): (usize, Option<DAffine3>)| {
        transform
            .ok_or_else(|| document.invalid(format!("node {node} is in or under a loop of nodes")))
    };
    world.into_iter().enumerate().map(placed).collect()
}

/// The visible nodes of the default scene, else of the first, else of the whole file; each once.
pub(super) fn shown(document: &Document) -> Result<Vec<usize>, Error> {
    let root = &document.root;
    let chosen = root.scene.map(|index| document.at(&root.scenes, index, "scene")).transpose()?;
    let in_scene = match chosen.or(root.scenes.first()) {
        Some(scene) => with_descendants(document, scene.nodes.clone())?,
        None => vec![true; root.nodes.len()],
    };
    let hidden = (document.supplement.nodes.iter().zip(0..))
        .filter(|(node, _)| node.extended.get("KHR_node_visibility", "visible") == Some(false))
        .map(|(_, index)| Index::new(index));
    let hidden = with_descendants(document, hidden.collect())?;
    Ok((0..root.nodes.len()).filter(|&node| in_scene[node] && !hidden[node]).collect())
}

/// For each node, whether it is one of `stack` or under one.
fn with_descendants(
    document: &Document,
    mut stack: Vec<Index<json::Node>>,
) -> Result<Vec<bool>, Error> {
    let mut reached = vec![false; document.root.nodes.len()];
    while let Some(index) = stack.pop() {
        let node = document.at(&document.root.nodes, index, "node")?;
        if !std::mem::replace(&mut reached[index.value()], true) {
            stack.extend(node.children.iter().flatten());
        }
    }
    Ok(reached)
}

/// For each joint of a skin, what takes a vertex from the bind pose to where its node rests.
pub(super) fn joints(
    document: &Document,
    index: Index<json::Skin>,
    world: &[DAffine3],
) -> Result<Vec<DMat4>, Error> {
    let skin = document.at(&document.root.skins, index, "skin")?;
    let unbind = skin.inverse_bind_matrices.map(|index| Accessor::new(document, index, 16));
    let unbind = unbind.transpose()?;
    if unbind.as_ref().is_some_and(|matrices| matrices.count < skin.joints.len()) {
        return Err(document.invalid(format!("skin {index} has fewer matrices than joints")));
    }
    let joint = |(number, &node): (usize, &Index<json::Node>)| {
        document.at(&document.root.nodes, node, "node")?;
        let unbind = unbind.as_ref().map(|matrices| DMat4::from_cols_array(&matrices.get(number)));
        Ok(DMat4::from(world[node.value()]) * unbind.unwrap_or(DMat4::IDENTITY))
    };
    skin.joints.iter().enumerate().map(joint).collect()
}

/// A file's rotation, which may be rounded, or all zeros.
fn unit(rotation: DQuat) -> DQuat {
    if rotation.length() > 0.0 { rotation.normalize() } else { DQuat::IDENTITY }
}

/// The copies of a node's mesh: one, unless `EXT_mesh_gpu_instancing` places more.
pub(super) struct Instances<'a> {
    translations: Option<Accessor<'a>>,
    rotations: Option<Accessor<'a>>,
    scales: Option<Accessor<'a>>,
}

impl<'a> Instances<'a> {
    pub fn of(document: &'a Document, node: usize) -> Result<Self, Error> {
        let extended = &document.supplement.nodes[node].extended;
        let attributes: BTreeMap<String, Index<json::Accessor>> =
            extended.get("EXT_mesh_gpu_instancing", "attributes").unwrap_or_default();
        let attribute = |name: &str, width| {
            attributes.get(name).map(|&index| Accessor::new(document, index, width)).transpose()
        };
        Ok(Self {
            translations: attribute("TRANSLATION", 3)?,
            rotations: attribute("ROTATION", 4)?,
            scales: attribute("SCALE", 3)?,
        })
    }

    pub fn count(&self) -> usize {
        let given = [&self.translations, &self.rotations, &self.scales].into_iter().flatten();
        given.map(|accessor| accessor.count).min().unwrap_or(1)
    }

    /// Where each is within its node.
    pub fn transforms(&self) -> impl Iterator<Item = DAffine3> {
        (0..self.count()).map(|at| {
            let rotation = self.rotations.as_ref().map(|all| DQuat::from_array(all.get(at)));
            DAffine3::from_scale_rotation_translation(
                self.scales.as_ref().map_or(DVec3::ONE, |all| all.get(at).into()),
                rotation.map_or(DQuat::IDENTITY, unit),
                self.translations.as_ref().map_or(DVec3::ZERO, |all| all.get(at).into()),
            )
        })
    }
}
