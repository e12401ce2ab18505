//! `glGetTexImage`: section 6.1.4.

use std::rc::Rc;

use glam::Vec4;

use super::format::depth_and_stencil;
use super::level::Level;
use super::object::Outline;
use super::place::Place;
use crate::backend::texture::Storage;
use crate::backend::{Error, Frame};
use crate::legacy::error::{bad_enum, bad_operation, require};
use crate::legacy::pixel::{Content, Layout, Packer};
use crate::legacy::{Legacy, gl};
use crate::pipeline::{Format, Target};

/// Table 6.1.
fn color(format: Format, texel: &[u8]) -> Vec4 {
    let rgba = match (format, texel) {
        (Format::Alpha, &[alpha]) => [0, 0, 0, alpha],
        (_, &[grey, alpha]) => [grey, 0, 0, alpha],
        (_, &[red, green, blue]) => [red, green, blue, u8::MAX],
        (_, &[red, green, blue, alpha]) => [red, green, blue, alpha],
        _ => [texel[0], 0, 0, u8::MAX],
    };
    Vec4::from(rgba.map(f32::from)) / 255.0
}

/// Packs an image, with the nearest texels standing for its border.
fn pack(level: &Level, outline: Outline, content: Content, is_grey: bool, packer: &mut Packer) {
    let ([width, height, depth], size) = (outline.full_size(), level.size.map(|it| it as usize));
    let inside = |axis: usize, at: u32| {
        (at.saturating_sub(outline.border[axis]) as usize).min(size[axis] - 1)
    };
    let bytes = level.storage.bytes();
    for (row, (z, y)) in (0..depth).flat_map(|z| (0..height).map(move |y| (z, y))).enumerate() {
        let first = (inside(2, z) * size[1] + inside(1, y)) * size[0];
        let texels = (0..width).map(|x| &level.texels[(first + inside(0, x)) * bytes..][..bytes]);
        if let Storage::Color(format) = level.storage {
            // A luminance is red alone here, where a packer would sum all three.
            let kept = if is_grey { Vec4::X + Vec4::W } else { Vec4::ONE };
            packer.put_colors(row, 0, &Vec::from_iter(texels.map(|it| color(format, it) * kept)));
            continue;
        }
        let texels = texels.filter_map(|texel| texel.try_into().ok());
        let (depths, stencils): (Vec<f32>, Vec<u8>) = texels.map(depth_and_stencil).unzip();
        packer.put_depths(row, 0, &depths);
        if content == Content::DepthStencil {
            packer.put_indices(row, 0, stencils.into_iter().map(i64::from));
        }
    }
}

/// Reading textures.
impl Legacy {
    /// `glGetTexImage`, after a flush into `frame`. A level with no image gives nothing, and too few
    /// bytes are an `INVALID_OPERATION`.
    ///
    /// # Errors
    /// Those of the flush.
    pub fn get_tex_image(
        &mut self,
        frame: &mut Frame,
        target: u32,
        level: i32,
        format: u32,
        kind: u32,
        pixels: &mut [u8],
    ) -> Result<(), Error> {
        let checked = self.outside("get_tex_image", |this| {
            let (place, layout) =
                (Place::new(None, target, level)?.real()?, Layout::new(format, kind)?);
            let is_index = matches!(layout.content, Content::Index | Content::Stencil);
            require(!is_index, bad_enum("a texture has no indices"))?;
            let Ok(outline) = this.outline_at(place) else { return Ok(None) };
            outline.internal.admit(layout.content)?;
            let has_all = [layout.content, outline.internal.content()]
                != [Content::DepthStencil, Content::Depth];
            require(has_all, bad_operation("the texture has no stencil indices"))?;
            let size = outline.full_size();
            let packer = match place.target {
                Target::D3 => this.packed_3d(pixels, layout, size)?,
                _ => this.packed(pixels, layout, (size[0], size[1]))?,
            };
            Ok(Some((place, outline, layout.content, packer)))
        });
        let Some((place, outline, content, mut packer)) = checked.flatten() else { return Ok(()) };
        let flushed = self.flush_into(frame);
        let store = Rc::clone(&self.bound(place.target).store);
        store.catch_up(frame, store.version())?;
        let texels = &mut *store.texels.borrow_mut();
        store.fetch(frame, texels, place.slot)?;
        if let Some(level) = texels.levels.get(&place.slot).filter(|it| !it.texels.is_empty()) {
            let is_grey = matches!(format, gl::LUMINANCE | gl::LUMINANCE_ALPHA);
            pack(level, outline, content, is_grey, &mut packer);
        }
        flushed
    }
}
