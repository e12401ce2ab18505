//! What a style is told about one material.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::Choice;
use crate::scene::{Light, Material};

pub(crate) struct Brief<'a> {
    pub(crate) choice: &'a Choice,
    pub(crate) material: &'a Material,
    /// Whether the mesh has its own texture coordinates, which are set 0. Set 1 always holds
    /// coordinates for a screen, in the scene's units of length.
    pub(crate) has_uvs: bool,
    pub(crate) has_colors: bool,
    /// Whether silhouettes, creases and borders will be drawn.
    pub(crate) has_lines: bool,
    /// What automatic exposure makes of each grey of the material's texture, if it is on.
    pub(crate) lift: Option<[u8; 256]>,
    /// What automatic exposure multiplies the light of a conventional picture by, if it is on.
    pub(crate) gain: Option<f32>,
    /// How light the scene's light colours are.
    pub(crate) lightest: f32,
    pub(crate) lights: &'a [Light],
    /// The length of the scene's diagonal.
    pub(crate) scene_size: f32,
    pub(crate) max_texture_size: u32,
    pub(crate) shelf: &'a Shelf,
}

type Slot = Arc<OnceLock<Box<dyn Any + Send + Sync>>>;

/// Images and screens that several materials may need, each made once by whichever asks first.
#[derive(Default)]
pub(crate) struct Shelf(Mutex<HashMap<u64, Slot>>);

impl Shelf {
    /// `make` must not use the thread pool, whose workers may be waiting here for it.
    pub(super) fn get<T: Clone + Send + Sync + 'static>(
        &self,
        key: impl Hash,
        make: impl Fn() -> T,
    ) -> T {
        let mut hasher = DefaultHasher::new();
        (key, TypeId::of::<T>()).hash(&mut hasher);
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(slots.entry(hasher.finish()).or_default());
        drop(slots);
        slot.get_or_init(|| Box::new(make())).downcast_ref().cloned().unwrap_or_else(make)
    }
}
