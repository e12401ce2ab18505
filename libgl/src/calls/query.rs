//! Queries of state, and occlusion queries.

use super::is_count;
use crate::pointers::{answer, slice, slice_mut};

calls! { gl:
    glGetError() => gl.explain_refusal().get_error();
    glGetString(name) => gl.get_string(name).map_or(std::ptr::null(), crate::pointers::lasting);
    glIsEnabled(capability) => gl.is_enabled(capability).into();
    glGetBooleanv(name, out) => answer(gl.query(name), out);
    glGetIntegerv(name, out) => answer(gl.query(name), out);
    glGetFloatv(name, out) => answer(gl.query(name), out);
    glGetDoublev(name, out) => answer(gl.query(name), out);
    glGetLightfv(light, name, out) => answer(gl.query_light(light, name), out);
    glGetLightiv(light, name, out) => answer(gl.query_light(light, name), out);
    glGetMaterialfv(side, name, out) => answer(gl.query_material(side, name), out);
    glGetMaterialiv(side, name, out) => answer(gl.query_material(side, name), out);
    glGetClipPlane(plane, out) => answer(gl.query_clip_plane(plane), out);

    glGenQueries(count, names) => if is_count(gl, "gen_queries", count) { gl.gen_queries(slice_mut(names, count)) };
    glDeleteQueries(count, names) => if is_count(gl, "delete_queries", count) { gl.delete_queries(slice(names, count)) };
    glIsQuery(name) => gl.is_query(name).into();
    glBeginQuery(target, name) => gl.begin_query(target, name);
    glEndQuery(target) => gl.end_query(target);
    glGetQueryiv(target, name, out) => answer(gl.query_query(target, name), out);
    glGetQueryObjectiv(query, name, out) => answer(gl.on_frame(|gl, frame| gl.query_query_object(frame, query, name)), out);
    glGetQueryObjectuiv(query, name, out) => answer(gl.on_frame(|gl, frame| gl.query_query_object(frame, query, name)), out);
}
