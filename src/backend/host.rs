//! The host program's GL state: noted before a frame, and given back after it.

use std::ffi::c_void;

use glow::HasContext;

use super::gl::{Binding, Fixed, Gl, Name, fixed};
use super::mesh::SLOTS;
use super::state::State;
use super::{Api, Feature};
use crate::pipeline::MAX_UNITS;

pub(super) struct Host {
    state: State,
    /// The model-view and projection matrices, then each unit's. They are read and not pushed,
    /// because the last two stacks may be only two deep.
    matrices: [[f32; 16]; 2 + MAX_UNITS],
    /// Only on ES 2.0, which has neither vertex array objects nor an attribute stack.
    arrays: [Option<Array>; SLOTS],
    /// Whether the host's flat shading takes a primitive's first vertex.
    first_provokes: bool,
    /// `COLOR_SUM` and `FOG_COORD_SRC`, from GL 1.4, which Mesa's attribute stack does not give back.
    unstacked: Option<[u32; 2]>,
}

/// One generic vertex array.
struct Array {
    /// Enabled, size, type, normalised, stride and buffer.
    values: [i32; 6],
    pointer: *const c_void,
}

impl Host {
    /// Notes the state, and returns with it a mirror of the state as it now is.
    pub(super) fn save(gl: &Gl) -> (Self, State) {
        let mut now = State::read(gl);
        let mut host = Self {
            state: now.clone(),
            matrices: [[0.0; 16]; 2 + MAX_UNITS],
            arrays: std::array::from_fn(|index| Array::read(gl, index as u32)),
            unstacked: (gl.fixed.is_some() && gl.caps.since((1, 4), None))
                .then(|| [fixed::COLOR_SUM, fixed::FOG_COORD_SRC].map(|name| gl.value(name))),
            first_provokes: gl.provoking.is_some()
                && gl.value(glow::PROVOKING_VERTEX) == glow::FIRST_VERTEX_CONVENTION,
        };
        if let Some(calls) = &gl.fixed {
            calls.push_attrib(fixed::ALL_ATTRIB_BITS);
            calls.push_client_attrib(fixed::CLIENT_VERTEX_ARRAY_BIT);
            host.matrices[0] = gl.floats(fixed::MODELVIEW_MATRIX);
            host.matrices[1] = gl.floats(fixed::PROJECTION_MATRIX);
            for unit in 0..gl.caps.units() {
                now.select_unit(gl, unit);
                host.matrices[2 + unit] = gl.floats(fixed::TEXTURE_MATRIX);
            }
            transfer_unchanged(calls);
        }
        if let Some(calls) = &gl.early_buffers {
            // GL would take our arrays' addresses as offsets. Popping the arrays binds these again.
            calls.bind_buffer(glow::ARRAY_BUFFER, 0);
            calls.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, 0);
        }
        host.provoke(gl, glow::LAST_VERTEX_CONVENTION);
        now.clear_extras(gl);
        (host, now)
    }

    fn provoke(&self, gl: &Gl, convention: u32) {
        if let Some(calls) = gl.provoking.as_ref().filter(|_| self.first_provokes) {
            calls.provoking_vertex(convention);
        }
    }

    pub(super) fn restore(&self, gl: &Gl, now: &mut State) {
        for (index, array) in self.arrays.iter().enumerate() {
            if let Some(array) = array {
                array.restore(gl, now, index as u32);
            }
        }
        if let Some(calls) = &gl.fixed {
            calls.matrix_mode(fixed::MODELVIEW);
            calls.load_matrix(&self.matrices[0]);
            calls.matrix_mode(fixed::PROJECTION);
            calls.load_matrix(&self.matrices[1]);
            calls.matrix_mode(glow::TEXTURE);
            for unit in 0..gl.caps.units() {
                now.select_unit(gl, unit);
                calls.load_matrix(&self.matrices[2 + unit]);
            }
        }
        now.restore(gl, &self.state);
        self.provoke(gl, glow::FIRST_VERTEX_CONVENTION);
        if let Some(calls) = &gl.fixed {
            calls.pop_client_attrib();
            calls.pop_attrib();
            if let Some([color_sum, fog_source]) = self.unstacked {
                gl.switch(fixed::COLOR_SUM, color_sum != 0);
                calls.fog_mode(fixed::FOG_COORD_SRC, fog_source);
            }
        }
        gl.release_names();
    }
}

impl Array {
    fn read(gl: &Gl, index: u32) -> Option<Self> {
        let calls = gl.attributes.as_ref()?;
        let exposed = gl.caps.api() == Api::Es && !gl.caps.has(Feature::VertexArrays);
        (exposed && index < gl.value(glow::MAX_VERTEX_ATTRIBS)).then(|| {
            let names = [
                glow::VERTEX_ATTRIB_ARRAY_ENABLED,
                glow::VERTEX_ATTRIB_ARRAY_SIZE,
                glow::VERTEX_ATTRIB_ARRAY_TYPE,
                glow::VERTEX_ATTRIB_ARRAY_NORMALIZED,
                glow::VERTEX_ATTRIB_ARRAY_STRIDE,
                glow::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING,
            ];
            let values = names.map(|name| {
                let mut value = [0; 4];
                calls.get_vertex_attrib(index, name, &mut value);
                value[0]
            });
            let mut pointer = std::ptr::null();
            calls.get_vertex_attrib_pointer(index, glow::VERTEX_ATTRIB_ARRAY_POINTER, &mut pointer);
            Self { values, pointer }
        })
    }

    fn restore(&self, gl: &Gl, now: &mut State, index: u32) {
        let Some(calls) = &gl.attributes else { return };
        let [enabled, size, kind, normalized, stride, buffer] = self.values;
        now.bind_array_buffer(gl, buffer as Name);
        // SAFETY: this is the pointer that the host had set, in the buffer that it had bound.
        unsafe {
            calls.vertex_attrib_pointer(
                index,
                size,
                kind as u32,
                normalized as u8,
                stride,
                self.pointer,
            );
            if enabled != 0 {
                gl.glow.enable_vertex_attrib_array(index);
            } else {
                gl.glow.disable_vertex_attrib_array(index);
            }
        }
    }
}

/// Undoes `glPixelTransfer`, which would change every texel uploaded and every pixel read.
fn transfer_unchanged(calls: &Fixed) {
    calls.pixel_transfer(fixed::MAP_COLOR, 0.0);
    for scale in [
        fixed::RED_SCALE,
        fixed::GREEN_SCALE,
        fixed::BLUE_SCALE,
        fixed::ALPHA_SCALE,
        fixed::DEPTH_SCALE,
    ] {
        calls.pixel_transfer(scale, 1.0);
        // Each channel's bias follows its scale.
        calls.pixel_transfer(scale + 1, 0.0);
    }
}

/// `UNPACK_FLIP_Y_WEBGL` and `UNPACK_PREMULTIPLY_ALPHA_WEBGL`.
const WEB_CONVERSIONS: [u32; 2] = [0x9240, 0x9241];

/// Which way pixels travel.
#[derive(Clone, Copy)]
pub(super) enum Transfer {
    Upload,
    Download,
}

/// Runs `work` with GL set to read or write unpadded rows, as they are, in the program's own memory.
pub(super) fn with_tight_rows<T>(gl: &Gl, transfer: Transfer, work: impl FnOnce() -> T) -> T {
    let (upload, target, binding) = match transfer {
        Transfer::Upload => (true, glow::PIXEL_UNPACK_BUFFER, glow::PIXEL_UNPACK_BUFFER_BINDING),
        Transfer::Download => (false, glow::PIXEL_PACK_BUFFER, glow::PIXEL_PACK_BUFFER_BINDING),
    };
    // ES 2.0 has the alignment alone, and no ES packs 3D images or swaps bytes.
    let rows = gl.caps.since((1, 1), Some((3, 0)));
    let images = gl.caps.since((1, 2), upload.then_some((3, 0)));
    let modes = [
        (true, glow::UNPACK_ALIGNMENT, glow::PACK_ALIGNMENT, 1),
        (rows, glow::UNPACK_ROW_LENGTH, glow::PACK_ROW_LENGTH, 0),
        (rows, glow::UNPACK_SKIP_PIXELS, glow::PACK_SKIP_PIXELS, 0),
        (rows, glow::UNPACK_SKIP_ROWS, glow::PACK_SKIP_ROWS, 0),
        (images, glow::UNPACK_IMAGE_HEIGHT, glow::PACK_IMAGE_HEIGHT, 0),
        (images, glow::UNPACK_SKIP_IMAGES, glow::PACK_SKIP_IMAGES, 0),
        (gl.caps.api() != Api::Es, glow::UNPACK_SWAP_BYTES, glow::PACK_SWAP_BYTES, 0),
    ];
    let differing = modes.map(|(exists, unpack, pack, tight)| {
        let name = if upload { unpack } else { pack };
        let saved = exists.then(|| gl.value(name) as i32).filter(|&saved| saved != tight)?;
        Some((name, tight, saved))
    });
    let buffer = if gl.caps.since((2, 1), Some((3, 0))) { gl.bound(binding) } else { 0 };
    let conversions = WEB_CONVERSIONS.map(|name| gl.is_web() && gl.flag(name));
    let set = |restores: bool| {
        // SAFETY: values alone.
        unsafe {
            for (name, tight, saved) in differing.into_iter().flatten() {
                gl.glow.pixel_store_i32(name, if restores { saved } else { tight });
            }
            for (name, _) in WEB_CONVERSIONS.into_iter().zip(conversions).filter(|&(_, on)| on) {
                gl.glow.pixel_store_bool(name, restores);
            }
        }
        if buffer != 0 {
            gl.bind(Binding::Buffer(target), if restores { buffer } else { 0 });
        }
    };
    set(false);
    if let Some(calls) = &gl.fixed {
        calls.push_attrib(fixed::PIXEL_MODE_BIT);
        transfer_unchanged(calls);
    }
    let result = work();
    gl.fixed.iter().for_each(Fixed::pop_attrib);
    set(true);
    result
}
