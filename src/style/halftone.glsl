// Each light is thresholded against one screen.

uniform sampler2D u_texture2;
// The repeats, then the offset.
uniform vec4 u_tiling;
// The slope and the intercept of the screen's remapping; the intensity of ambient light; and the
// shade between the dots of a prelit material.
uniform vec4 u_remap;
uniform vec4 u_lightening;

float threshold;
float width;
vec3 light;

vec2 plane(vec2 place) {
    return texture2D(u_texture2, place * u_tiling.xy + u_tiling.zw).rr;
}

// A light that does not arrive leaves no specks where the screen is 0.
float lit(float intensity) {
    return rise(intensity - threshold + 0.5 * width, width) * min(64.0 * intensity, 1.0);
}

void add_light(ArrivingLight incoming, vec3 normal, vec3 to_eye) {
    light += incoming.color * lit(clamp((incoming.facing * 0.5 + 0.5) * incoming.falloff * incoming.visibility, 0.0, 1.0));
}

void main() {
    threshold = pattern(u_window.w).x * u_remap.x + u_remap.y;
    width = fwidth(threshold);
#ifdef PRELIT
    light = prelit().rgb * mix(u_remap.w, 1.0, lit(min(prelit().w, 1.0))) * u_lightening.x;
#else
    // Ambient light makes dim dots of one size, so that a shadow is dots and not a hole.
    light = u_ambient.rgb * u_gain.x / u_remap.z * lit(u_remap.z);
    add_lights();
#endif
    vec4 base = material();
    finish(shoulder(base.rgb * light) + emission(), base.a);
}
