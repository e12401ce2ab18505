//! Textures on the driver.

mod edit;
mod resample;
mod storage;
mod transfer;
mod view;

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use glow::HasContext;

pub(crate) use edit::Edit;
pub(crate) use resample::{halved, resized};
pub(crate) use storage::Storage;
pub(crate) use transfer::{Region, Slot};
pub(crate) use view::View;

use super::gl::{Binding, Gl, Kind, Named, Object};
use super::glsl::Extras;
use super::host::{Transfer, with_tight_rows};
use super::state::TARGETS;
use super::{Api, Error, Feature};
use crate::pipeline::{Format, Image, Sampling, Target, Wrap};

/// A texture, made by [`Device::texture`](super::Device::texture). It is always complete, and frees
/// itself.
pub struct Texture {
    pub(super) object: Object,
    target: Target,
    /// These two are boxed, so that a `Texture` has no interior mutability of its own.
    view: Box<Cell<View>>,
    extras: Box<Cell<Extras>>,
}

impl Texture {
    pub(super) fn new(gl: &Rc<Gl>, image: &Image) -> Result<Self, Error> {
        let texture = Self::empty(gl, image.target())?;
        View::of(image).check(image.target(), &gl.caps)?;
        texture.while_bound(|| texture.fill(image, None));
        Ok(texture)
    }

    /// A 2D texture with undefined texels and no mipmaps, to draw or copy into.
    pub(super) fn blank(
        gl: &Rc<Gl>,
        format: Format,
        (width, height): (u32, u32),
        sampling: Sampling,
    ) -> Result<Self, Error> {
        let (texture, size) = (Self::empty(gl, Target::D2)?, [width, height, 1]);
        texture.while_bound(|| {
            texture.set_view(View { format, size, sampling, ..View::INITIAL });
            with_tight_rows(gl, Transfer::Upload, || {
                texture.define(Slot::default(), Storage::Color(format), size, None);
            });
        });
        Ok(texture)
    }

    pub(super) fn borrowed(
        gl: &Rc<Gl>,
        texture: glow::Texture,
        target: Target,
        format: Format,
    ) -> Self {
        let view = View { format, ..View::INITIAL }.into();
        let object = Object::adopt(gl, Kind::Borrowed, texture);
        Self { object, target, view: Box::new(view), extras: Box::default() }
    }

    /// One with no images yet.
    fn empty(gl: &Rc<Gl>, target: Target) -> Result<Self, Error> {
        match target {
            Target::Cube => gl.require("a cube map", Feature::CubeMap)?,
            Target::D3 => gl.require("a 3D texture", Feature::Texture3d)?,
            Target::D1 | Target::D2 => {}
        }
        // SAFETY: values alone.
        let name = unsafe { gl.glow.create_texture() }.map_err(Error::Driver)?;
        let object = Object::adopt(gl, Kind::Texture, name);
        Ok(Self { object, target, view: Box::new(View::INITIAL.into()), extras: Box::default() })
    }

    /// Puts the binding back after `work`, so this is right both inside a frame and outside one.
    fn while_bound(&self, work: impl FnOnce()) {
        let (gl, target) = (&self.object.gl, self.bound_as());
        let before = gl.bound(TARGETS[target as usize].1);
        gl.bind(Binding::Texture(target.gl()), self.object.id());
        work();
        gl.bind(Binding::Texture(target.gl()), before);
    }

    /// Gives the bound texture an image, at a size that the driver can hold. No level is read that
    /// comes after `last_level`.
    fn fill(&self, image: &Image, last_level: Option<usize>) {
        let gl = &self.object.gl;
        let most = longest_side(gl, self.target);
        let levels = resample::levels(image, gl.caps.has(Feature::AnyTextureSize), most);
        let mut view = View { size: levels[0].size, ..View::of(image) };
        view.is_depth &= gl.caps.has(Feature::DepthTexture);
        view.levels[1] = last_level.unwrap_or(view.levels[1]);
        let wraps = &view.sampling.wraps()[..self.target.dimensions()];
        let has_border = wraps.iter().any(|wrap| matches!(wrap, Wrap::Border | Wrap::HalfBorder));
        if wraps.contains(&Wrap::Clamp) && !has_border && !gl.caps.has(Feature::ClampToEdge) {
            view.sampling.border = edge_color(&levels[0], view.format);
        }
        self.set_view(view);
        with_tight_rows(gl, Transfer::Upload, || {
            for (level, resample::Level { size, texels }) in levels.iter().enumerate() {
                for (face, texels) in texels.chunks(texels.len() / self.target.faces()).enumerate()
                {
                    // A byte in each of the four places is the same fraction of 32 bits.
                    let depths = (view.is_depth)
                        .then(|| Vec::from_iter(texels.iter().flat_map(|&depth| [depth; 4])));
                    let texels = depths.as_deref().unwrap_or(texels);
                    self.define(Slot { face, level }, view.storage(), *size, Some(texels));
                }
            }
        });
    }

    /// Its shape.
    pub fn target(&self) -> Target {
        self.target
    }

    /// What its texels hold.
    pub fn format(&self) -> Format {
        self.view.get().format
    }

    pub(super) fn view(&self) -> View {
        self.view.get()
    }

    pub(super) fn extras(&self) -> Extras {
        self.extras.get()
    }

    /// The target that it is bound to: ES has no 1D textures, and holds them as one row of a 2D one.
    pub(super) fn bound_as(&self) -> Target {
        match (self.target, self.object.gl.caps.api()) {
            (Target::D1, Api::Es) => Target::D2,
            (target, _) => target,
        }
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Texture({}, {:?}, {:?})", self.object.id(), self.target, self.format())
    }
}

fn longest_side(gl: &Gl, target: Target) -> u32 {
    match target {
        Target::D1 | Target::D2 => gl.caps.max_texture_size(),
        Target::Cube => gl.limits().cube_side,
        Target::D3 => gl.limits().volume_side,
    }
}

/// The mean of the texels at the edges, which `CLAMP` then filters with in place of black.
fn edge_color(level: &resample::Level, format: Format) -> [u8; 4] {
    let (width, height) = (level.size[0] as usize, level.size[1] as usize);
    let on_edge = |x: usize, side: usize| side > 1 && (x == 0 || x == side - 1);
    let texels = level.texels.chunks_exact(format.components()).enumerate();
    let edge = texels.filter(|(i, _)| {
        *i == 0 || on_edge(i % width, width) || on_edge(i / width % height, height)
    });
    let (sum, count) = edge.fold((glam::Vec4::ZERO, 0.0), |(sum, count), (_, texel)| {
        let color = match *texel {
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            _ => [texel[0]; 4],
        };
        (sum + glam::Vec4::from(color.map(f32::from)), count + 1.0)
    });
    (sum / count).to_array().map(|mean| mean.round() as u8)
}
