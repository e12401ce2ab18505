//! Giving textures their images: sections 3.8.1, 3.8.2 and 3.8.8.

#![allow(clippy::too_many_arguments, reason = "these are GL's own signatures")]

use super::level::{Level, base_format};
use super::object::Object;
use super::target_named;
use crate::legacy::error::{Checked, bad_enum, bad_operation, bad_value, nth, require};
use crate::legacy::pixel::Layout;
use crate::legacy::raster::size;
use crate::legacy::{Legacy, gl};
use crate::pipeline::Target;

/// The longest side of a texture. A device resamples what is too large for its driver.
pub(in crate::legacy) const MAX_SIDE: u32 = 16384;

/// One face of one level of a bound texture.
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Place {
    pub(in crate::legacy) target: Target,
    pub(in crate::legacy) face: usize,
    pub(in crate::legacy) level: usize,
}

impl Place {
    pub(in crate::legacy) fn new(dimensions: u32, target: u32, level: i32) -> Checked<Self> {
        let face = nth(target, gl::TEXTURE_CUBE_MAP_POSITIVE_X, 6);
        let (target, face) = match (dimensions, target, face) {
            (1, gl::TEXTURE_1D, _) => (Target::D1, 0),
            (2, gl::TEXTURE_2D, _) => (Target::D2, 0),
            (2, _, Some(face)) => (Target::Cube, face),
            (1, ..) => return Err(bad_enum("the target is TEXTURE_1D")),
            _ => return Err(bad_enum("the target is TEXTURE_2D or a face of the cube map")),
        };
        let exists = (0..=MAX_SIDE.ilog2() as i32).contains(&level);
        require(exists, bad_value("a level is from 0 to 14"))?;
        Ok(Self { target, face, level: level as usize })
    }
}

impl Object {
    /// Makes the levels of a face that follow `from`, as far as `last`.
    fn derive_levels(&mut self, face: usize, from: usize, last: usize) {
        for level in from..last {
            let Some(half) = self.image(face, level).and_then(Level::halved) else { break };
            self.images_mut().insert((face, level + 1), half);
        }
    }

    /// What `GENERATE_MIPMAP` does once an image has changed.
    fn follow_change(&mut self, Place { face, level, .. }: Place) {
        if self.parameters.generate_mipmap && level == self.parameters.base_level as usize {
            self.derive_levels(face, level, self.parameters.max_level as usize);
        }
    }
}

/// Texture images. Sides need not be powers of two, and the border is 0. Too few bytes are an
/// `INVALID_OPERATION`.
impl Legacy {
    /// `glTexImage1D`.
    pub fn tex_image_1d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        border: i32,
        format: u32,
        kind: u32,
        pixels: Option<&[u8]>,
    ) {
        self.set_now("tex_image_1d", |this| {
            let (place, layout) = (Place::new(1, target, level)?, Layout::new(format, kind)?);
            this.define(place, internal_format, size(width, 1)?, border, layout, pixels)
        });
    }

    /// `glTexImage2D`. With no pixels, the image is black.
    ///
    /// GL's default `TEXTURE_MIN_FILTER` reads mipmaps, so a texture with one level is incomplete,
    /// and is not drawn, until the filter is set to `LINEAR` or `NEAREST`.
    pub fn tex_image_2d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        border: i32,
        format: u32,
        kind: u32,
        pixels: Option<&[u8]>,
    ) {
        self.set_now("tex_image_2d", |this| {
            let (place, layout) = (Place::new(2, target, level)?, Layout::new(format, kind)?);
            this.define(place, internal_format, size(width, height)?, border, layout, pixels)
        });
    }

    /// `glTexSubImage1D`.
    pub fn tex_sub_image_1d(
        &mut self,
        target: u32,
        level: i32,
        x: i32,
        width: i32,
        format: u32,
        kind: u32,
        pixels: &[u8],
    ) {
        self.set_now("tex_sub_image_1d", |this| {
            let (place, layout) = (Place::new(1, target, level)?, Layout::new(format, kind)?);
            this.patch(place, (x, 0), size(width, 1)?, layout, pixels)
        });
    }

    /// `glTexSubImage2D`. What was drawn before keeps the old texels. The next draw that reads the
    /// texture has all of it uploaded again, so make a texture's changes together.
    pub fn tex_sub_image_2d(
        &mut self,
        target: u32,
        level: i32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        format: u32,
        kind: u32,
        pixels: &[u8],
    ) {
        self.set_now("tex_sub_image_2d", |this| {
            let (place, layout) = (Place::new(2, target, level)?, Layout::new(format, kind)?);
            this.patch(place, (x, y), size(width, height)?, layout, pixels)
        });
    }

    /// `gluBuild2DMipmaps`: an image and all its smaller levels. The image keeps its size.
    pub fn build_2d_mipmaps(
        &mut self,
        target: u32,
        internal_format: u32,
        width: i32,
        height: i32,
        format: u32,
        kind: u32,
        pixels: &[u8],
    ) {
        self.set_now("build_2d_mipmaps", |this| {
            let (place, layout) = (Place::new(2, target, 0)?, Layout::new(format, kind)?);
            this.define(place, internal_format, size(width, height)?, 0, layout, Some(pixels))?;
            this.bound(place.target).derive_levels(place.face, 0, usize::MAX);
            Ok(())
        });
    }

    /// `glGenerateMipmap`: makes the bound texture's smaller levels from its base level.
    pub fn generate_mipmap(&mut self, target: u32) {
        self.set_now("generate_mipmap", |this| {
            let object = this.bound(target_named(target)?);
            let missing = bad_operation("the texture has no base image, or lacks a face");
            let (base, _) = object.complete_levels(false).map_err(|_| missing)?;
            for face in 0..object.target.faces() {
                object.derive_levels(face, base, object.parameters.max_level as usize);
            }
            Ok(())
        });
    }

    fn define(
        &mut self,
        place: Place,
        internal_format: u32,
        size: (u32, u32),
        border: i32,
        layout: Layout,
        bytes: Option<&[u8]>,
    ) -> Checked {
        let format = base_format(internal_format)?;
        require(border == 0, bad_value("the border is 0"))?;
        require(size.0.max(size.1) <= MAX_SIDE >> place.level, bad_value("it is too large"))?;
        let square = place.target != Target::Cube || size.0 == size.1;
        require(square, bad_value("a face of a cube map is square"))?;
        let pixels = bytes.map(|bytes| self.unpacked(bytes, layout, size)).transpose()?;
        let mut image = Level::blank(format, size);
        if let Some(pixels) = pixels {
            image.texels = pixels.texels(self.transfer(), format)?;
        }
        let object = self.bound(place.target);
        object.images_mut().insert((place.face, place.level), image);
        object.follow_change(place);
        Ok(())
    }

    fn patch(
        &mut self,
        place: Place,
        (x, y): (i32, i32),
        size: (u32, u32),
        layout: Layout,
        bytes: &[u8],
    ) -> Checked {
        let (pixels, transfer) = (self.unpacked(bytes, layout, size), self.transfer().clone());
        let object = self.bound(place.target);
        let image = object.image(place.face, place.level);
        let room = image.ok_or(bad_operation("that level has no image"))?.size;
        let fits = |at: i32, length: u32, room: u32| at >= 0 && at as u32 + length <= room;
        let inside = fits(x, size.0, room.0) && fits(y, size.1, room.1);
        require(inside, bad_value("the rectangle reaches outside the image"))?;
        let pixels = pixels?;
        if size.0 > 0
            && size.1 > 0
            && let Some(image) = object.images_mut().get_mut(&(place.face, place.level))
        {
            let components = image.format.components();
            for row in 0..size.1 as usize {
                let start = ((y as usize + row) * room.0 as usize + x as usize) * components;
                let texels = &mut image.texels[start..][..size.0 as usize * components];
                pixels.texel_row(&transfer, row, image.format, texels);
            }
            object.follow_change(place);
        }
        Ok(())
    }
}
