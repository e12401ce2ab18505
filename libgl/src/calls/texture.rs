//! Textures and their environments.

use inkstage::legacy::Legacy;
use inkstage::legacy::gl::{self, INVALID_ENUM, INVALID_OPERATION};

use super::is_count;
use super::pixel_buffer::{destination, source};
use crate::pointers::{answer, param, scalar, slice, slice_mut};

/// GL 1.5 asks for no specific compressed format, and none is offered.
fn refuse_compressed(legacy: &mut Legacy, call: &'static str) {
    legacy.refuse(call, INVALID_ENUM, "there is no such compressed format");
}

/// The width and the pixels of a sub-image. With no pixels it changes nothing, as on other drivers.
fn or_nothing(width: i32, pixels: Option<&[u8]>) -> (i32, &[u8]) {
    pixels.map_or((width.min(0), &[]), |pixels| (width, pixels))
}

/// How many bytes `glGetTexImage` writes. A query that is refused has the error that the call would.
fn image_length(legacy: &mut Legacy, target: u32, level: i32, format: u32, kind: u32) -> usize {
    let [width, height, depth] = [gl::TEXTURE_WIDTH, gl::TEXTURE_HEIGHT, gl::TEXTURE_DEPTH]
        .map(|name| legacy.get_tex_level_parameter(target, level, name) as i32);
    legacy.pack_length(format, kind, width, height, (target == gl::TEXTURE_3D).then_some(depth))
}

calls! { gl:
    glActiveTexture(unit) => gl.active_texture(unit);
    glGenTextures(count, names) => if is_count(gl, "gen_textures", count) {
        gl.gen_textures(slice_mut(names, count));
    };
    glDeleteTextures(count, names) => if is_count(gl, "delete_textures", count) {
        gl.delete_textures(slice(names, count));
    };
    glPrioritizeTextures(count, names, priorities) => if is_count(gl, "prioritize_textures", count) {
        gl.prioritize_textures(slice(names, count), slice(priorities, count));
    };
    glAreTexturesResident(count, names, _residences) => {
        let is_legal = is_count(gl, "are_textures_resident", count);
        (is_legal && gl.are_textures_resident(slice(names, count))).into()
    };
    glBindTexture(target, name) => gl.bind_texture(target, name);
    glIsTexture(name) => gl.is_texture(name).into();

    glTexImage1D(target, level, internal, width, border, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, 1, None);
        let pixels = source(gl, pixels, length);
        gl.tex_image_1d(target, level, internal as u32, width, border, format, kind, pixels)
    };
    glTexImage2D(target, level, internal, width, height, border, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, height, None);
        let pixels = source(gl, pixels, length);
        gl.tex_image_2d(target, level, internal as u32, width, height, border, format, kind, pixels)
    };
    glTexImage3D(target, level, internal, width, height, depth, border, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, height, Some(depth));
        let pixels = source(gl, pixels, length);
        gl.tex_image_3d(target, level, internal as u32, width, height, depth, border, format, kind, pixels)
    };
    glTexSubImage1D(target, level, x, width, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, 1, None);
        let (width, pixels) = or_nothing(width, source(gl, pixels, length));
        gl.tex_sub_image_1d(target, level, x, width, format, kind, pixels)
    };
    glTexSubImage2D(target, level, x, y, width, height, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, height, None);
        let (width, pixels) = or_nothing(width, source(gl, pixels, length));
        gl.tex_sub_image_2d(target, level, x, y, width, height, format, kind, pixels)
    };
    glTexSubImage3D(target, level, x, y, z, width, height, depth, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, height, Some(depth));
        let (width, pixels) = or_nothing(width, source(gl, pixels, length));
        gl.tex_sub_image_3d(target, level, x, y, z, width, height, depth, format, kind, pixels)
    };
    glCopyTexImage1D(target, level, internal, x, y, width, border) =>
        gl.copy_tex_image_1d(target, level, internal, x, y, width, border);
    glCopyTexImage2D(target, level, internal, x, y, width, height, border) =>
        gl.copy_tex_image_2d(target, level, internal, x, y, width, height, border);
    glCopyTexSubImage1D(target, level, to_x, x, y, width) =>
        gl.copy_tex_sub_image_1d(target, level, to_x, x, y, width);
    glCopyTexSubImage2D(target, level, to_x, to_y, x, y, width, height) =>
        gl.copy_tex_sub_image_2d(target, level, to_x, to_y, x, y, width, height);
    glCopyTexSubImage3D(target, level, to_x, to_y, to_z, x, y, width, height) =>
        gl.copy_tex_sub_image_3d(target, level, to_x, to_y, to_z, x, y, width, height);
    glGetTexImage(target, level, format, kind, pixels) => {
        let length = image_length(gl, target, level, format, kind);
        let pixels = destination(gl, pixels, length);
        gl.on_frame(|gl, frame| gl.get_tex_image(frame, target, level, format, kind, pixels))
    };
    glGenerateMipmap(target) => gl.generate_mipmap(target);

    glCompressedTexImage1D(_target, _level, _format, _width, _border, _length, _bytes) =>
        refuse_compressed(gl, "compressed_tex_image_1d");
    glCompressedTexImage2D(_target, _level, _format, _width, _height, _border, _length, _bytes) =>
        refuse_compressed(gl, "compressed_tex_image_2d");
    glCompressedTexImage3D(_target, _level, _format, _width, _height, _depth, _border, _length, _bytes) =>
        refuse_compressed(gl, "compressed_tex_image_3d");
    glCompressedTexSubImage1D(_target, _level, _x, _width, _format, _length, _bytes) =>
        refuse_compressed(gl, "compressed_tex_sub_image_1d");
    glCompressedTexSubImage2D(_target, _level, _x, _y, _width, _height, _format, _length, _bytes) =>
        refuse_compressed(gl, "compressed_tex_sub_image_2d");
    glCompressedTexSubImage3D(_target, _level, _x, _y, _z, _width, _height, _depth, _format, _length, _bytes) =>
        refuse_compressed(gl, "compressed_tex_sub_image_3d");
    glGetCompressedTexImage(target, level, _bytes) => {
        if !gl.query_tex_level_parameter(target, level, gl::TEXTURE_COMPRESSED).is_empty() {
            gl.refuse("get_compressed_tex_image", INVALID_OPERATION, "it is not compressed");
        }
    };

    glTexParameterf(target, name, value) => gl.tex_parameter(target, name, scalar(value));
    glTexParameteri(target, name, value) => gl.tex_parameter(target, name, scalar(value));
    glTexParameterfv(target, name, values) => gl.tex_parameter(target, name, param(name, values));
    glTexParameteriv(target, name, values) => gl.tex_parameter(target, name, param(name, values));
    glTexEnvf(target, name, value) => gl.tex_env(target, name, scalar(value));
    glTexEnvi(target, name, value) => gl.tex_env(target, name, scalar(value));
    glTexEnvfv(target, name, values) => gl.tex_env(target, name, param(name, values));
    glTexEnviv(target, name, values) => gl.tex_env(target, name, param(name, values));
    glTexGenf(coordinate, name, value) => gl.tex_gen(coordinate, name, scalar(value));
    glTexGend(coordinate, name, value) => gl.tex_gen(coordinate, name, scalar(value));
    glTexGeni(coordinate, name, value) => gl.tex_gen(coordinate, name, scalar(value));
    glTexGenfv(coordinate, name, values) => gl.tex_gen(coordinate, name, param(name, values));
    glTexGendv(coordinate, name, values) => gl.tex_gen(coordinate, name, param(name, values));
    glTexGeniv(coordinate, name, values) => gl.tex_gen(coordinate, name, param(name, values));

    glGetTexEnvfv(target, name, out) => answer(gl.query_tex_env(target, name), out);
    glGetTexEnviv(target, name, out) => answer(gl.query_tex_env(target, name), out);
    glGetTexGendv(coordinate, name, out) => answer(gl.query_tex_gen(coordinate, name), out);
    glGetTexGenfv(coordinate, name, out) => answer(gl.query_tex_gen(coordinate, name), out);
    glGetTexGeniv(coordinate, name, out) => answer(gl.query_tex_gen(coordinate, name), out);
    glGetTexParameterfv(target, name, out) => answer(gl.query_tex_parameter(target, name), out);
    glGetTexParameteriv(target, name, out) => answer(gl.query_tex_parameter(target, name), out);
    glGetTexLevelParameterfv(target, level, name, out) =>
        answer(gl.query_tex_level_parameter(target, level, name), out);
    glGetTexLevelParameteriv(target, level, name, out) =>
        answer(gl.query_tex_level_parameter(target, level, name), out);
}
