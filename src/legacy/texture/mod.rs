//! Textures' names, and binding them: section 3.8.12.

pub(super) mod attrib;
mod copy;
mod define;
pub(super) mod env;
mod explain;
mod format;
mod generator;
mod image;
mod level;
pub(super) mod object;
mod parameter;
mod place;
mod query;
mod read;
pub(super) mod snapshot;
mod store;
pub(super) mod unit;

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::backend::{Canvas, Frame, Texture};
use crate::legacy::Legacy;
use crate::legacy::error::{Checked, bad_operation, bad_value, named, require};
use crate::pipeline::Target;
use object::{Object, Outline};
use snapshot::Snapshot;

/// In the order of [`Target`], which is that of every array of four here.
const TARGETS: [Target; 4] = [Target::D1, Target::D2, Target::Cube, Target::D3];

/// The longest sides until a device is known. It resamples what is too large for its driver.
const LONGEST_SIDES: [u32; 4] = [16384, 16384, 16384, 2048];

/// What contexts can share.
#[derive(Default)]
struct Names {
    objects: FxHashMap<u32, Object>,
    /// The last name that was given out.
    last: u32,
}

pub(in crate::legacy) struct Textures {
    /// The objects named 0.
    defaults: [RefCell<Object>; 4],
    named: Rc<RefCell<Names>>,
    /// By target and level.
    proxies: FxHashMap<(Target, usize), Outline>,
    longest_sides: [u32; 4],
}

impl Default for Textures {
    fn default() -> Self {
        Self {
            defaults: TARGETS.map(|target| Object::new(target).into()),
            named: Rc::default(),
            proxies: FxHashMap::default(),
            longest_sides: LONGEST_SIDES,
        }
    }
}

impl Textures {
    /// Those of a new context that shares the named ones.
    pub(in crate::legacy) fn share(&self) -> Self {
        Self { named: Rc::clone(&self.named), longest_sides: self.longest_sides, ..Self::default() }
    }

    /// Takes the limits of the frame's device.
    pub(in crate::legacy) fn adapt_to(&mut self, frame: &mut Frame) {
        self.longest_sides = TARGETS
            .map(|target| frame.longest_texture_side(target).min(LONGEST_SIDES[target as usize]));
    }

    /// The texture of this name, or the default one if there is none: another context may have
    /// deleted it.
    fn get(&self, target: Target, name: u32) -> RefMut<'_, Object> {
        RefMut::filter_map(self.named.borrow_mut(), |named| {
            named.objects.get_mut(&name).filter(|object| object.target == target)
        })
        .unwrap_or_else(|_| self.defaults[target as usize].borrow_mut())
    }

    fn target_of(&self, name: u32) -> Option<Target> {
        self.named.borrow().objects.get(&name).map(|it| it.target)
    }

    fn fresh_name(&self) -> u32 {
        let named = &mut *self.named.borrow_mut();
        loop {
            named.last = named.last.checked_add(1).unwrap_or(1);
            if !named.objects.contains_key(&named.last) {
                return named.last;
            }
        }
    }
}

fn target_named(target: u32) -> Checked<Target> {
    named(target, TARGETS, "the target is TEXTURE_1D, TEXTURE_2D, TEXTURE_3D or TEXTURE_CUBE_MAP")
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
                let objects = &mut textures.named.borrow_mut().objects;
                let object = objects.entry(name).or_insert_with(|| Object::new(target));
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
            names.iter().for_each(|name| drop(textures.named.borrow_mut().objects.remove(name)));
            let bindings = state.units.iter_mut().flat_map(|unit| &mut unit.bound);
            bindings.filter(|name| names.contains(name)).for_each(|name| *name = 0);
            Ok(())
        });
    }

    /// `glIsTexture`.
    pub fn is_texture(&mut self, name: u32) -> bool {
        self.outside("is_texture", |this| Ok(this.textures.target_of(name))).flatten().is_some()
    }

    /// `glAreTexturesResident`. All are, so this is false only if a name is not a texture's.
    pub fn are_textures_resident(&mut self, names: &[u32]) -> bool {
        let check = |this: &mut Self| {
            let exist = names.iter().all(|&name| this.textures.target_of(name).is_some());
            require(exist, bad_value("a name is not that of a texture"))
        };
        self.outside("are_textures_resident", check).is_some()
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
        self.textures.named.borrow_mut().objects.insert(name, Object::adopting(snapshot));
        name
    }

    /// The object that is bound to `target` on the active unit.
    fn bound(&self, target: Target) -> RefMut<'_, Object> {
        self.textures.get(target, self.state.units[self.state.active].bound[target as usize])
    }
}
