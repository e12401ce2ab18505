// Draws a caster into a shadow map.

uniform mat4 u_model_view_projection;

attribute vec4 a_position;
attribute vec4 a_coords0;

// The first over the second is the nearness: 1 at the near plane, and 0 at the far one.
varying vec2 v_nearness;
varying vec2 v_coords;

void main() {
    vec4 clip = u_model_view_projection * a_position;
    gl_Position = clip;
    v_nearness = vec2(0.5 * (clip.w - clip.z), clip.w);
#ifdef CUT_OUT
    v_coords = a_coords0.xy;
#else
    v_coords = vec2(0.0);
#endif
}
