//! Textures and their environments.

use crate::pointers::{param, slice, slice_mut};

calls! { gl:
    glActiveTexture(unit) => gl.active_texture(unit);
    glGenTextures(count, names) => gl.gen_textures(slice_mut(names, count));
    glDeleteTextures(count, names) => gl.delete_textures(slice(names, count));
    glBindTexture(target, name) => gl.bind_texture(target, name);
    glIsTexture(name) => gl.is_texture(name).into();

    glTexParameterf(target, name, value) => gl.tex_parameter(target, name, value);
    glTexParameteri(target, name, value) => gl.tex_parameter(target, name, value);
    glTexParameterfv(target, name, values) => gl.tex_parameter(target, name, param(name, values));
    glTexParameteriv(target, name, values) => gl.tex_parameter(target, name, param(name, values));
    glTexEnvf(target, name, value) => gl.tex_env(target, name, value);
    glTexEnvi(target, name, value) => gl.tex_env(target, name, value);
    glTexEnvfv(target, name, values) => gl.tex_env(target, name, param(name, values));
    glTexEnviv(target, name, values) => gl.tex_env(target, name, param(name, values));
    glTexGenf(coordinate, name, value) => gl.tex_gen(coordinate, name, value);
    glTexGend(coordinate, name, value) => gl.tex_gen(coordinate, name, value as f32);
    glTexGeni(coordinate, name, value) => gl.tex_gen(coordinate, name, value);
    glTexGenfv(coordinate, name, values) => gl.tex_gen(coordinate, name, param(name, values));
    glTexGendv(coordinate, name, values) => gl.tex_gen(coordinate, name, param(name, values));
    glTexGeniv(coordinate, name, values) => gl.tex_gen(coordinate, name, param(name, values));
}
