//! Making GLB files.

use inkstage::scene::Scene;
use serde_json::{Value, json};

use crate::inspect;
use crate::samples::quarters_png;

pub const U8: u32 = 5121;
pub const I16: u32 = 5122;
pub const U16: u32 = 5123;
pub const F32: u32 = 5126;

#[derive(Clone)]
pub struct Glb {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Glb {
    /// The unit square in the xy plane, with an image upright on it if it had one.
    pub fn square() -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{
                "attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "material": 0,
            }]}],
            "materials": [{}],
            "buffers": [{}], "bufferViews": [], "accessors": [],
        });
        let mut glb = Self { json, buffer: Vec::new() };
        glb.floats("VEC3", &[[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.]]);
        glb.floats("VEC2", &[[0., 1.], [1., 1.], [1., 0.], [0., 0.]]);
        glb.accessor("SCALAR", U8, 6, &[0, 1, 2, 0, 2, 3]);
        glb
    }

    /// The square with the four-colour image on it.
    pub fn textured() -> Self {
        Self::with_image(&quarters_png())
    }

    pub fn with_image(image: &[u8]) -> Self {
        let mut glb = Self::square();
        glb.json["images"] = json!([{"bufferView": glb.view(image), "mimeType": "image/png"}]);
        glb.json["textures"] = json!([{"source": 0}]);
        glb.material()["pbrMetallicRoughness"] = json!({"baseColorTexture": {"index": 0}});
        glb
    }

    pub fn parse(bytes: &[u8]) -> Self {
        let glb = ::gltf::Glb::from_slice(bytes).unwrap();
        Self { json: serde_json::from_slice(&glb.json).unwrap(), buffer: glb.bin.unwrap().into() }
    }

    /// Sets the property at a JSON pointer, whether or not it is there yet.
    pub fn set(&mut self, pointer: &str, value: Value) {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match self.json.pointer_mut(parent).unwrap() {
            Value::Array(items) => items[key.parse::<usize>().unwrap()] = value,
            object => object[key] = value,
        }
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn material(&mut self) -> &mut Value {
        &mut self.json["materials"][0]
    }

    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.json["buffers"][0]["byteLength"] = self.buffer.len().into();
        self.push("bufferViews", view)
    }

    pub fn accessor(&mut self, kind: &str, component: u32, count: usize, bytes: &[u8]) -> usize {
        let view = self.view(bytes);
        let accessor =
            json!({"bufferView": view, "type": kind, "componentType": component, "count": count});
        self.push("accessors", accessor)
    }

    pub fn floats<const N: usize>(&mut self, kind: &str, items: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = items.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect();
        self.accessor(kind, F32, items.len(), &bytes)
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.bytes_with(self.json.to_string().into_bytes())
    }

    /// The file with `text` in place of its JSON.
    pub fn bytes_with(&self, mut text: Vec<u8>) -> Vec<u8> {
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |value: usize| (value as u32).to_le_bytes();
        let (json, binary) = (word(text.len()), word(self.buffer.len()));
        let whole = word(28 + text.len() + self.buffer.len());
        [b"glTF", &word(2)[..], &whole, &json, b"JSON", &text, &binary, b"BIN\0", &self.buffer]
            .concat()
    }

    #[track_caller]
    pub fn load(&self) -> Scene {
        inspect::load(&[("a.glb", &self.bytes())])
    }

    #[track_caller]
    pub fn assert_refused(&self, words: &[&str]) {
        inspect::assert_refused(&[("a.glb", &self.bytes())], &[&["a.glb: "], words].concat());
    }
}
