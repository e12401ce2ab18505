//! Chapter 5's special functions: evaluators, selection, feedback and display lists.

use inkstage::legacy::{Legacy, Scalar};

use crate::pointers::{answer, array, bytes, slice, write};

/// A parameter of a map: its range, its stride and its order.
type Axis = ([f32; 2], i32, i32);

calls! { gl:
    glMap1f(target, u1, u2, stride, order, points) => map_1(gl, target, ([u1, u2], stride, order), points);
    glMap1d(target, u1, u2, stride, order, points) => map_1(gl, target, ([u1 as f32, u2 as f32], stride, order), points);
    glMap2f(target, u1, u2, u_stride, u_order, v1, v2, v_stride, v_order, points) =>
        map_2(gl, target, ([u1, u2], u_stride, u_order), ([v1, v2], v_stride, v_order), points);
    glMap2d(target, u1, u2, u_stride, u_order, v1, v2, v_stride, v_order, points) => {
        let (u, v) = ([u1 as f32, u2 as f32], [v1 as f32, v2 as f32]);
        map_2(gl, target, (u, u_stride, u_order), (v, v_stride, v_order), points)
    };
    glGetMapfv(target, name, out) => answer(gl.query_map(target, name), out);
    glGetMapdv(target, name, out) => answer(gl.query_map(target, name), out);
    glGetMapiv(target, name, out) => answer(gl.query_map(target, name), out);
    glMapGrid1f(steps, u1, u2) => gl.map_grid_1(steps, u1, u2);
    glMapGrid1d(steps, u1, u2) => gl.map_grid_1(steps, u1 as f32, u2 as f32);
    glMapGrid2f(u_steps, u1, u2, v_steps, v1, v2) => gl.map_grid_2(u_steps, u1, u2, v_steps, v1, v2);
    glMapGrid2d(u_steps, u1, u2, v_steps, v1, v2) => gl.map_grid_2(u_steps, u1 as f32, u2 as f32, v_steps, v1 as f32, v2 as f32);
    glEvalCoord1f(u) => gl.eval_coord_1(u);
    glEvalCoord1d(u) => gl.eval_coord_1(u as f32);
    glEvalCoord2f(u, v) => gl.eval_coord_2(u, v);
    glEvalCoord2d(u, v) => gl.eval_coord_2(u as f32, v as f32);
    glEvalCoord1fv(values) => { let [u] = array(values); glEvalCoord1f(gl, u) };
    glEvalCoord1dv(values) => { let [u] = array(values); glEvalCoord1d(gl, u) };
    glEvalCoord2fv(values) => { let [u, v] = array(values); glEvalCoord2f(gl, u, v) };
    glEvalCoord2dv(values) => { let [u, v] = array(values); glEvalCoord2d(gl, u, v) };
    glEvalPoint1(i) => gl.eval_point_1(i);
    glEvalPoint2(i, j) => gl.eval_point_2(i, j);
    glEvalMesh1(mode, i1, i2) => gl.explained().eval_mesh_1(mode, i1, i2);
    glEvalMesh2(mode, i1, i2, j1, j2) => gl.explained().eval_mesh_2(mode, i1, i2, j1, j2);

    glSelectBuffer(size, buffer) => if gl.select_buffer(size) { gl.buffers().selection = buffer };
    glFeedbackBuffer(size, kind, buffer) => if gl.feedback_buffer(size, kind) { gl.buffers().feedback = buffer };
    glRenderMode(mode) => {
        let count = gl.render_mode(mode);
        // A call that is refused returns 0, and the program may have freed the last mode's buffer by then.
        if count != 0 {
            let buffers = *gl.buffers();
            write(gl.selection().iter().copied(), buffers.selection);
            write(gl.feedback().iter().copied(), buffers.feedback);
        }
        count
    };
    glPassThrough(token) => gl.pass_through(token);
    glInitNames() => gl.init_names();
    glPushName(name) => gl.push_name(name);
    glPopName() => gl.pop_name();
    glLoadName(name) => gl.load_name(name);

    glGenLists(range) => gl.gen_lists(range);
    glIsList(name) => gl.is_list(name).into();
    glDeleteLists(first, range) => gl.delete_lists(first, range);
    glNewList(name, mode) => gl.new_list(name, mode);
    glEndList() => gl.end_list();
    glListBase(base) => gl.list_base(base);
    glCallList(name) => gl.explained().call_list(name);
    glCallLists(count, kind, names) =>
        gl.explained().call_lists(count, kind, bytes(names, Legacy::call_lists_length(count, kind)));
}

/// # Safety
/// `points` must be as `glMap1` needs.
unsafe fn map_1(gl: &mut Legacy, target: u32, u: Axis, points: *const impl Scalar) {
    // SAFETY: passed on to the caller.
    gl.map_1(target, u, unsafe { slice(points, Legacy::map_length(target, &[u])) });
}

/// # Safety
/// `points` must be as `glMap2` needs.
unsafe fn map_2(gl: &mut Legacy, target: u32, u: Axis, v: Axis, points: *const impl Scalar) {
    // SAFETY: passed on to the caller.
    gl.map_2(target, u, v, unsafe { slice(points, Legacy::map_length(target, &[u, v])) });
}
