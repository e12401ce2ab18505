//! The calls that give the bound texture its texels. Rows must be tight.

use std::ptr;

use glow::{HasContext, PixelUnpackData};

use super::Texture;
use super::storage::{Names, Storage};
use crate::backend::Rect;
use crate::backend::gl::Named;
use crate::pipeline::Target;

/// One of a texture's images.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) face: usize,
    pub(crate) level: usize,
}

/// A box of texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Region {
    pub(crate) at: [u32; 3],
    pub(crate) size: [u32; 3],
}

impl Region {
    pub(crate) fn sized(size: [u32; 3]) -> Self {
        Self { at: [0; 3], size }
    }

    pub(crate) fn texels(&self) -> usize {
        self.size.iter().fold(1, |count, &side| count.saturating_mul(side as usize))
    }
}

impl Texture {
    /// The target and the level by which GL knows an image.
    pub(super) fn address(&self, slot: Slot) -> (u32, i32) {
        let target = match self.bound_as() {
            Target::Cube => glow::TEXTURE_CUBE_MAP_POSITIVE_X + slot.face as u32,
            target => target.gl(),
        };
        (target, slot.level as i32)
    }

    pub(super) fn define(
        &self,
        slot: Slot,
        storage: Storage,
        size: [u32; 3],
        texels: Option<&[u8]>,
    ) {
        let (gl, (target, level)) = (&self.object.gl, self.address(slot));
        let bytes = Region::sized(size).texels().saturating_mul(storage.bytes());
        let names @ Names { internal, layout, kind } = storage.names(&gl.caps);
        let texels = texels.map(|texels| storage.widened(names, &texels[..bytes]));
        let data = PixelUnpackData::Slice(texels.as_deref());
        let ([w, h, d], format) = (size.map(|side| side as i32), internal as i32);
        // SAFETY: there are as many bytes as the size asks for, and the rows are tight.
        unsafe {
            match (self.bound_as(), &gl.early_volumes) {
                (Target::D1, _) => {
                    gl.glow.tex_image_1d(target, level, format, w, 0, layout, kind, data)
                }
                (Target::D3, None) => {
                    gl.glow.tex_image_3d(target, level, format, w, h, d, 0, layout, kind, data);
                }
                (Target::D3, Some(calls)) => {
                    let data = texels.as_deref().map_or(ptr::null(), <[u8]>::as_ptr).cast();
                    calls.tex_image(target, level, internal, w, h, d, 0, layout, kind, data);
                }
                _ => gl.glow.tex_image_2d(target, level, format, w, h, 0, layout, kind, data),
            }
        }
    }

    /// Whether a part of one of its images can be changed. Through glow alone, a 1D one's cannot.
    pub(super) fn takes_regions(&self) -> bool {
        self.bound_as() != Target::D1 || self.object.gl.desktop_textures.is_some()
    }

    pub(super) fn write(&self, slot: Slot, storage: Storage, region: Region, texels: &[u8]) {
        let (gl, (target, level)) = (&self.object.gl, self.address(slot));
        let names @ Names { layout, kind, .. } = storage.names(&gl.caps);
        let texels =
            storage.widened(names, &texels[..region.texels().saturating_mul(storage.bytes())]);
        let (data, address) = (PixelUnpackData::Slice(Some(&texels)), texels.as_ptr().cast());
        let [[x, y, z], [w, h, d]] = [region.at, region.size].map(|it| it.map(|it| it as i32));
        // SAFETY: there are as many bytes as the region asks for, and the rows are tight.
        unsafe {
            match (self.bound_as(), &gl.early_volumes) {
                (Target::D1, _) => gl.desktop_textures.iter().for_each(|calls| {
                    calls.tex_sub_image_1d(target, level, x, w, layout, kind, address);
                }),
                (Target::D3, None) => {
                    gl.glow.tex_sub_image_3d(target, level, x, y, z, w, h, d, layout, kind, data);
                }
                (Target::D3, Some(calls)) => {
                    calls.tex_sub_image(target, level, x, y, z, w, h, d, layout, kind, address);
                }
                _ => gl.glow.tex_sub_image_2d(target, level, x, y, w, h, layout, kind, data),
            }
        }
    }

    pub(super) fn copy(&self, slot: Slot, at: [u32; 3], source: Rect) {
        let (gl, (target, level)) = (&self.object.gl, self.address(slot));
        let ([to_x, to_y, to_z], [x, y, w, h]) = (at.map(|it| it as i32), source.to_gl());
        // SAFETY: values alone.
        unsafe {
            match (self.bound_as(), &gl.early_volumes) {
                (Target::D1, _) => gl.desktop_textures.iter().for_each(|calls| {
                    calls.copy_tex_sub_image_1d(target, level, to_x, x, y, w);
                }),
                (Target::D3, None) => {
                    gl.glow.copy_tex_sub_image_3d(target, level, to_x, to_y, to_z, x, y, w, h);
                }
                (Target::D3, Some(calls)) => {
                    calls.copy_tex_sub_image(target, level, to_x, to_y, to_z, x, y, w, h);
                }
                _ => gl.glow.copy_tex_sub_image_2d(target, level, to_x, to_y, x, y, w, h),
            }
        }
    }
}
