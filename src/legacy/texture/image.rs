//! Giving textures their images: sections 3.8.1, 3.8.2 and 3.8.8.

#![allow(clippy::too_many_arguments, reason = "these are GL's own signatures")]

use super::define::Upload;
use super::place::Place;
use super::target_named;
use crate::backend::texture::Slot;
use crate::legacy::Legacy;
use crate::legacy::error::bad_operation;

/// Texture images. Sides need not be powers of two. Too few bytes are an `INVALID_OPERATION`.
///
/// The texels of a border are taken and dropped, and such a texture clamps to its edge.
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
        let (call, size, bytes) = ("tex_image_1d", [width, 1, 1], pixels);
        let upload = Upload { call, dimensions: 1, target, level, size, format, kind, bytes };
        self.upload(upload, move |this, given| this.define(given, internal_format, border));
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
        let (call, size, bytes) = ("tex_image_2d", [width, height, 1], pixels);
        let upload = Upload { call, dimensions: 2, target, level, size, format, kind, bytes };
        self.upload(upload, move |this, given| this.define(given, internal_format, border));
    }

    /// `glTexImage3D`.
    pub fn tex_image_3d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        depth: i32,
        border: i32,
        format: u32,
        kind: u32,
        pixels: Option<&[u8]>,
    ) {
        let (call, size, bytes) = ("tex_image_3d", [width, height, depth], pixels);
        let upload = Upload { call, dimensions: 3, target, level, size, format, kind, bytes };
        self.upload(upload, move |this, given| this.define(given, internal_format, border));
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
        let (call, size, bytes) = ("tex_sub_image_1d", [width, 1, 1], Some(pixels));
        let upload = Upload { call, dimensions: 1, target, level, size, format, kind, bytes };
        self.upload(upload, move |this, given| this.patch(given, [x, 0, 0]));
    }

    /// `glTexSubImage2D`. What was drawn before keeps the old texels, and only the new ones are uploaded.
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
        let (call, size, bytes) = ("tex_sub_image_2d", [width, height, 1], Some(pixels));
        let upload = Upload { call, dimensions: 2, target, level, size, format, kind, bytes };
        self.upload(upload, move |this, given| this.patch(given, [x, y, 0]));
    }

    /// `glTexSubImage3D`.
    pub fn tex_sub_image_3d(
        &mut self,
        target: u32,
        level: i32,
        x: i32,
        y: i32,
        z: i32,
        width: i32,
        height: i32,
        depth: i32,
        format: u32,
        kind: u32,
        pixels: &[u8],
    ) {
        let (call, size, bytes) = ("tex_sub_image_3d", [width, height, depth], Some(pixels));
        let upload = Upload { call, dimensions: 3, target, level, size, format, kind, bytes };
        self.upload(upload, move |this, given| this.patch(given, [x, y, z]));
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
        let (call, size, bytes) = ("build_2d_mipmaps", [width, height, 1], Some(pixels));
        let upload = Upload { call, dimensions: 2, target, level: 0, size, format, kind, bytes };
        self.upload(upload, move |this, given| {
            let place = given.place.real()?;
            this.define(given, internal_format, 0).map(|()| this.derive_levels(place, usize::MAX))
        });
    }

    /// `glGenerateMipmap`: makes the bound texture's smaller levels from its base level.
    pub fn generate_mipmap(&mut self, target: u32) {
        self.set("generate_mipmap", move |this| {
            let target = target_named(target)?;
            let missing = bad_operation("the texture has no base image, or lacks a face");
            let (_, level) = this.bound(target).complete_levels(false).map_err(|_| missing)?;
            let most = this.bound(target).parameters().max_level as usize;
            for face in 0..target.faces() {
                this.derive_levels(
                    Place { target, slot: Slot { face, level }, is_proxy: false },
                    most,
                );
            }
            Ok(())
        });
    }
}
