//! Vertex arrays and buffer objects.

use std::ffi::c_void;

use inkstage::legacy::gl::{FEEDBACK_BUFFER_POINTER, SELECTION_BUFFER_POINTER};

use super::is_count;
use crate::pointers::{
    ClientMemory, answer, bytes, bytes_mut, optional_bytes, slice, slice_mut, write,
};

calls! { gl:
    glVertexPointer(size, kind, stride, start) => gl.vertex_pointer(size, kind, stride, start as usize);
    glNormalPointer(kind, stride, start) => gl.normal_pointer(kind, stride, start as usize);
    glColorPointer(size, kind, stride, start) => gl.color_pointer(size, kind, stride, start as usize);
    glSecondaryColorPointer(size, kind, stride, start) => gl.secondary_color_pointer(size, kind, stride, start as usize);
    glFogCoordPointer(kind, stride, start) => gl.fog_coord_pointer(kind, stride, start as usize);
    glEdgeFlagPointer(stride, start) => gl.edge_flag_pointer(stride, start as usize);
    glIndexPointer(kind, stride, start) => gl.index_pointer(kind, stride, start as usize);
    glTexCoordPointer(size, kind, stride, start) => gl.tex_coord_pointer(size, kind, stride, start as usize);
    glInterleavedArrays(format, stride, start) => gl.interleaved_arrays(format, stride, start as usize);
    glClientActiveTexture(unit) => gl.client_active_texture(unit);
    glEnableClientState(array) => gl.enable_client_state(array);
    glDisableClientState(array) => gl.disable_client_state(array);
    glLockArraysEXT(first, count) => gl.lock_arrays(first, count);
    glUnlockArraysEXT() => gl.unlock_arrays();
    glGetPointerv(name, out) => match name {
        SELECTION_BUFFER_POINTER => write([gl.buffers().selection.cast()], out),
        FEEDBACK_BUFFER_POINTER => write([gl.buffers().feedback.cast()], out),
        _ => write(gl.get_pointer(name).map(|address| address as *mut c_void), out),
    };

    glVertexPointerEXT(size, kind, stride, _count, start) => glVertexPointer(gl, size, kind, stride, start);
    glNormalPointerEXT(kind, stride, _count, start) => glNormalPointer(gl, kind, stride, start);
    glColorPointerEXT(size, kind, stride, _count, start) => glColorPointer(gl, size, kind, stride, start);
    glEdgeFlagPointerEXT(stride, _count, start) => glEdgeFlagPointer(gl, stride, start.cast());
    glIndexPointerEXT(kind, stride, _count, start) => glIndexPointer(gl, kind, stride, start);
    glTexCoordPointerEXT(size, kind, stride, _count, start) => glTexCoordPointer(gl, size, kind, stride, start);

    glArrayElement(index) => gl.array_element(index, &ClientMemory::new());
    glDrawArrays(mode, first, count) => gl.explained().draw_client_arrays(mode, first, count, &ClientMemory::new());
    glDrawElements(mode, count, kind, indices) =>
        gl.explained().draw_client_elements(mode, count, kind, indices as usize, &ClientMemory::new());
    glDrawRangeElements(mode, start, end, count, kind, indices) =>
        gl.explained().draw_range_elements(mode, [start, end], count, kind, indices as usize, &ClientMemory::new());
    glMultiDrawArrays(mode, firsts, counts, draws) => if is_count(gl, "multi_draw_arrays", draws) {
        gl.explained().multi_draw_arrays(mode, slice(firsts, draws), slice(counts, draws), &ClientMemory::new());
    };
    glMultiDrawElements(mode, counts, kind, indices, draws) => if is_count(gl, "multi_draw_elements", draws) {
        let (counts, addresses) = (slice(counts, draws), slice(indices.cast(), draws));
        gl.explained().multi_draw_elements(mode, counts, kind, addresses, &ClientMemory::new());
    };

    glGenBuffers(count, names) => if is_count(gl, "gen_buffers", count) { gl.gen_buffers(slice_mut(names, count)) };
    glDeleteBuffers(count, names) => if is_count(gl, "delete_buffers", count) { gl.delete_buffers(slice(names, count)) };
    glIsBuffer(name) => gl.is_buffer(name).into();
    glBindBuffer(target, name) => gl.bind_buffer(target, name);
    glBufferData(target, size, data, usage) => gl.buffer_data(target, size, optional_bytes(data, size), usage);
    glBufferSubData(target, offset, size, data) => gl.buffer_sub_data(target, offset, size, bytes(data, size));
    glGetBufferSubData(target, offset, size, out) => gl.get_buffer_sub_data(target, offset, size, bytes_mut(out, size));
    glMapBuffer(target, access) => gl.map_buffer(target, access).cast();
    glUnmapBuffer(target) => gl.unmap_buffer(target).into();
    glGetBufferPointerv(target, name, out) => write(gl.get_buffer_pointer(target, name).map(<*mut u8>::cast), out);
    glGetBufferParameteriv(target, name, out) => answer(gl.query_buffer_parameter(target, name), out);
}
