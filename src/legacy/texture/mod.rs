//! Textures' names, and binding them: section 3.8.12.

pub(super) mod attrib;
pub(super) mod env;
mod explain;
mod generator;
mod image;
mod level;
pub(super) mod object;
mod parameter;
mod query;
pub(super) mod snapshot;
pub(super) mod unit;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::backend::{Canvas, Texture};
use crate::legacy::Legacy;
use crate::legacy::error::{Checked, bad_operation, named, require};
use crate::legacy::texture::object::Object;
use crate::legacy::texture::snapshot::Snapshot;
use crate::pipeline::Target;

/// From the lowest priority to the highest.
pub(in crate::legacy) const TARGETS: [Target; 3] = [Target::D1, Target::D2, Target::Cube];

pub(in crate::legacy) struct Textures {
    /// The objects named 0, one for each target.
    defaults: [Object; 3],
    named: FxHashMap<u32, Object>,
    /// The last name that was given out.
    last_name: u32,
}

impl Default for Textures {
    fn default() -> Self {
        Self { defaults: TARGETS.map(Object::new), named: FxHashMap::default(), last_name: 0 }
    }
}

impl Textures {
    /// Those of a new context that shares the named ones.
    pub(in crate::legacy) fn share(&self) -> Self {
        Self::default()
    }

    pub(in crate::legacy) fn get(&self, target: Target, name: u32) -> &Object {
        self.named.get(&name).unwrap_or(&self.defaults[target as usize])
    }

    pub(in crate::legacy) fn get_mut(&mut self, target: Target, name: u32) -> &mut Object {
        self.named.get_mut(&name).unwrap_or(&mut self.defaults[target as usize])
    }

    /// Whether `name` is a texture of this target.
    pub(in crate::legacy) fn exists(&self, target: Target, name: u32) -> bool {
        name == 0 || self.named.get(&name).is_some_and(|object| object.target == target)
    }

    fn fresh_name(&mut self) -> u32 {
        loop {
            self.last_name = self.last_name.checked_add(1).unwrap_or(1);
            if !self.named.contains_key(&self.last_name) {
                return self.last_name;
            }
        }
    }
}

pub(in crate::legacy) fn target_named(target: u32) -> Checked<Target> {
    named(target, TARGETS, "the target is TEXTURE_1D, TEXTURE_2D or TEXTURE_CUBE_MAP")
}

/// Texture objects.
impl Legacy {
    /// `glGenTextures`: fills `names` with names that are not in use.
    pub fn gen_textures(&mut self, names: &mut [u32]) {
        self.outside("gen_textures", |this| {
            names.fill_with(|| this.textures.fresh_name());
            Ok(())
        });
    }

    /// `glGenTextures` for one name.
    pub fn gen_texture(&mut self) -> u32 {
        let mut names = [0];
        self.gen_textures(&mut names);
        names[0]
    }

    /// `glBindTexture` on the active unit. As in GL 1.x, any name will do, generated or not.
    pub fn bind_texture(&mut self, target: u32, name: u32) {
        self.set("bind_texture", move |Self { state, textures, .. }| {
            let target = target_named(target)?;
            if name != 0 {
                let object = textures.named.entry(name).or_insert_with(|| Object::new(target));
                let fault = bad_operation("the texture was first bound to another target");
                require(object.target == target, fault)?;
            }
            state.unit().bound[target as usize] = name;
            Ok(())
        });
    }

    /// `glDeleteTextures`. What has been drawn with them keeps them until the flush.
    pub fn delete_textures(&mut self, names: &[u32]) {
        self.set_now("delete_textures", |Self { state, textures, .. }| {
            names.iter().for_each(|name| drop(textures.named.remove(name)));
            let bindings = state.units.iter_mut().flat_map(|unit| &mut unit.bound);
            bindings.filter(|name| names.contains(name)).for_each(|name| *name = 0);
            Ok(())
        });
    }

    /// `glIsTexture`.
    pub fn is_texture(&mut self, name: u32) -> bool {
        self.outside("is_texture", |this| Ok(this.textures.named.contains_key(&name))) == Some(true)
    }

    /// Gives a name to a texture of the device, for `bind_texture`. It is complete and keeps its
    /// own sampling, until `tex_image_2d` replaces it or `delete_textures` lets go of it.
    pub fn adopt_texture(&mut self, texture: impl Into<Rc<Texture>>) -> u32 {
        self.adopt(Snapshot::of_texture(texture.into()))
    }

    /// The same for a canvas. Draws read what it holds when they are flushed.
    pub fn adopt_canvas(&mut self, canvas: Rc<Canvas>) -> u32 {
        self.adopt(Snapshot::of_canvas(canvas))
    }

    fn adopt(&mut self, snapshot: Snapshot) -> u32 {
        let name = self.textures.fresh_name();
        self.textures.named.insert(name, Object::adopting(snapshot));
        name
    }

    /// The object that is bound to `target` on the active unit.
    pub(in crate::legacy) fn bound(&mut self, target: Target) -> &mut Object {
        self.textures.get_mut(target, self.state.unit().bound[target as usize])
    }
}
