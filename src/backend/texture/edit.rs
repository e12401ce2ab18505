//! Changing a texture in place, between the draws of a frame.
//!
//! Whoever does so answers for the texture being complete when it is next drawn with.

use glow::{HasContext, PixelPackData};

use super::{Region, Slot, Storage, Texture, View, longest_side};
use crate::backend::gl::{Kind, Named, Object};
use crate::backend::host::{Transfer, with_tight_rows};
use crate::backend::{Api, Error, Feature, Frame, Rect};
use crate::pipeline::{Format, Image, Target, Wrap};

/// A texture that is bound, and so can be changed.
pub(crate) struct Edit<'a, 'f> {
    frame: &'a mut Frame<'f>,
    texture: &'a Texture,
}

impl<'f> Frame<'f> {
    /// A texture with no images.
    pub(crate) fn empty_texture(&mut self, target: Target) -> Result<Texture, Error> {
        self.enter();
        Texture::empty(&self.device().gl, target)
    }

    /// The longest side of a texture of this target.
    pub(crate) fn longest_texture_side(&mut self, target: Target) -> u32 {
        longest_side(self.enter().0, target)
    }

    pub(crate) fn edit<'a>(&'a mut self, texture: &'a Texture) -> Result<Edit<'a, 'f>, Error> {
        if !texture.object.belongs_to(&self.device().gl) {
            return Err(Error::Foreign("texture"));
        }
        let (gl, state) = self.enter();
        state.bind_texture(gl, 0, texture.bound_as(), texture.object.id());
        state.select_unit(gl, 0);
        Ok(Edit { frame: self, texture })
    }
}

impl Edit<'_, '_> {
    /// Whether the driver can read the images of `view` at their own sizes and levels.
    pub(crate) fn holds(&self, view: &View) -> bool {
        let (gl, target) = (&self.texture.object.gl, self.texture.target);
        let (caps, wraps) = (&gl.caps, &view.sampling.wraps()[..target.dimensions()]);
        let repeats = wraps.iter().any(|wrap| matches!(wrap, Wrap::Repeat | Wrap::Mirror));
        let is_simple = view.sampling.mipmap.is_none() && !repeats;
        let any_size = caps.has(Feature::AnyTextureSize) || caps.api() == Api::Es && is_simple;
        let has_depths = caps.has(Feature::DepthTexture)
            && (target != Target::Cube || caps.since((3, 0), Some((3, 0))));
        let most = longest_side(gl, target) >> view.levels[0];
        view.size.iter().all(|&side| side <= most && (any_size || side.is_power_of_two()))
            && (caps.has(Feature::TextureLod) || view.levels[0] == 0 && !view.stops_short())
            && (caps.has(Feature::ClampToEdge) || !wraps.contains(&Wrap::Clamp))
            && (has_depths || !view.is_depth)
    }

    /// Replaces all its images with the nearest to `image` that the driver can hold.
    pub(crate) fn fill(&self, image: &Image) {
        let last = image.levels().len() - 1;
        self.texture.fill(image, (image.level_size(last) != [1; 3]).then_some(last));
    }

    pub(crate) fn set_view(&self, view: View) {
        self.texture.set_view(view);
    }

    /// Replaces one image.
    pub(crate) fn define(
        &self,
        slot: Slot,
        storage: Storage,
        size: [u32; 3],
        texels: Option<&[u8]>,
    ) {
        let work = || self.texture.define(slot, storage, size, texels);
        with_tight_rows(&self.texture.object.gl, Transfer::Upload, work);
    }

    /// Whether a part of an image can be replaced.
    pub(crate) fn takes_regions(&self) -> bool {
        self.texture.takes_regions()
    }

    /// Replaces a part of one image.
    pub(crate) fn write(&self, slot: Slot, storage: Storage, region: Region, texels: &[u8]) {
        let work = || self.texture.write(slot, storage, region, texels);
        with_tight_rows(&self.texture.object.gl, Transfer::Upload, work);
    }

    /// Whether the driver can copy the framebuffer to this image, and give the image back later.
    pub(crate) fn can_copy(&self, slot: Slot, storage: Storage) -> bool {
        let gl = &self.texture.object.gl;
        let has_samples = || gl.caps.since((1, 3), Some((2, 0))) && gl.value(glow::SAMPLES) > 0;
        let fits = match (gl.caps.api(), storage) {
            (Api::Es, _) if slot.level > 0 || self.texture.target == Target::D3 => false,
            (Api::Es, Storage::Color(Format::Rgb)) => true,
            (Api::Es, Storage::Color(Format::Rgba)) => gl.value(glow::ALPHA_BITS) > 0,
            (Api::Es, _) => false,
            _ => true,
        };
        // Samples are resolved by desktop GL, or else by the frame, which does so only for colours.
        let resolves = gl.caps.api() != Api::Es && storage != Storage::Depth;
        fits && (resolves || !has_samples()) && self.texture.takes_regions()
    }

    /// Copies from the framebuffer, where [`Edit::can_copy`] allows it.
    pub(crate) fn copy(&self, slot: Slot, at: [u32; 3], source: Rect) {
        self.texture.copy(slot, at, source);
    }

    /// Whether the driver can make mip levels, and give them back later.
    pub(crate) fn can_generate(&self, storage: Storage) -> bool {
        let caps = &self.texture.object.gl.caps;
        caps.since((3, 0), None) && storage != Storage::Depth && self.texture.target != Target::Cube
    }

    /// Makes the levels of the view from its first, where [`Edit::can_generate`] allows it.
    pub(crate) fn generate(&self) {
        // SAFETY: values alone.
        unsafe { self.texture.object.gl.glow.generate_mipmap(self.texture.bound_as().gl()) }
    }

    /// The texels of an image that was copied to.
    ///
    /// `size` must be that with which the image was last defined.
    pub(crate) fn read(
        &mut self,
        slot: Slot,
        storage: Storage,
        size: [u32; 3],
    ) -> Result<Vec<u8>, Error> {
        let (gl, (target, level)) = (&self.texture.object.gl, self.texture.address(slot));
        if gl.caps.api() == Api::Es {
            return Ok(storage.narrowed(self.read_attached(target, size)?));
        }
        let (layout, kind) = match storage {
            Storage::Color(_) => (glow::RGBA, glow::UNSIGNED_BYTE),
            Storage::Depth => (glow::DEPTH_COMPONENT, glow::UNSIGNED_INT),
        };
        let names = [glow::TEXTURE_WIDTH, glow::TEXTURE_HEIGHT, glow::TEXTURE_DEPTH];
        // SAFETY: values alone.
        let side =
            |name| unsafe { gl.glow.get_tex_level_parameter_i32(target, level, name) } as u32;
        if names
            .iter()
            .zip(size)
            .take(self.texture.target.dimensions())
            .any(|(&name, it)| side(name) != it)
        {
            return Err(Error::Driver("a texture has lost an image".into()));
        }
        let mut texels = vec![0; Region::sized(size).texels() * 4];
        with_tight_rows(gl, Transfer::Download, || {
            let data = PixelPackData::Slice(Some(&mut texels));
            // SAFETY: there are four bytes for each texel that the driver has, and the rows are tight.
            unsafe { gl.glow.get_tex_image(target, level, layout, kind, data) }
        });
        Ok(storage.narrowed(texels))
    }

    /// ES reads a texture only as a framebuffer.
    fn read_attached(&mut self, target: u32, size: [u32; 3]) -> Result<Vec<u8>, Error> {
        let gl = &self.texture.object.gl;
        let before = self.frame.enter().1.framebuffers();
        gl.check_rebinding(before[0])?;
        // SAFETY: values alone.
        let name = unsafe { gl.glow.create_framebuffer() }.map_err(Error::Driver)?;
        let framebuffer = Object::adopt(gl, Kind::Framebuffer, name);
        self.frame.enter().1.bind_framebuffers(gl, [framebuffer.id(); 2]);
        let (point, texture) = (glow::COLOR_ATTACHMENT0, Some(self.texture.object.handle()));
        // SAFETY: values alone.
        unsafe { gl.glow.framebuffer_texture_2d(glow::FRAMEBUFFER, point, target, texture, 0) }
        let pixels = self.frame.read(Rect::sized(size[0], size[1]));
        self.frame.enter().1.bind_framebuffers(gl, before);
        pixels
    }
}
