//! A glTF file's JSON and buffers, with every index checked as it is followed.

use std::path::Path;

use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::budget::Budget;
pub(super) use super::buffers::embedded;
use super::buffers::{Buffers, Once};
use super::container::Container;
use super::flaws::{Flaws, Remedy, within_limits};
use super::lenient::{self, Item, Object, Reader};
use super::requirements;
use super::root::Root;
use crate::load::file::Files;
use crate::scene::{Error, Place};

pub(super) struct Document<'a> {
    pub path: &'a Path,
    pub root: Root,
    pub supplement: Supplement,
    pub buffers: Buffers<'a>,
    /// Beside the accessors: the order of each one's sparse indices, or nothing if they rise.
    pub sparse_orders: Vec<Once<Vec<u32>>>,
    pub flaws: Flaws,
    pub budget: Budget,
}

/// What the gltf crate leaves out. Each list runs beside the root's own.
pub(super) struct Supplement {
    pub materials: Vec<ExtendedMaterial>,
    pub textures: Vec<Extended>,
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
    #[serde(default, deserialize_with = "lenient::tree")]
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
        let (place, flaws, budget) = (Place::whole(path), Flaws::default(), Budget::default());
        let Container { text, is_glb, chunk, mut cut_off } =
            Container::open(bytes, &place, &flaws)?;
        let mended;
        let top = match top_level(&text, &flaws) {
            Ok(top) => Ok(top),
            Err(error) => {
                mended = lenient::without_non_finite(&text);
                mended.as_ref().and_then(|text| top_level(text, &flaws).ok()).ok_or(error)
            }
        };
        let top = top.map_err(|error| {
            let place = if is_glb { place.clone() } else { Place::new(path, error.line().max(1)) };
            let fault = if error.is_eof() { "is cut off" } else { "is not valid glTF" };
            let cause = format!("the file {fault}: {}", lenient::printable(&error.to_string()));
            cut_off.take().unwrap_or(place.invalid(cause))
        })?;

        let reader = Reader { place: &place, flaws: &flaws, budget: &budget };
        requirements::check(&reader, &top)?;
        let root = Root::read(&reader, &top)?;
        let supplement = Supplement {
            materials: reader.items_or_defaults(&top, "materials", "material")?,
            textures: reader.items_or_defaults(&top, "textures", "texture")?,
        };
        let buffers = Buffers::read(&reader, &top, chunk, files)?;
        if let Some(error) = cut_off.filter(|_| !buffers.first_is_whole()) {
            return Err(error);
        }
        let sparse_orders = root.accessors.iter().map(|_| Once::new()).collect();
        Ok(Self { path, root, supplement, buffers, sparse_orders, flaws, budget })
    }

    pub fn place(&self) -> Place {
        Place::whole(self.path)
    }

    pub fn invalid(&self, cause: impl Into<String>) -> Error {
        self.place().invalid(cause)
    }

    /// The item of `list` at `index`. `what` is the name of its kind.
    pub fn at<'b, T>(&self, list: &'b [T], index: Index<T>, what: &str) -> Result<&'b T, Error> {
        self.nth(list, index.value() as u32, what)
    }

    pub fn nth<'b, T>(&self, list: &'b [T], index: u32, what: &str) -> Result<&'b T, Error> {
        list.get(index as usize).ok_or_else(|| {
            self.invalid(format!("{what} {index} is used, but the file has {}", list.len()))
        })
    }

    /// The same, in a list whose items may be broken.
    pub fn item<'b, T>(&self, list: &'b [Item<T>], index: u32, what: &str) -> Result<&'b T, Error> {
        self.nth(list, index, what)?.as_ref().map_err(|cause| self.invalid(cause))
    }

    /// What `make` gives, or gave when it was first called for this `cell`.
    pub fn once<'b, T>(
        &self,
        cell: &'b Once<T>,
        make: impl FnOnce() -> Result<T, Error>,
    ) -> Result<&'b T, Error> {
        let made = match cell.get() {
            Some(made) => made,
            None => {
                let made = within_limits(make())?;
                cell.get_or_init(|| made.into())
            }
        };
        (**made).as_ref().map_err(|cause| self.invalid(cause))
    }

    pub fn known<T: Copy>(&self, value: Checked<T>, what: &str) -> Result<T, Error> {
        match value {
            Checked::Valid(value) => Ok(value),
            Checked::Invalid => Err(self.invalid(format!("{what} is not one that glTF defines"))),
        }
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: Index<json::buffer::View>) -> Result<(&[u8], Option<usize>), Error> {
        self.span(index.value() as u32).map(|span| (span.bytes, span.stride))
    }
}

fn top_level<'t>(text: &'t str, flaws: &Flaws) -> Result<Object<'t>, json::Error> {
    // Some exporters pad the JSON chunk with zeros, where the specification has spaces.
    let mut parser = serde_json::Deserializer::from_str(text.trim_end_matches(['\0', ' ']));
    let top = Object::deserialize(&mut parser)?;
    if parser.end().is_err() {
        flaws.note("other text follows the JSON", Remedy::ReadWhatIsThere);
    }
    Ok(top)
}
