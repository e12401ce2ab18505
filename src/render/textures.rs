//! The textures of one renderer, each uploaded once however many materials use it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::Arc;

use crate::backend::{Device, Error, Texture};
use crate::pipeline::Image;

/// Images are known by their addresses, so they must outlive it.
#[derive(Default)]
pub(super) struct TextureCache(HashMap<*const Image, Rc<Texture>>);

impl TextureCache {
    pub fn get(&mut self, device: &Device, image: &Arc<Image>) -> Result<Rc<Texture>, Error> {
        Ok(Rc::clone(match self.0.entry(Arc::as_ptr(image)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Rc::new(device.texture(image)?)),
        }))
    }
}
