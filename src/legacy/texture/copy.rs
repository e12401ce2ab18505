//! Copying from the framebuffer to a texture: section 3.8.2.

#![allow(clippy::too_many_arguments, reason = "these are GL's own signatures")]

use std::rc::Rc;

use super::format::Internal;
use super::level::{Kept, Level};
use super::object::Outline;
use super::place::{Overlap, Place, sides};
use super::store::{Change, Store, Texels};
use crate::backend::texture::{Edit, Region, Slot, Storage, View, halved};
use crate::backend::{Error, Frame, Rect};
use crate::legacy::Legacy;
use crate::legacy::error::{Checked, bad_enum, bad_value, require};
use crate::legacy::pixel::{Content, Source, overlap};

/// A copy that waits for the flush.
struct Job {
    store: Rc<Store>,
    version: u64,
    source: Source,
    rect: Rect,
    slot: Slot,
    internal: Internal,
    region: Region,
    /// Of the image, and of the levels that `GENERATE_MIPMAP` makes from it.
    view: View,
}

impl Job {
    fn run(&self, frame: &mut Frame) -> Result<(), Error> {
        self.store.catch_up(frame, self.version)?;
        let (texels, storage) = (&mut *self.store.texels.borrow_mut(), self.internal.storage);
        let level = texels.levels.get(&self.slot).filter(|it| it.contains(storage, self.region));
        // Another context may have replaced the image meanwhile.
        if level.is_none_or(|level| level.size != self.view.size) {
            return Ok(());
        }
        if self.source.is_plain()
            && !texels.is_fitted
            && self.internal.content() != Content::DepthStencil
        {
            let texture = self.store.texture(frame)?;
            let edit = frame.edit(texture)?;
            let generates = self.view.levels[1] > self.slot.level;
            if edit.holds(&self.view)
                && edit.can_copy(self.slot, storage)
                && (!generates || edit.can_generate(storage))
            {
                return frame.reading(self.source.buffer, self.rect, |frame| {
                    frame.edit(texture).map(|edit| self.on_card(&edit, texels))
                });
            }
        }
        self.through_memory(frame, texels)
    }

    fn on_card(&self, edit: &Edit, texels: &mut Texels) {
        let (storage, mut size) = (self.internal.storage, self.view.size);
        if self.region.size != size {
            texels.upload(edit, self.slot);
        }
        if let Some(level) = texels.levels.get_mut(&self.slot)
            && std::mem::replace(&mut level.kept, Kept::OnDriver) == Kept::Here
        {
            edit.define(self.slot, storage, size, None);
        }
        edit.copy(self.slot, self.region.at, self.rect);
        for level in self.view.levels_read().skip(1) {
            size = halved(size);
            let blank = vec![0; Region::sized(size).texels() * storage.bytes()];
            let smaller = Level { kept: Kept::OnDriver, ..Level::new(storage, size, blank) };
            texels.apply(Change::Define(Slot { level, ..self.slot }, smaller));
        }
        if size != self.view.size {
            edit.set_view(self.view);
            edit.generate();
        }
    }

    fn through_memory(&self, frame: &mut Frame, texels: &mut Texels) -> Result<(), Error> {
        let (source, storage) = (&self.source, self.internal.storage);
        let read = match storage {
            Storage::Color(format) => source.texels(frame, self.rect, format)?,
            Storage::Depth => {
                let has_stencil = self.internal.content() == Content::DepthStencil;
                let stencils =
                    has_stencil.then(|| source.stencils(frame, self.rect)).transpose()?;
                let stencils = Vec::from_iter(stencils.iter().flatten().map(|&index| index as u8));
                self.internal.depth_texels(&source.depths(frame, self.rect)?, &stencils)
            }
        };
        self.store.fetch(frame, texels, self.slot)?;
        texels.apply(Change::Write(self.slot, storage, self.region, read));
        texels.apply(Change::Derive(self.slot, self.view.levels[1]));
        Ok(())
    }
}

/// Copies from the framebuffer. They are made at the flush, on the card if it can. A texel whose
/// pixel lies outside the window stays as it was.
impl Legacy {
    /// `glCopyTexImage1D`.
    pub fn copy_tex_image_1d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        x: i32,
        y: i32,
        width: i32,
        border: i32,
    ) {
        self.set("copy_tex_image_1d", move |this| {
            let place = Place::new(Some(1), target, level)?;
            this.copy_image(place, internal_format, (x, y), [width, 1, 1], border)
        });
    }

    /// `glCopyTexImage2D`.
    pub fn copy_tex_image_2d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        border: i32,
    ) {
        self.set("copy_tex_image_2d", move |this| {
            let place = Place::new(Some(2), target, level)?;
            this.copy_image(place, internal_format, (x, y), [width, height, 1], border)
        });
    }

    /// `glCopyTexSubImage1D`.
    pub fn copy_tex_sub_image_1d(
        &mut self,
        target: u32,
        level: i32,
        to_x: i32,
        x: i32,
        y: i32,
        width: i32,
    ) {
        self.set("copy_tex_sub_image_1d", move |this| {
            this.copy_part(Place::new(Some(1), target, level)?, [to_x, 0, 0], (x, y), [width, 1, 1])
        });
    }

    /// `glCopyTexSubImage2D`.
    pub fn copy_tex_sub_image_2d(
        &mut self,
        target: u32,
        level: i32,
        to_x: i32,
        to_y: i32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
    ) {
        self.set("copy_tex_sub_image_2d", move |this| {
            let place = Place::new(Some(2), target, level)?;
            this.copy_part(place, [to_x, to_y, 0], (x, y), [width, height, 1])
        });
    }

    /// `glCopyTexSubImage3D`.
    pub fn copy_tex_sub_image_3d(
        &mut self,
        target: u32,
        level: i32,
        to_x: i32,
        to_y: i32,
        to_z: i32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
    ) {
        self.set("copy_tex_sub_image_3d", move |this| {
            let place = Place::new(Some(3), target, level)?;
            this.copy_part(place, [to_x, to_y, to_z], (x, y), [width, height, 1])
        });
    }

    fn copy_image(
        &mut self,
        place: Place,
        internal: u32,
        corner: (i32, i32),
        size: [i32; 3],
        border: i32,
    ) -> Checked {
        let outline = Outline::new(place.real()?.target, internal, sides(size)?, border)?;
        require(internal > 4, bad_enum("a copy takes no number of components as its format"))?;
        require(self.textures.has_room(place, outline.size), bad_value("it is too large"))?;
        self.require_buffers(outline.internal.content())?;
        if self.outline_at(place) != Ok(outline) {
            self.replace_image(place, outline, outline.blank()?);
        }
        self.copy_part(place, outline.border.map(|border| -(border as i32)), corner, size)
    }

    fn copy_part(
        &mut self,
        place: Place,
        offset: [i32; 3],
        (x, y): (i32, i32),
        size: [i32; 3],
    ) -> Checked {
        let (size, outline) = (sides(size)?, self.outline_at(place)?);
        let inside = outline.overlap(offset, size)?;
        self.require_buffers(outline.internal.content())?;
        let Some(Overlap { in_image, in_pixels: Region { at, size } }) = inside else {
            return Ok(());
        };
        let (x, y) = (x.saturating_add_unsigned(at[0]), y.saturating_add_unsigned(at[1]));
        let Some(rect) = overlap(Rect { x, y, width: size[0], height: size[1] }, self.window())
        else {
            self.follow_change(place);
            return Ok(());
        };
        let [left, bottom, layer] = in_image.at;
        let at = [left + rect.x.abs_diff(x), bottom + rect.y.abs_diff(y), layer];

        let (mut object, slot) = (self.bound(place.target), place.slot);
        let last = object.follow_change(slot).unwrap_or(slot.level);
        let mut view = object.parameters().view(outline, [slot.level, last]);
        view.sampling.mipmap = (last > slot.level).then_some(view.sampling.minify);
        let job = Job {
            store: Rc::clone(&object.store),
            version: object.store.version(),
            source: self.source(),
            rect,
            slot,
            internal: outline.internal,
            region: Region { at, size: [rect.width, rect.height, 1] },
            view,
        };
        drop(object);
        self.queue.defer(move |frame| job.run(frame));
        Ok(())
    }
}
