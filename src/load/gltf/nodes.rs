//! Where the nodes are, which are shown, and what they do to their meshes.

use glam::{DAffine3, DMat4, DQuat, DVec3, Quat, Vec3};

use super::flaws::Remedy;
use super::root::Node;
use super::{Accessor, Document};
use crate::scene::{Error, limits};

/// Visits to nodes beyond one for each link. A few nodes with two parents each make billions.
const REPEATS: u64 = 1 << 18;

/// The nodes, in the world.
pub(super) struct Layout {
    /// Where each is. For one with several parents, that is under the first.
    world: Vec<Option<DAffine3>>,
    /// The visible nodes of the scene, in the file's order, and where they are.
    pub shown: Vec<(usize, DAffine3)>,
}

/// What a node gets from those above it.
#[derive(Clone, Copy)]
struct Inherited {
    transform: DAffine3,
    in_scene: bool,
    visible: bool,
}

impl Layout {
    pub fn new(document: &Document) -> Result<Self, Error> {
        let nodes = &document.root.nodes;
        let (mut has_parent, mut links) = (vec![false; nodes.len()], nodes.len() as u64);
        for child in nodes.iter().flat_map(|node| &node.children) {
            links += 1;
            if let Some(has_parent) = has_parent.get_mut(*child as usize) {
                *has_parent = true;
            }
        }
        let mut listed = vec![false; nodes.len()];
        match scene(document) {
            None => listed.fill(true),
            Some(roots) => {
                for &index in roots.iter().filter(|&&index| exists(document, index)) {
                    listed[index as usize] = true;
                }
            }
        }
        let layout = Self { world: vec![None; nodes.len()], shown: Vec::new() };
        let (on_path, is_shown) = (vec![false; nodes.len()], vec![false; nodes.len()]);
        let mut walk = Walk { document, layout, listed, on_path, is_shown, links, visits: 0 };
        // A loop has no top, so it is entered where the scene names it, or else anywhere.
        let mut tops: Vec<_> = (0..nodes.len()).collect();
        tops.sort_by_key(|&node| (has_parent[node], !walk.listed[node]));
        for top in tops {
            if walk.layout.world[top].is_none() {
                walk.descend(top)?;
            }
        }
        walk.layout.shown.sort_by_key(|&(node, _)| node);
        Ok(walk.layout)
    }

    /// For each joint of a skin, what takes a vertex from the bind pose to where its node rests.
    pub fn joints(&self, document: &Document, index: u32) -> Result<Vec<DMat4>, Error> {
        let skin = document.item(&document.root.skins, index, "skin")?;
        let unbind = skin.inverse_bind_matrices.map(|index| Accessor::new(document, index, 16));
        let unbind = unbind.transpose()?;
        if unbind.as_ref().is_some_and(|all| all.count < skin.joints.len() || all.is_blank()) {
            return Err(document.invalid(format!("skin {index} has fewer matrices than joints")));
        }
        let joint = |(number, &node): (usize, &u32)| {
            let world = document.nth(&self.world, node, "node")?.unwrap_or_default();
            let unbind =
                unbind.as_ref().map(|matrices| DMat4::from_cols_array(&matrices.get(number)));
            Ok(DMat4::from(world) * unbind.unwrap_or(DMat4::IDENTITY))
        };
        skin.joints.iter().enumerate().map(joint).collect()
    }
}

/// A walk down every path through the nodes. Its lists run beside them.
struct Walk<'a> {
    document: &'a Document<'a>,
    layout: Layout,
    /// Whether the scene names it.
    listed: Vec<bool>,
    on_path: Vec<bool>,
    is_shown: Vec<bool>,
    /// How many visits the walk would make if the nodes formed trees, at most.
    links: u64,
    visits: u64,
}

impl Walk<'_> {
    fn descend(&mut self, top: usize) -> Result<(), Error> {
        let (document, place) = (self.document, self.document.place());
        let children = |node: usize| document.root.nodes[node].children.iter();
        let above = Inherited { transform: DAffine3::IDENTITY, in_scene: false, visible: true };
        let mut path = vec![(top, self.enter(top, above), children(top))];
        while let Some((node, above, rest)) = path.last_mut() {
            let Some(&child) = rest.next() else {
                self.on_path[*node] = false;
                path.pop();
                continue;
            };
            self.visits += 1;
            place.within(self.visits.saturating_sub(self.links), REPEATS, "repeats of nodes")?;
            if !exists(document, child) {
                continue;
            }
            let (child, above) = (child as usize, *above);
            if self.on_path[child] {
                document
                    .flaws
                    .note(format!("node {child} is in a loop of nodes"), Remedy::SkipNode);
            } else {
                path.push((child, self.enter(child, above), children(child)));
                place.within(path.len() as u64, limits::NODE_DEPTH, "levels of nodes")?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, index: usize, above: Inherited) -> Inherited {
        let node = &self.document.root.nodes[index];
        let visible = node.extensions.visibility.as_ref().and_then(|it| it.visible);
        let here = Inherited {
            transform: above.transform * local_transform(node),
            in_scene: above.in_scene || self.listed[index],
            visible: above.visible && visible != Some(false),
        };
        self.on_path[index] = true;
        self.layout.world[index].get_or_insert(here.transform);
        if here.in_scene && here.visible {
            if std::mem::replace(&mut self.is_shown[index], true) {
                let cause = format!("node {index} has more than one parent");
                self.document.flaws.note(cause, Remedy::RepeatNode);
            }
            self.layout.shown.push((index, here.transform));
        }
        here
    }
}

fn exists(document: &Document, node: u32) -> bool {
    let found = document.nth(&document.root.nodes, node, "node");
    matches!(document.flaws.tolerate(found, Remedy::SkipNode), Ok(Some(_)))
}

fn local_transform(node: &Node) -> DAffine3 {
    match &node.matrix {
        Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
        None => DAffine3::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from).as_dvec3(),
            unit(node.rotation.map_or(Quat::IDENTITY, Quat::from_array).as_dquat()),
            node.translation.unwrap_or_default().into(),
        ),
    }
}

/// The nodes that the default scene names, or else the first scene that has a mesh. `None` means
/// all of the file's.
fn scene<'a>(document: &'a Document) -> Option<&'a [u32]> {
    let root = &document.root;
    // A node that has been seen had no mesh under it, so all the scenes take one pass.
    let mut seen = vec![false; root.nodes.len()];
    let mut has_mesh = |roots: &[u32]| {
        let mut stack = roots.to_vec();
        while let Some(index) = stack.pop() {
            let Some(node) = root.nodes.get(index as usize) else { continue };
            if node.mesh.is_some() {
                return true;
            } else if !std::mem::replace(&mut seen[index as usize], true) {
                stack.extend(&node.children);
            }
        }
        false
    };
    let default = root.scene.unwrap_or(0);
    let fault = match root.scenes.get(default as usize) {
        Some(scene) if has_mesh(&scene.nodes) => return Some(&scene.nodes),
        Some(_) => "has no meshes",
        None if root.scene.is_none() => return None,
        None => "is not in the file",
    };
    let other = root.scenes.iter().position(|scene| has_mesh(&scene.nodes));
    let instead = other.map_or("a node in no scene".into(), |number| format!("scene {number}"));
    let cause = format!("the default scene, {default}, {fault}, but {instead} has a mesh");
    document.flaws.note(cause, Remedy::UseOtherScene);
    other.map(|number| &root.scenes[number].nodes[..])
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
        let instancing = document.root.nodes[node].extensions.instancing.as_ref();
        let attribute = |name: &str, width| {
            let Some(&index) = instancing.and_then(|all| all.attributes.get(name)) else {
                return Ok(None);
            };
            document.flaws.tolerate(Accessor::new(document, index, width), Remedy::SkipAttribute)
        };
        let instances = Self {
            translations: attribute("TRANSLATION", 3)?,
            rotations: attribute("ROTATION", 4)?,
            scales: attribute("SCALE", 3)?,
        };
        if instances.counts().any(|count| count != instances.count() || count == 0) {
            let cause = format!("node {node} lacks the place of some copy of its mesh");
            document.flaws.note(cause, Remedy::SkipMesh);
        }
        Ok(instances)
    }

    fn counts(&self) -> impl Iterator<Item = usize> {
        let given = [&self.translations, &self.rotations, &self.scales].into_iter().flatten();
        given.map(|accessor| accessor.count)
    }

    pub fn count(&self) -> usize {
        self.counts().min().unwrap_or(1)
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
