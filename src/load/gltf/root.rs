//! The parts of the JSON that we draw.
//!
//! The gltf crate's types serve where they fit. Those here leave out what is never drawn, so that
//! a fault in it does not matter, and add the extensions and the `f64`s that the crate lacks.

use std::collections::BTreeMap;

use gltf::json;
use gltf::json::accessor::{GenericComponentType, Type};
use gltf::json::extensions::scene::khr_lights_punctual::Light;
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::flaws::Remedy;
use super::lenient::{self, Item, Object, Reader};
use super::meshopt::Packing;
use crate::scene::Error;

pub(super) struct Root {
    pub accessors: Vec<Item<Accessor>>,
    pub animations: Vec<Animation>,
    pub cameras: Vec<Item<json::Camera>>,
    pub images: Vec<json::Image>,
    pub lights: Vec<Item<Light>>,
    pub materials: Vec<json::Material>,
    pub meshes: Vec<Item<Mesh>>,
    pub nodes: Vec<Node>,
    pub samplers: Vec<json::texture::Sampler>,
    pub scene: Option<u32>,
    pub scenes: Vec<Scene>,
    pub skins: Vec<Item<Skin>>,
    pub textures: Vec<json::Texture>,
}

impl Root {
    pub fn read(reader: &Reader, top: &Object) -> Result<Self, Error> {
        let punctual = (top.get("extensions").and_then(|text| lenient::object(text)))
            .and_then(|all| lenient::object(all.get("KHR_lights_punctual")?));
        let mut root = Self {
            accessors: reader.items(top, "accessors", "accessor")?,
            animations: Animation::all(reader, top)?,
            cameras: reader.items(top, "cameras", "camera")?,
            images: reader.items_or_defaults(top, "images", "image")?,
            lights: reader.items(&punctual.unwrap_or_default(), "lights", "light")?,
            materials: reader.items_or_defaults(top, "materials", "material")?,
            meshes: reader.list(top, "meshes", |text, number| Mesh::read(reader, text, number))?,
            nodes: reader.items_or_defaults(top, "nodes", "node")?,
            samplers: reader.items_or_defaults(top, "samplers", "sampler")?,
            scene: reader.property(top, "scene")?,
            scenes: reader.items_or_defaults(top, "scenes", "scene")?,
            skins: reader.items(top, "skins", "skin")?,
            textures: reader.items_or_defaults(top, "textures", "texture")?,
        };
        if root.nodes.iter().all(|node| node.mesh.is_none()) && !root.meshes.is_empty() {
            reader
                .flaws
                .note("no node has a mesh, but the file has a list of them", Remedy::UseOtherScene);
            let place = |mesh| Node { mesh: Some(mesh), ..Node::default() };
            root.nodes.extend((0..root.meshes.len() as u32).map(place));
            (root.scene, root.scenes) = (None, Vec::new());
        }
        Ok(root)
    }
}

/// As much of an animation as lists it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Animation {
    pub name: Option<String>,
    pub samplers: Vec<AnimationSampler>,
}

impl Animation {
    /// None is drawn, so no fault in them is mentioned.
    fn all(reader: &Reader, top: &Object) -> Result<Vec<Self>, Error> {
        if !top.get("animations").is_some_and(|text| text.get().starts_with('[')) {
            return Ok(Vec::new());
        }
        reader.list(top, "animations", |text, _| {
            Ok(serde_json::from_str(text.get()).unwrap_or_default())
        })
    }
}

#[derive(Deserialize)]
pub(super) struct AnimationSampler {
    /// The accessor of its keys' times.
    pub input: u32,
}

#[derive(Deserialize)]
pub(super) struct Scene {
    #[serde(default)]
    pub nodes: Vec<u32>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Node {
    pub name: Option<String>,
    pub children: Vec<u32>,
    pub matrix: Option<Box<[f64; 16]>>,
    pub translation: Option<[f64; 3]>,
    pub rotation: Option<[f32; 4]>,
    pub scale: Option<[f32; 3]>,
    pub mesh: Option<u32>,
    pub skin: Option<u32>,
    pub weights: Option<Vec<f32>>,
    pub camera: Option<u32>,
    pub extensions: NodeExtensions,
}

#[derive(Default, Deserialize)]
pub(super) struct NodeExtensions {
    #[serde(rename = "KHR_lights_punctual")]
    pub punctual: Option<Punctual>,
    #[serde(rename = "KHR_node_visibility")]
    pub visibility: Option<Visibility>,
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Instancing>,
}

#[derive(Deserialize)]
pub(super) struct Punctual {
    pub light: u32,
}

#[derive(Deserialize)]
pub(super) struct Visibility {
    pub visible: Option<bool>,
}

#[derive(Deserialize)]
pub(super) struct Instancing {
    pub attributes: BTreeMap<String, u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Skin {
    pub inverse_bind_matrices: Option<u32>,
    pub joints: Vec<u32>,
}

pub(super) struct Mesh {
    pub primitives: Vec<Item<Primitive>>,
    pub weights: Option<Vec<f32>>,
}

impl Mesh {
    fn read(reader: &Reader, text: &RawValue, mesh: usize) -> Result<Item<Self>, Error> {
        let Some(object) = lenient::object(text) else {
            return Ok(Err(format!("mesh {mesh} is not an object")));
        };
        let primitives = reader.list(&object, "primitives", |text, number| {
            reader.item(text, format_args!("primitive {number} of mesh {mesh}"))
        })?;
        if primitives.is_empty() {
            return Ok(Err(format!("mesh {mesh} has no primitives")));
        }
        Ok(Ok(Self { primitives, weights: reader.property(&object, "weights")? }))
    }
}

/// A number for each attribute: that of an accessor, or of an attribute in a Draco stream.
pub(super) type Attributes = BTreeMap<Checked<Semantic>, u32>;

#[derive(Deserialize)]
pub(super) struct Primitive {
    pub attributes: Attributes,
    pub indices: Option<u32>,
    pub material: Option<u32>,
    #[serde(default)]
    pub mode: Checked<Mode>,
    #[serde(default)]
    pub targets: Vec<Attributes>,
    #[serde(default)]
    pub extensions: PrimitiveExtensions,
}

#[derive(Default, Deserialize)]
pub(super) struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<Draco>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Draco {
    pub buffer_view: u32,
    pub attributes: Attributes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Accessor {
    pub buffer_view: Option<u32>,
    #[serde(default)]
    pub byte_offset: u64,
    pub count: u64,
    pub component_type: Checked<GenericComponentType>,
    #[serde(rename = "type")]
    pub shape: Checked<Type>,
    #[serde(default)]
    pub normalized: bool,
    pub sparse: Option<Box<Sparse>>,
}

#[derive(Deserialize)]
pub(super) struct Sparse {
    pub count: u64,
    pub indices: SparseArray,
    pub values: SparseArray,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SparseArray {
    pub buffer_view: u32,
    #[serde(default)]
    pub byte_offset: u64,
    /// Only the indices have their own.
    pub component_type: Option<Checked<GenericComponentType>>,
}

#[derive(Deserialize)]
pub(super) struct Buffer {
    pub uri: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    pub buffer: u32,
    #[serde(default)]
    pub byte_offset: u64,
    /// `None` means the rest of the buffer.
    pub byte_length: Option<u64>,
    pub byte_stride: Option<u32>,
    #[serde(default)]
    pub extensions: ViewExtensions,
}

#[derive(Default, Deserialize)]
pub(super) struct ViewExtensions {
    #[serde(rename = "KHR_meshopt_compression", alias = "EXT_meshopt_compression")]
    pub meshopt: Option<Box<Packing>>,
}
