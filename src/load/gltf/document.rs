//! A glTF file's JSON and buffers, with every index checked as it is followed.

use std::borrow::Cow;
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::load::file::{Files, LineReader, Search};
use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

/// The extensions that a file may require.
const SUPPORTED: [&str; 10] = [
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_transform",
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
];

pub(super) struct Document<'a> {
    pub path: &'a Path,
    pub root: Root,
    pub supplement: Supplement,
    /// The binary chunk of a GLB file.
    chunk: Option<Cow<'a, [u8]>>,
    /// The other buffers, or why each could not be had, which matters only if it is used.
    buffers: Vec<Result<Vec<u8>, String>>,
}

/// Read first, since an old version or an unknown extension explains any other fault.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Needs {
    asset: json::Asset,
    #[serde(default)]
    extensions_required: Vec<String>,
}

/// The parts of the JSON that we draw. The gltf crate's own root refuses valid files: those with
/// an empty scene, and those that animate anything but a node.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Root {
    pub accessors: Vec<json::Accessor>,
    buffers: Vec<json::Buffer>,
    buffer_views: Vec<json::buffer::View>,
    pub cameras: Vec<json::Camera>,
    pub extensions: Option<json::extensions::root::Root>,
    pub images: Vec<json::Image>,
    pub materials: Vec<json::Material>,
    pub meshes: Vec<json::Mesh>,
    pub nodes: Vec<json::Node>,
    pub samplers: Vec<json::texture::Sampler>,
    pub scene: Option<Index<NodeList>>,
    pub scenes: Vec<NodeList>,
    pub skins: Vec<json::Skin>,
    pub textures: Vec<json::Texture>,
}

#[derive(Deserialize)]
pub(super) struct NodeList {
    #[serde(default)]
    pub nodes: Vec<Index<json::Node>>,
}

/// What the gltf crate leaves out or rounds to `f32`. Each list runs beside the root's own.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Supplement {
    pub nodes: Vec<ExactTransform>,
    pub materials: Vec<ExtendedMaterial>,
    pub textures: Vec<Extended>,
}

#[derive(Deserialize)]
pub(super) struct ExactTransform {
    pub matrix: Option<[f64; 16]>,
    pub translation: Option<[f64; 3]>,
    #[serde(flatten)]
    pub extended: Extended,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ExtendedMaterial {
    /// The gltf crate drops this one's transform.
    pub occlusion_texture: Option<json::texture::Info>,
    #[serde(flatten)]
    pub extended: Extended,
}

#[derive(Deserialize)]
pub(super) struct Extended {
    #[serde(default)]
    extensions: json::Value,
}

impl Extended {
    pub fn has(&self, extension: &str) -> bool {
        self.extensions.get(extension).is_some()
    }

    /// A property of an extension, if it is there and of the right type.
    pub fn get<T: DeserializeOwned>(&self, extension: &str, property: &str) -> Option<T> {
        T::deserialize(self.extensions.get(extension)?.get(property)?).ok()
    }
}

impl<'a> Document<'a> {
    pub fn parse(path: &'a Path, bytes: &'a [u8], files: &mut Files) -> Result<Self, Error> {
        let place = || Place::whole(path);
        let binary = bytes.starts_with(b"glTF");
        let (text, chunk) = if binary {
            let glb = split(bytes, place())?;
            (glb.json, glb.bin)
        } else if bytes.starts_with(b"{")
            && str::from_utf8(bytes).is_ok()
            && bytes.get(1) != Some(&0)
        {
            (bytes.into(), None)
        } else {
            (LineReader::new(path, Box::new(bytes))?.into_text()?.into_bytes().into(), None)
        };
        // Some exporters pad the JSON chunk with zeros, where the specification has spaces.
        let text = &text[..text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
        let malformed = |error: json::Error| {
            let place = if binary { place() } else { Place::new(path, error.line().max(1)) };
            let fault = if error.is_eof() { "is cut off" } else { "is not valid glTF" };
            let cause: String = error.to_string().chars().take(200).collect();
            place.invalid(format!("the file {fault}: {cause}"))
        };

        let needs: Needs = json::deserialize::from_slice(text).map_err(malformed)?;
        if needs.asset.version.split('.').next() != Some("2") {
            return Err(other_version(place(), &needs.asset.version));
        }
        let unknown = needs.extensions_required.iter().find(|name| !SUPPORTED.contains(&&***name));
        if let Some(name) = unknown {
            return Err(place().unsupported(format!(
                "the file requires the extension {}, which inkstage does not read; \
                 export it again without that",
                quoted(name)
            )));
        }
        let root: Root = json::deserialize::from_slice(text).map_err(malformed)?;
        let supplement = json::deserialize::from_slice(text).map_err(malformed)?;

        let (mut buffers, mut total) = (Vec::new(), 0);
        for (number, buffer) in root.buffers.iter().enumerate() {
            let bytes = match &buffer.uri {
                None => Err(format!("buffer {number} has no data")),
                Some(uri) if uri.starts_with("data:") => embedded(uri),
                Some(uri) => match files.find(path, uri, Search::Exported) {
                    Some(file) => {
                        total += files.open(&file)?.1;
                        place().within(total, limits::FILE_BYTES, "bytes of buffers")?;
                        Ok(files.read(&file)?)
                    }
                    None => Err(format!(
                        "the buffer {} is missing; put it beside this file",
                        quoted(uri)
                    )),
                },
            };
            buffers.push(bytes);
        }
        Ok(Self { path, root, supplement, chunk, buffers })
    }

    pub fn place(&self) -> Place {
        Place::whole(self.path)
    }

    pub fn invalid(&self, cause: impl Into<String>) -> Error {
        self.place().invalid(cause)
    }

    /// The item of `list` at `index`. `what` is the name of its kind.
    pub fn at<'b, T>(&self, list: &'b [T], index: Index<T>, what: &str) -> Result<&'b T, Error> {
        list.get(index.value()).ok_or_else(|| {
            self.invalid(format!("{what} {index} is used, but the file has {}", list.len()))
        })
    }

    pub fn known<T: Copy>(&self, value: Checked<T>, what: &str) -> Result<T, Error> {
        match value {
            Checked::Valid(value) => Ok(value),
            Checked::Invalid => Err(self.invalid(format!("{what} is not one that glTF defines"))),
        }
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: Index<json::buffer::View>) -> Result<(&[u8], Option<usize>), Error> {
        let view = self.at(&self.root.buffer_views, index, "buffer view")?;
        let buffer = self.at(&self.root.buffers, view.buffer, "buffer")?;
        let bytes: &[u8] = match (&self.chunk, &self.buffers[view.buffer.value()]) {
            (Some(chunk), _) if view.buffer.value() == 0 && buffer.uri.is_none() => chunk,
            (_, bytes) => bytes.as_ref().map_err(|cause| self.invalid(cause))?,
        };
        let start = view.byte_offset.unwrap_or_default().0;
        let end = start.checked_add(view.byte_length.0).filter(|&end| end <= bytes.len() as u64);
        let end = end.ok_or_else(|| {
            self.invalid(format!("buffer view {index} runs past its buffer, which may be cut off"))
        })?;
        let stride = view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0);
        Ok((&bytes[start as usize..end as usize], stride))
    }
}

/// The header is checked here because the gltf crate subtracts from its length unchecked.
fn split(bytes: &[u8], place: Place) -> Result<gltf::Glb<'_>, Error> {
    let &[_, version, length, ..] = bytes.as_chunks::<4>().0 else {
        return Err(place.invalid("the file is cut off in its header"));
    };
    let (version, length) = (u32::from_le_bytes(version), u32::from_le_bytes(length) as usize);
    if version != 2 {
        return Err(other_version(place, &version.to_string()));
    } else if !(20..=bytes.len()).contains(&length) {
        let size = bytes.len();
        let cause = format!("the file is cut off or damaged: it has {size} bytes, not {length}");
        return Err(place.invalid(cause));
    }
    let glb = gltf::Glb::from_slice(&bytes[..length]);
    glb.map_err(|error| place.invalid(format!("the file is damaged: {error}")))
}

fn other_version(place: Place, version: &str) -> Error {
    place.unsupported(format!("the file is glTF version {}; export it as 2.0", quoted(version)))
}

/// The contents of a `data:` URI.
pub(super) fn embedded(uri: &str) -> Result<Vec<u8>, String> {
    let padding =
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let (_, digits) = uri.split_once(";base64,").ok_or("a data URI is not base64")?;
    let bytes = GeneralPurpose::new(&base64::alphabet::STANDARD, padding).decode(digits);
    bytes.map_err(|error| format!("a data URI is damaged: {error}"))
}
