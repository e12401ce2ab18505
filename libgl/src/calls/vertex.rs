//! Vertices and matrices.

use inkstage::glam::Mat4;

use crate::pointers::array;

calls! { gl:
    glBegin(mode) => gl.explained().begin(mode);
    glEnd() => gl.end();
    glEdgeFlag(boundary) => gl.edge_flag(boundary != 0);
    glEdgeFlagv(boundary) => gl.edge_flag(array(boundary) != [0]);
    glRectf(x1, y1, x2, y2) => gl.explained().rect(x1, y1, x2, y2);
    glRectd(x1, y1, x2, y2) => glRectf(gl, x1 as f32, y1 as f32, x2 as f32, y2 as f32);
    glRecti(x1, y1, x2, y2) => glRectf(gl, x1 as f32, y1 as f32, x2 as f32, y2 as f32);
    glRects(x1, y1, x2, y2) => glRectf(gl, x1.into(), y1.into(), x2.into(), y2.into());
    glRectfv(a, b) => { let ([x1, y1], [x2, y2]) = (array(a), array(b)); glRectf(gl, x1, y1, x2, y2) };
    glRectdv(a, b) => { let ([x1, y1], [x2, y2]) = (array(a), array(b)); glRectd(gl, x1, y1, x2, y2) };
    glRectiv(a, b) => { let ([x1, y1], [x2, y2]) = (array(a), array(b)); glRecti(gl, x1, y1, x2, y2) };
    glRectsv(a, b) => { let ([x1, y1], [x2, y2]) = (array(a), array(b)); glRects(gl, x1, y1, x2, y2) };

    glMatrixMode(mode) => gl.matrix_mode(mode);
    glPushMatrix() => gl.push_matrix();
    glPopMatrix() => gl.pop_matrix();
    glLoadIdentity() => gl.load_identity();
    glLoadMatrixf(matrix) => gl.load_matrix(&array(matrix));
    glLoadMatrixd(matrix) => gl.load_matrix(&narrowed(array(matrix)));
    glMultMatrixf(matrix) => gl.mult_matrix(&array(matrix));
    glMultMatrixd(matrix) => gl.mult_matrix(&narrowed(array(matrix)));
    glLoadTransposeMatrixf(matrix) => gl.load_matrix(&transposed(array(matrix)));
    glLoadTransposeMatrixd(matrix) => gl.load_matrix(&transposed(narrowed(array(matrix))));
    glMultTransposeMatrixf(matrix) => gl.mult_matrix(&transposed(array(matrix)));
    glMultTransposeMatrixd(matrix) => gl.mult_matrix(&transposed(narrowed(array(matrix))));
    glTranslatef(x, y, z) => gl.translate(x, y, z);
    glTranslated(x, y, z) => gl.translate(x as f32, y as f32, z as f32);
    glRotatef(angle, x, y, z) => gl.rotate(angle, x, y, z);
    glRotated(angle, x, y, z) => gl.rotate(angle as f32, x as f32, y as f32, z as f32);
    glScalef(x, y, z) => gl.scale(x, y, z);
    glScaled(x, y, z) => gl.scale(x as f32, y as f32, z as f32);
    glFrustum(l, r, b, t, n, f) => gl.frustum(l as f32, r as f32, b as f32, t as f32, n as f32, f as f32);
    glOrtho(l, r, b, t, n, f) => gl.ortho(l as f32, r as f32, b as f32, t as f32, n as f32, f as f32);
    glClipPlane(plane, equation) => gl.clip_plane(plane, narrowed::<4>(array(equation)));
}

fn transposed(matrix: [f32; 16]) -> [f32; 16] {
    Mat4::from_cols_array(&matrix).transpose().to_cols_array()
}

fn narrowed<const N: usize>(values: [f64; N]) -> [f32; N] {
    values.map(|value| value as f32)
}
