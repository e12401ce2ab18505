//! Lighting, rasterisation and fragments.

use crate::pointers::{param, scalar};

calls! { gl:
    glEnable(capability) => gl.enable(capability);
    glDisable(capability) => gl.disable(capability);
    glHint(target, mode) => gl.hint(target, mode);
    glPushAttrib(mask) => gl.push_attrib(mask);
    glPopAttrib() => gl.pop_attrib();
    glPushClientAttrib(mask) => gl.push_client_attrib(mask);
    glPopClientAttrib() => gl.pop_client_attrib();
    glFlush() => gl.flush();
    glFinish() => gl.finish();

    glLightf(light, name, value) => gl.light(light, name, scalar(value));
    glLighti(light, name, value) => gl.light(light, name, scalar(value));
    glLightfv(light, name, values) => gl.light(light, name, param(name, values));
    glLightiv(light, name, values) => gl.light(light, name, param(name, values));
    glLightModelf(name, value) => gl.light_model(name, scalar(value));
    glLightModeli(name, value) => gl.light_model(name, scalar(value));
    glLightModelfv(name, values) => gl.light_model(name, param(name, values));
    glLightModeliv(name, values) => gl.light_model(name, param(name, values));
    glMaterialf(side, name, value) => gl.material(side, name, scalar(value));
    glMateriali(side, name, value) => gl.material(side, name, scalar(value));
    glMaterialfv(side, name, values) => gl.material(side, name, param(name, values));
    glMaterialiv(side, name, values) => gl.material(side, name, param(name, values));
    glColorMaterial(side, mode) => gl.color_material(side, mode);
    glShadeModel(mode) => gl.shade_model(mode);
    glFogf(name, value) => gl.fog(name, scalar(value));
    glFogi(name, value) => gl.fog(name, scalar(value));
    glFogfv(name, values) => gl.fog(name, param(name, values));
    glFogiv(name, values) => gl.fog(name, param(name, values));

    glViewport(x, y, width, height) => gl.noting_viewport([x, y, width, height]).viewport(x, y, width, height);
    glDepthRange(near, far) => gl.depth_range(near as f32, far as f32);
    glPointSize(size) => gl.point_size(size);
    glPointParameterf(name, value) => gl.point_parameter(name, scalar(value));
    glPointParameteri(name, value) => gl.point_parameter(name, scalar(value));
    glPointParameterfv(name, values) => gl.point_parameter(name, param(name, values));
    glPointParameteriv(name, values) => gl.point_parameter(name, param(name, values));
    glLineWidth(width) => gl.line_width(width);
    glLineStipple(factor, pattern) => gl.line_stipple(factor, pattern);
    glPolygonMode(side, mode) => gl.polygon_mode(side, mode);
    glCullFace(mode) => gl.cull_face(mode);
    glFrontFace(mode) => gl.front_face(mode);
    glPolygonOffset(factor, units) => gl.polygon_offset(factor, units);

    glScissor(x, y, width, height) => gl.scissor(x, y, width, height);
    glAlphaFunc(function, reference) => gl.alpha_func(function, reference);
    glSampleCoverage(value, invert) => gl.sample_coverage(value, invert != 0);
    glStencilFunc(function, reference, mask) => gl.stencil_func(function, reference, mask);
    glStencilOp(fail, depth_fail, pass) => gl.stencil_op(fail, depth_fail, pass);
    glStencilMask(mask) => gl.stencil_mask(mask);
    glDepthFunc(function) => gl.depth_func(function);
    glDepthMask(write) => gl.depth_mask(write != 0);
    glBlendFunc(source, destination) => gl.blend_func(source, destination);
    glBlendFuncSeparate(source, destination, source_alpha, destination_alpha) =>
        gl.blend_func_separate(source, destination, source_alpha, destination_alpha);
    glBlendEquation(mode) => gl.blend_equation(mode);
    glBlendColor(red, green, blue, alpha) => gl.blend_color(red, green, blue, alpha);
    glLogicOp(operation) => gl.logic_op(operation);
    glColorMask(red, green, blue, alpha) => gl.color_mask(red != 0, green != 0, blue != 0, alpha != 0);
    glClearColor(red, green, blue, alpha) => gl.clear_color(red, green, blue, alpha);
    glClearDepth(depth) => gl.clear_depth(depth as f32);
    glClear(mask) => gl.noting_frame().clear(mask);
    glClearStencil(value) => gl.clear_stencil(value);
    glClearIndex(index) => gl.clear_index(index);
    glIndexMask(mask) => gl.index_mask(mask);
    glDrawBuffer(buffer) => gl.draw_buffer(buffer);
}
