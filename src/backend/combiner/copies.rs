//! The textures to which a plan copies the framebuffer.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glow::HasContext;

use crate::backend::frame::Session;
use crate::backend::{Error, Input, Plan, Rect, Texture};
use crate::pipeline::{Format, Sampling, Target};

/// A larger viewport is drawn in tiles, since a plan may keep several copies.
const LARGEST_SIDE: u32 = 2048;

#[derive(Default)]
pub(super) struct Copies {
    textures: HashMap<(Input, Format), Texture>,
    /// Of each of them.
    size: (u32, u32),
}

impl Copies {
    /// Makes the textures that `plan` needs in the present viewport.
    pub(super) fn prepare(&mut self, session: &mut Session, plan: &Plan) -> Result<(), Error> {
        let Session { gl, state, .. } = session;
        let spills = plan.passes().iter().filter_map(|pass| pass.spill);
        let backdrop = plan.reads_backdrop().then_some((Input::Backdrop, Format::Rgba));
        for key in spills.map(|(slot, format)| (Input::Spill(slot), format)).chain(backdrop) {
            let largest = gl.caps.max_texture_size().min(LARGEST_SIDE);
            let side = |side: i32| (side as u32).min(largest).next_power_of_two();
            let [_, _, width, height] = state.viewport();
            let size = (side(width).max(self.size.0), side(height).max(self.size.1));
            if size != self.size {
                *self = Self { size, ..Self::default() };
                state.notice_deletions(gl);
            }
            if let Entry::Vacant(entry) = self.textures.entry(key) {
                entry.insert(Texture::blank(gl, key.1, size, Sampling::NEAREST)?);
            }
        }
        Ok(())
    }

    pub(super) fn size(&self) -> (u32, u32) {
        self.size
    }

    pub(super) fn get(&self, input: Input, format: Format) -> Option<&Texture> {
        self.textures.get(&(input, format))
    }

    /// Cuts `area` into pieces that a copy can hold.
    pub(super) fn tiles(&self, area: Rect) -> impl Iterator<Item = Rect> + use<> {
        let cuts = |length: u32, most: u32| {
            (0..length).step_by(most as usize).map(move |at| (at as i32, most.min(length - at)))
        };
        let size = self.size;
        cuts(area.height, size.1).flat_map(move |(y, height)| {
            cuts(area.width, size.0).map(move |(x, width)| Rect {
                x: area.x + x,
                y: area.y + y,
                width,
                height,
            })
        })
    }

    /// Copies a tile of the framebuffer to the lower left of a texture.
    pub(super) fn take(&self, session: &mut Session, input: Input, format: Format, tile: Rect) {
        let (Session { gl, state, .. }, Some(texture)) = (session, self.get(input, format)) else {
            return;
        };
        let (framebuffers, [x, y, width, height]) = (state.framebuffers(), tile.to_gl());
        state.bind_framebuffers(gl, [framebuffers[0]; 2]);
        state.bind_texture(gl, 0, Target::D2, texture.object.id());
        state.select_unit(gl, 0);
        // SAFETY: values alone.
        unsafe { gl.glow.copy_tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, x, y, width, height) }
        state.bind_framebuffers(gl, framebuffers);
    }
}
