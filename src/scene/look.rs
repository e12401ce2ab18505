//! How a level asks for its materials to be drawn.
//!
//! Names and settings stay text here, with the place they were written: only the styles know
//! which are valid, and they can then point at a bad one.

use std::collections::BTreeMap;
use std::sync::Arc;

use image::RgbaImage;

use super::{Part, Place, Scene, Texture, luma};

/// The keys at the top of a level file. Both its reader and the styles name them in errors.
pub(crate) const LEVEL_KEYS: &[&str] = &[
    "version",
    "style",
    "screen",
    "detail",
    "up",
    "ambient",
    "background",
    "outline",
    "settings",
    "model",
    "camera",
    "tour",
    "light",
    "material",
];
/// The hint for one of those keys when it is written inside a table.
pub(crate) const MISPLACED_KEY_HINT: &str =
    "if it is for the whole level, move it above the first [table]";

/// The choices made for a whole level, or for one material. What is not chosen is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The name of the style.
    pub style: Option<String>,
    /// Where the style was named.
    pub style_place: Option<Place>,
    /// The screen.
    pub screen: Option<ScreenChoice>,
    /// Screens for single styles, by the style's name, and where each was written.
    pub screens: BTreeMap<String, (ScreenChoice, Place)>,
    /// Drawn detail, such as mortar, which keeps its size in the world on the mesh's own UVs.
    pub detail: Option<ScreenChoice>,
    /// What replaces the material's texture in the styles of ink on paper.
    pub texture: Option<Texture>,
    /// The lightmap that the level gave the material, which has it already.
    pub lightmap: Option<Texture>,
    /// The style's parameters, in the order written.
    pub settings: Vec<Setting>,
}

impl Scene {
    /// The texture that the level gives a material, unless that is still just the grey of its own, as
    /// `convert` wrote it. The one in colour has edges that the grey has lost.
    pub(crate) fn edited_texture(&self, material: &str) -> Option<&Texture> {
        let grey = self.looks.get(material)?.texture.as_ref()?;
        let as_grey =
            |&[r, g, b, a]: &[u8; 4]| [luma([r, g, b]), luma([r, g, b]), luma([r, g, b]), a];
        let is_source = |part: &Part| {
            part.material.texture.as_ref().is_some_and(|own| {
                own.image.dimensions() == grey.image.dimensions()
                    && own.image.as_chunks().0.iter().map(as_grey).eq(grey
                        .image
                        .as_chunks()
                        .0
                        .iter()
                        .copied())
            })
        };
        let mut parts = self.parts.iter().filter(|part| part.material.name == material);
        (!parts.all(is_source)).then_some(grey)
    }
}

/// Where a screen comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ScreenChoice {
    /// A built-in screen such as `hatching`, or `texture` for the material's own; and where it
    /// was named.
    Named(String, Option<Place>),
    /// An image of thresholds.
    Image(Arc<RgbaImage>),
    /// Stroke layers, the darkest first: at least one, and all of one size.
    Layers(Vec<Arc<RgbaImage>>),
}

impl ScreenChoice {
    /// Its image or its layers. A name has none.
    pub(crate) fn images(&self) -> &[Arc<RgbaImage>] {
        match self {
            ScreenChoice::Named(..) => &[],
            ScreenChoice::Image(image) => std::slice::from_ref(image),
            ScreenChoice::Layers(layers) => layers,
        }
    }
}

/// A style's parameter, as `--set KEY=VALUE` would give it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name.
    pub key: String,
    /// Its value. The items of an array are joined by commas.
    pub value: String,
    /// Where it was written, if in a file.
    pub place: Option<Place>,
}

impl Setting {
    /// A setting that comes from no file.
    pub fn new(key: impl Into<String>, value: impl Into<String>) -> Self {
        Self { key: key.into(), value: value.into(), place: None }
    }
}
