// Packs the nearness into three bytes, since ES 2.0 has no depth textures.

uniform sampler2D u_texture0;
uniform float u_cutoff;

varying vec2 v_nearness;
varying vec2 v_coords;

void main() {
#ifdef CUT_OUT
    if (texture2D(u_texture0, v_coords).a < u_cutoff) discard;
#endif
    vec3 digits = fract(clamp(v_nearness.x / v_nearness.y, 0.0, 0.9999) * vec3(1.0, 255.0, 65025.0));
    o_color = vec4(digits - vec3(digits.yz / 255.0, 0.0), 1.0);
}
