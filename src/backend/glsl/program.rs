//! Compiling and linking, and setting uniforms and attributes.

use std::ops::Range;
use std::rc::Rc;

use glow::HasContext;

use super::Value;
use super::source::attribute_name;
use crate::backend::frame::Session;
use crate::backend::gl::{Gl, Kind, Object, changed};
use crate::backend::mesh::{Pointer, SLOTS};
use crate::backend::{Error, Feature, Mesh};

/// Builds a program whose attributes are at the locations `slots`.
pub(super) fn link(
    gl: &Rc<Gl>,
    vertex: &str,
    fragment: &str,
    slots: &[usize],
) -> Result<Object, Error> {
    if slots.iter().any(|&slot| slot >= gl.value(glow::MAX_VERTEX_ATTRIBS) as usize) {
        return Err(Error::TooLarge("the number of vertex attributes".into()));
    }
    let glow = &gl.glow;
    // SAFETY: values alone, and text that glow passes with its length.
    unsafe {
        let program = glow.create_program().map_err(Error::Driver)?;
        let object = Object::adopt(gl, Kind::Program, program);
        for (kind, text) in [(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)] {
            let shader = glow.create_shader(kind).map_err(Error::Driver)?;
            glow.shader_source(shader, text);
            glow.compile_shader(shader);
            let log =
                (!glow.get_shader_compile_status(shader)).then(|| glow.get_shader_info_log(shader));
            glow.attach_shader(program, shader);
            // It now lives as long as the program does.
            glow.delete_shader(shader);
            if let Some(log) = log {
                return Err(Error::Shader(log.trim().into()));
            }
        }
        for &slot in slots {
            glow.bind_attrib_location(program, slot as u32, &attribute_name(slot));
        }
        glow.link_program(program);
        if !glow.get_program_link_status(program) {
            return Err(Error::Shader(glow.get_program_info_log(program).trim().into()));
        }
        Ok(object)
    }
}

/// A uniform of one program, with the value that it holds.
pub(super) struct Location {
    location: glow::UniformLocation,
    value: Option<Value>,
}

impl Location {
    /// `None` if the compiler found no use for it.
    pub(super) fn find(program: &Object, name: &str) -> Option<Self> {
        // SAFETY: the program is linked.
        let location = unsafe { program.gl.glow.get_uniform_location(program.handle(), name) };
        location.map(|location| Self { location, value: None })
    }

    /// Sets it, while its program is in use.
    pub(super) fn set(&mut self, gl: &Gl, value: Value) {
        if !changed(&mut self.value, Some(value)) {
            return;
        }
        let (glow, location) = (&gl.glow, Some(&self.location));
        // SAFETY: each slice holds one whole value.
        unsafe {
            match value {
                Value::Int(value) => glow.uniform_1_i32(location, value),
                Value::Float(value) => glow.uniform_1_f32(location, value),
                Value::Vec2(value) => glow.uniform_2_f32_slice(location, value.as_ref()),
                Value::Vec3(value) => glow.uniform_3_f32_slice(location, value.as_ref()),
                Value::Vec4(value) => glow.uniform_4_f32_slice(location, value.as_ref()),
                Value::Mat3(value) => {
                    glow.uniform_matrix_3_f32_slice(location, false, value.as_ref())
                }
                Value::Mat4(value) => {
                    glow.uniform_matrix_4_f32_slice(location, false, value.as_ref())
                }
                Value::Sampler(unit) => glow.uniform_1_i32(location, unit as i32),
            }
        }
    }
}

/// The generic vertex arrays of one frame.
pub(in crate::backend) struct Arrays {
    enabled: [bool; SLOTS],
    pointers: [Pointer; SLOTS],
}

impl Arrays {
    /// Disables the host's arrays, unless they are safe in a vertex array object of its own.
    pub(in crate::backend) fn reset(gl: &Gl) -> Self {
        let has_arrays = gl.attributes.is_some() || gl.caps.glsl().is_some();
        let exposed = has_arrays && !gl.caps.has(Feature::VertexArrays);
        let count = if exposed { gl.value(glow::MAX_VERTEX_ATTRIBS) as usize } else { 0 };
        let mut arrays = Self {
            enabled: std::array::from_fn(|slot| slot < count),
            pointers: Default::default(),
        };
        arrays.enable_only(gl, &[]);
        arrays
    }

    /// Disables them all: attribute 0 would take the place of the fixed-function position.
    pub(in crate::backend) fn stand_aside(&mut self, session: &mut Session) {
        if self.enabled != [false; SLOTS] {
            self.enable_only(&session.gl, &[]);
            // On some drivers the two kinds of array share their pointers.
            self.pointers = Default::default();
        }
    }

    fn enable_only(&mut self, gl: &Gl, slots: &[usize]) {
        let mut wanted = [false; SLOTS];
        slots.iter().for_each(|&slot| wanted[slot] = true);
        if wanted == self.enabled {
            return;
        }
        for (slot, enabled) in self.enabled.iter_mut().enumerate() {
            if changed(enabled, wanted[slot]) {
                // SAFETY: values alone.
                unsafe {
                    match enabled {
                        true => gl.glow.enable_vertex_attrib_array(slot as u32),
                        false => gl.glow.disable_vertex_attrib_array(slot as u32),
                    }
                }
            }
        }
    }

    /// Draws a valid mesh that has all the attributes `slots`, with the program in use.
    pub(super) fn draw(
        &mut self,
        session: &mut Session,
        mesh: &Mesh,
        corners: Range<usize>,
        slots: &[usize],
    ) -> Result<(), Error> {
        let Session { gl, state, .. } = session;
        self.enable_only(gl, slots);
        for &slot in slots {
            let Some((size, data)) = mesh.source(gl, state, slot, &mut self.pointers[slot])? else {
                continue;
            };
            // SAFETY: the array is the mesh's, and is set again or disabled before any draw of another.
            unsafe {
                match &gl.attributes {
                    Some(calls) => {
                        calls.vertex_attrib_pointer(slot as u32, size, glow::FLOAT, 0, 0, data)
                    }
                    // With glow alone there are always buffers, and each array starts its own.
                    None => gl.glow.vertex_attrib_pointer_f32(
                        slot as u32,
                        size,
                        glow::FLOAT,
                        false,
                        0,
                        0,
                    ),
                }
            }
        }
        // SAFETY: the mesh is valid, and every enabled array was just set from it.
        unsafe { mesh.draw(gl, state, corners) }
    }
}
