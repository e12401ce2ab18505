//! Texture objects, their parameters, and completeness: sections 3.8.4 to 3.8.12.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::error::{Checked, UNKNOWN_NAME, bad_operation, bad_value, named, require};
use super::pixels::Level;
use super::{Legacy, Param, gl};
use crate::backend::{self, Canvas, Device, Texture};
use crate::pipeline::{Filter, Format, Image, Sampling, Target, Wrap};

/// From the lowest priority to the highest.
pub(super) const TARGETS: [Target; 3] = [Target::D1, Target::D2, Target::Cube];

/// Each minification filter, with what it does between texels and between levels.
const FILTERS: [(u32, Filter, Option<Filter>); 6] = [
    (gl::NEAREST, Filter::Nearest, None),
    (gl::LINEAR, Filter::Linear, None),
    (gl::NEAREST_MIPMAP_NEAREST, Filter::Nearest, Some(Filter::Nearest)),
    (gl::LINEAR_MIPMAP_NEAREST, Filter::Linear, Some(Filter::Nearest)),
    (gl::NEAREST_MIPMAP_LINEAR, Filter::Nearest, Some(Filter::Linear)),
    (gl::LINEAR_MIPMAP_LINEAR, Filter::Linear, Some(Filter::Linear)),
];

/// Why a texture cannot be read, so that its unit acts as if it were disabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Incomplete {
    /// It has no image at its base level, or a cube map lacks a face.
    #[error("it has no image, or lacks a face")]
    NoImage,
    /// Its minification filter reads mip levels, as the default one does, and this one is missing.
    #[error(
        "its TEXTURE_MIN_FILTER reads mipmaps and level {0} is missing; \
         set the filter to LINEAR, or build mipmaps"
    )]
    MissingLevel(usize),
    /// This level, or one face of it, does not follow from the base level.
    #[error("level {0} has the wrong size or format")]
    Mismatch(usize),
    /// `TEXTURE_MAX_LEVEL` is below `TEXTURE_BASE_LEVEL`.
    #[error("its TEXTURE_MAX_LEVEL is below its TEXTURE_BASE_LEVEL")]
    LevelRange,
}

enum Content {
    /// The image until a flush first needs it, and then the texture.
    Own(Cell<Option<Image>>, OnceCell<Texture>),
    Texture(Rc<Texture>),
    Canvas(Rc<Canvas>),
}

/// A texture as it was at some draw. Later changes to the object do not reach it.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub(super) target: Target,
    pub(super) format: Format,
    content: Rc<Content>,
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.content, &other.content)
    }
}

impl Snapshot {
    /// The texture on the driver, which is uploaded the first time.
    pub(super) fn on(&self, device: &Device) -> Result<Option<&Texture>, backend::Error> {
        match &*self.content {
            Content::Texture(texture) => Ok(Some(texture)),
            Content::Canvas(canvas) => Ok(Some(canvas.texture())),
            Content::Own(waiting, uploaded) => {
                if let Some(image) = waiting.take() {
                    let texture =
                        device.texture(&image).inspect_err(|_| waiting.set(Some(image)))?;
                    uploaded.get_or_init(|| texture);
                }
                Ok(uploaded.get())
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameters {
    minify: u32,
    magnify: u32,
    /// Along s, t and r.
    wrap: [u32; 3],
    pub(super) base_level: u32,
    pub(super) max_level: u32,
    pub(super) generate_mipmap: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            minify: gl::NEAREST_MIPMAP_LINEAR,
            magnify: gl::LINEAR,
            wrap: [gl::REPEAT; 3],
            base_level: 0,
            max_level: 1000,
            generate_mipmap: false,
        }
    }
}

impl Parameters {
    /// The parameters that are one enum or level.
    fn slot(&mut self, name: u32) -> Checked<&mut u32> {
        Ok(match name {
            gl::TEXTURE_MIN_FILTER => &mut self.minify,
            gl::TEXTURE_MAG_FILTER => &mut self.magnify,
            gl::TEXTURE_WRAP_S => &mut self.wrap[0],
            gl::TEXTURE_WRAP_T => &mut self.wrap[1],
            gl::TEXTURE_WRAP_R => &mut self.wrap[2],
            gl::TEXTURE_BASE_LEVEL => &mut self.base_level,
            gl::TEXTURE_MAX_LEVEL => &mut self.max_level,
            _ => return Err(UNKNOWN_NAME),
        })
    }

    pub(super) fn get(mut self, name: u32) -> Checked<u32> {
        if name == gl::GENERATE_MIPMAP {
            return Ok(self.generate_mipmap.into());
        }
        self.slot(name).copied()
    }

    fn set(&mut self, name: u32, value: Param) -> Checked {
        if name == gl::GENERATE_MIPMAP {
            return value.float().map(|value| self.generate_mipmap = value != 0.0);
        }
        let (slot, filters) = (self.slot(name)?, FILTERS.map(|filter| filter.0));
        *slot = match name {
            gl::TEXTURE_MIN_FILTER => value.one_of(&filters, "there is no such filter")?,
            gl::TEXTURE_MAG_FILTER => value.one_of(&filters[..2], "it is NEAREST or LINEAR")?,
            gl::TEXTURE_BASE_LEVEL | gl::TEXTURE_MAX_LEVEL => {
                require(value.float()? >= 0.0, bad_value("a level is 0 or more"))?;
                value.name()?
            }
            _ => value.one_of(
                &[gl::REPEAT, gl::CLAMP, gl::CLAMP_TO_EDGE, gl::MIRRORED_REPEAT],
                "the wrap mode is REPEAT, CLAMP, CLAMP_TO_EDGE or MIRRORED_REPEAT",
            )?,
        };
        Ok(())
    }

    fn sampling(&self) -> Sampling {
        let filter = |name| FILTERS.into_iter().find(|it| it.0 == name).unwrap_or(FILTERS[0]);
        let mut sampling = Sampling::default();
        (_, sampling.magnify, _) = filter(self.magnify);
        (_, sampling.minify, sampling.mipmap) = filter(self.minify);
        sampling.wrap = [self.wrap[0], self.wrap[1]].map(|wrap| match wrap {
            gl::REPEAT => Wrap::Repeat,
            gl::MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Clamp,
        });
        sampling
    }
}

/// How many settings of one texture's parameters stay on the driver. A program that switches a
/// texture between clamping and repeating then uploads it twice in all, not twice a frame.
const KEPT_SNAPSHOTS: usize = 4;

pub(super) struct Object {
    pub(super) target: Target,
    pub(super) parameters: Parameters,
    /// By face, then by level.
    images: FxHashMap<(usize, usize), Level>,
    adopted: Option<Snapshot>,
    snapshots: Vec<(Parameters, Snapshot)>,
}

impl Object {
    fn new(target: Target) -> Self {
        let (parameters, images, adopted, snapshots) = Default::default();
        Self { target, parameters, images, adopted, snapshots }
    }

    pub(super) fn image(&self, face: usize, level: usize) -> Option<&Level> {
        self.images.get(&(face, level))
    }

    /// The images, to be changed.
    pub(super) fn images_mut(&mut self) -> &mut FxHashMap<(usize, usize), Level> {
        self.adopted = None;
        self.snapshots.clear();
        &mut self.images
    }

    /// The first and last level that are read, if all of them are there: section 3.8.10.
    pub(super) fn complete_levels(&self, mipmapped: bool) -> Result<(usize, usize), Incomplete> {
        let (base, most) =
            (self.parameters.base_level as usize, self.parameters.max_level as usize);
        let top = self.image(0, base).filter(|top| !top.texels.is_empty());
        let top = top.ok_or(Incomplete::NoImage)?;
        let smaller = top.size.0.max(top.size.1).ilog2() as usize;
        let last = if mipmapped { most.min(base + smaller) } else { base };
        if last < base {
            return Err(Incomplete::LevelRange);
        }
        for level in base..=last {
            let side = |side: u32| (side >> (level - base)).max(1);
            for face in 0..self.target.faces() {
                let image = self.image(face, level).ok_or(match level == base {
                    true => Incomplete::NoImage,
                    false => Incomplete::MissingLevel(level),
                })?;
                let size = (side(top.size.0), side(top.size.1));
                if (image.size, image.format) != (size, top.format) {
                    return Err(Incomplete::Mismatch(level));
                }
            }
        }
        Ok((base, last))
    }

    fn levels_read(&self) -> Result<(usize, usize), Incomplete> {
        self.complete_levels(self.parameters.sampling().mipmap.is_some())
    }

    /// Its format, if it is complete.
    pub(super) fn format(&self) -> Result<Format, Incomplete> {
        if let Some(adopted) = &self.adopted {
            return Ok(adopted.format);
        }
        let (base, _) = self.levels_read()?;
        self.image(0, base).map(|top| top.format).ok_or(Incomplete::NoImage)
    }

    /// The texture as it is now, if it is complete.
    pub(super) fn snapshot(&mut self) -> Option<Snapshot> {
        let kept = self.snapshots.iter().find(|kept| kept.0 == self.parameters);
        if let Some(snapshot) = self.adopted.as_ref().or(kept.map(|kept| &kept.1)) {
            return Some(snapshot.clone());
        }
        let image = self.to_image()?;
        let (target, format) = (image.target(), image.format());
        let content = Rc::new(Content::Own(Cell::new(Some(image)), OnceCell::new()));
        let snapshot = Snapshot { target, format, content };
        self.snapshots.truncate(KEPT_SNAPSHOTS - 1);
        self.snapshots.insert(0, (self.parameters, snapshot.clone()));
        Some(snapshot)
    }

    fn to_image(&self) -> Option<Image> {
        let (base, last) = self.levels_read().ok()?;
        let texels = |level| {
            let faces = (0..self.target.faces()).filter_map(|face| self.image(face, level));
            faces.map(|face| &face.texels[..]).collect::<Vec<_>>().concat()
        };
        let &Level { format, size: (width, height), .. } = self.image(0, base)?;
        let top = match self.target {
            Target::D1 => Image::row(format, texels(base)),
            Target::D2 => Image::new(format, width, height, texels(base)),
            Target::Cube => Image::cube(format, width, texels(base)),
        };
        let mut sampling = self.parameters.sampling();
        sampling.mipmap = sampling.mipmap.filter(|_| last > base);
        let image = (base + 1..=last).try_fold(top.ok()?, |it, level| it.with_level(texels(level)));
        Some(image.ok()?.with_sampling(sampling))
    }
}

pub(super) struct Textures {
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
    pub(super) fn get(&self, target: Target, name: u32) -> &Object {
        self.named.get(&name).unwrap_or(&self.defaults[target as usize])
    }

    pub(super) fn get_mut(&mut self, target: Target, name: u32) -> &mut Object {
        self.named.get_mut(&name).unwrap_or(&mut self.defaults[target as usize])
    }

    /// Whether `name` is a texture of this target.
    pub(super) fn exists(&self, target: Target, name: u32) -> bool {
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

pub(super) fn target_named(target: u32) -> Checked<Target> {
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
        self.set("bind_texture", |Self { state, textures, .. }| {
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
        self.set("delete_textures", |Self { state, textures, .. }| {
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

    /// `glTexParameter`: the filters, the wrap modes, the base and maximum level, and
    /// `GENERATE_MIPMAP`. `CLAMP` acts as `CLAMP_TO_EDGE`.
    pub fn tex_parameter(&mut self, target: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("tex_parameter", |this| {
            this.bound(target_named(target)?).parameters.set(name, value)
        });
    }

    /// Gives a name to a texture of the device, for `bind_texture`. It is complete and keeps its
    /// own sampling, until `tex_image_2d` replaces it or `delete_textures` lets go of it.
    pub fn adopt_texture(&mut self, texture: impl Into<Rc<Texture>>) -> u32 {
        let texture = texture.into();
        self.adopt(texture.target(), texture.format(), Content::Texture(texture))
    }

    /// The same for a canvas. Draws read what it holds when they are flushed.
    pub fn adopt_canvas(&mut self, canvas: Rc<Canvas>) -> u32 {
        self.adopt(canvas.texture().target(), canvas.texture().format(), Content::Canvas(canvas))
    }

    fn adopt(&mut self, target: Target, format: Format, content: Content) -> u32 {
        let adopted = Some(Snapshot { target, format, content: Rc::new(content) });
        let name = self.textures.fresh_name();
        self.textures.named.insert(name, Object { adopted, ..Object::new(target) });
        name
    }

    /// The object that is bound to `target` on the active unit.
    pub(super) fn bound(&mut self, target: Target) -> &mut Object {
        self.textures.get_mut(target, self.state.unit().bound[target as usize])
    }
}
