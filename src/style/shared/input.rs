//! What a style is told about one material.

use super::{Choice, ImageCache};
use crate::scene::{Light, Material};

pub(crate) struct StyleInput<'a> {
    pub(crate) choice: &'a Choice,
    pub(crate) material: &'a Material,
    /// Whether the mesh has its own texture coordinates, which are set 0. Set 1 always holds
    /// coordinates for a screen, in the scene's units of length.
    pub(crate) has_uvs: bool,
    pub(crate) has_colors: bool,
    /// Whether silhouettes, creases and borders will be drawn.
    pub(crate) has_lines: bool,
    /// The grey that automatic exposure maps each grey of the material's texture to, if it is on.
    pub(crate) texel_curve: Option<[u8; 256]>,
    /// What automatic exposure multiplies the light of a conventional picture by, if it is on.
    pub(crate) gain: Option<f32>,
    /// The brightest channel of the scene's lighter materials, from 0 to 1.
    pub(crate) lightest: f32,
    /// If its lightmap holds all its light, the tone to draw for each grey of that.
    pub(crate) lightmap_tones: Option<[f32; 256]>,
    pub(crate) lights: &'a [Light],
    /// The length of the scene's diagonal.
    pub(crate) scene_size: f32,
    pub(crate) max_texture_size: u32,
    pub(crate) cache: &'a ImageCache,
}

impl StyleInput<'_> {
    pub fn auto_exposure(&self) -> bool {
        self.gain.is_some()
    }
}
