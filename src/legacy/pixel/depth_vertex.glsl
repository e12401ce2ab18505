attribute vec4 a_position;
attribute vec4 a_coords0;
uniform mat4 u_model_view_projection;
varying vec2 v_place;

void main() {
    v_place = a_coords0.xy;
    gl_Position = u_model_view_projection * a_position;
}
