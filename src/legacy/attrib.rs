//! The attribute stack: section 6.1.15.

use super::arrays::buffer::Buffer;
use super::arrays::client::Client;
use super::error::{Fault, require};
use super::pixel::Storage;
use super::state::{State, groups};
use super::texture::Textures;
use super::texture::attrib::SavedTextures;
use super::{Legacy, gl};

pub(super) const ATTRIB_DEPTH: usize = 16;

pub(super) struct Saved {
    mask: u32,
    state: State,
    textures: SavedTextures,
}

impl Saved {
    fn restore(&self, state: &mut State, textures: &mut Textures) {
        let (saved, has) = (&self.state, |groups: u32| self.mask & groups != 0);
        for (index, group) in groups().enumerate() {
            if has(group | gl::ENABLE_BIT) {
                state.switches[index] = saved.switches[index];
            }
        }
        macro_rules! groups {
            ($($bit:ident: $($field:ident),+;)*) => {
                $(if has(gl::$bit) { $(state.$field = saved.$field;)+ })*
            };
        }
        groups! {
            COLOR_BUFFER_BIT: color;
            CURRENT_BIT: current, index;
            EVAL_BIT: grids;
            HINT_BIT: hints;
            LINE_BIT: lines;
            LIST_BIT: list_base;
            MULTISAMPLE_BIT: coverage;
            POINT_BIT: points;
            STENCIL_BUFFER_BIT: stencil;
            DEPTH_BUFFER_BIT: depth;
            FOG_BIT: fog;
            LIGHTING_BIT: lighting;
            POLYGON_BIT: polygon;
            SCISSOR_BIT: scissor;
            POLYGON_STIPPLE_BIT: stipple;
            TRANSFORM_BIT: matrix_mode, clip_planes;
            VIEWPORT_BIT: viewport;
        }
        self.textures.restore(saved, self.mask, state, textures);
        state.pixel.restore(&saved.pixel, self.mask);
        state.track_color();
    }
}

/// What `push_client_attrib` saved of the arrays and of pixel storage.
pub(super) type SavedClient = (Option<Client>, Option<(Storage, [Option<Buffer>; 2])>);

/// The attribute stacks.
impl Legacy {
    /// `glPushAttrib`.
    pub fn push_attrib(&mut self, mask: u32) {
        self.listed("push_attrib", move |Self { state, textures, saved, .. }| {
            let full = Fault(gl::STACK_OVERFLOW, "the attribute stack is 16 deep");
            require(saved.len() < ATTRIB_DEPTH, full)?;
            let textures = SavedTextures::new(state, textures, mask);
            saved.push(Saved { mask, state: state.clone(), textures });
            Ok(())
        });
    }

    /// `glPopAttrib`. Lights and planes come back as they were in eye space.
    pub fn pop_attrib(&mut self) {
        self.set("pop_attrib", move |Self { state, textures, saved, .. }| {
            let saved = saved.pop().ok_or(Fault(gl::STACK_UNDERFLOW, "nothing was pushed"))?;
            saved.restore(state, textures);
            Ok(())
        });
    }

    /// `glPushClientAttrib`.
    pub fn push_client_attrib(&mut self, mask: u32) {
        self.outside("push_client_attrib", |this| {
            let full = Fault(gl::STACK_OVERFLOW, "the client attribute stack is 16 deep");
            require(this.saved_client.len() < ATTRIB_DEPTH, full)?;
            let arrays = (mask & gl::CLIENT_VERTEX_ARRAY_BIT != 0).then(|| this.client.clone());
            let storage = (mask & gl::CLIENT_PIXEL_STORE_BIT != 0)
                .then(|| (*this.pixels.storage(), this.pixel_buffers.clone()));
            this.saved_client.push((arrays, storage));
            Ok(())
        });
    }

    /// `glPopClientAttrib`.
    pub fn pop_client_attrib(&mut self) {
        self.outside("pop_client_attrib", |this| {
            let (arrays, storage) =
                this.saved_client.pop().ok_or(Fault(gl::STACK_UNDERFLOW, "nothing was pushed"))?;
            arrays.into_iter().for_each(|arrays| this.client = arrays);
            storage
                .into_iter()
                .for_each(|storage| (*this.pixels.storage(), this.pixel_buffers) = storage);
            Ok(())
        });
    }
}
