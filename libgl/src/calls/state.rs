//! Lighting, rasterisation, fragments, and queries.

use crate::pointers::{param, write};

calls! { gl:
    glEnable(capability) => gl.enable(capability);
    glDisable(capability) => gl.disable(capability);
    glIsEnabled(capability) => gl.is_enabled(capability).into();
    glHint(target, mode) => gl.hint(target, mode);
    glPushAttrib(mask) => gl.push_attrib(mask);
    glPopAttrib() => gl.pop_attrib();
    glFlush() => gl.flush();
    glFinish() => gl.finish();

    glLightf(light, name, value) => gl.light(light, name, value);
    glLighti(light, name, value) => gl.light(light, name, value);
    glLightfv(light, name, values) => gl.light(light, name, param(name, values));
    glLightiv(light, name, values) => gl.light(light, name, param(name, values));
    glLightModelf(name, value) => gl.light_model(name, value);
    glLightModeli(name, value) => gl.light_model(name, value);
    glLightModelfv(name, values) => gl.light_model(name, param(name, values));
    glLightModeliv(name, values) => gl.light_model(name, param(name, values));
    glMaterialf(side, name, value) => gl.material(side, name, value);
    glMateriali(side, name, value) => gl.material(side, name, value);
    glMaterialfv(side, name, values) => gl.material(side, name, param(name, values));
    glMaterialiv(side, name, values) => gl.material(side, name, param(name, values));
    glColorMaterial(side, mode) => gl.color_material(side, mode);
    glShadeModel(mode) => gl.shade_model(mode);
    glFogf(name, value) => gl.fog(name, value);
    glFogi(name, value) => gl.fog(name, value);
    glFogfv(name, values) => gl.fog(name, param(name, values));
    glFogiv(name, values) => gl.fog(name, param(name, values));

    glViewport(x, y, width, height) => gl.noting_viewport([x, y, width, height]).viewport(x, y, width, height);
    glDepthRange(near, far) => gl.depth_range(near as f32, far as f32);
    glCullFace(mode) => gl.cull_face(mode);
    glFrontFace(mode) => gl.front_face(mode);
    glPolygonOffset(factor, units) => gl.polygon_offset(factor, units);

    glScissor(x, y, width, height) => gl.scissor(x, y, width, height);
    glAlphaFunc(function, reference) => gl.alpha_func(function, reference);
    glDepthFunc(function) => gl.depth_func(function);
    glDepthMask(write) => gl.depth_mask(write != 0);
    glBlendFunc(source, destination) => gl.blend_func(source, destination);
    glColorMask(red, green, blue, alpha) => gl.color_mask(red != 0, green != 0, blue != 0, alpha != 0);
    glClearColor(red, green, blue, alpha) => gl.clear_color(red, green, blue, alpha);
    glClearDepth(depth) => gl.clear_depth(depth as f32);
    glClear(mask) => gl.noting_frame().clear(mask);

    glGetError() => gl.explain_refusal().get_error();
    glGetString(name) => gl.string(name);
    glGetIntegerv(name, out) => write(gl.get_integer::<16>(name).into_iter().take(count(name)), out);
    glGetFloatv(name, out) => write(gl.get_float::<16>(name).into_iter().take(count(name)), out);
}

fn count(name: u32) -> usize {
    match name {
        0x0BA6..=0x0BA8 => 16,
        0x0BA2 | 0x0C10 | 0x0B00 | 0x0C22 => 4,
        _ => 1,
    }
}
