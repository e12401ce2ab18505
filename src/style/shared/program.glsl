// What every per-pixel style's fragment shader starts with: the material, and the three spaces.

uniform sampler2D u_texture0;
uniform sampler2D u_texture1;
uniform vec4 u_emission;
uniform vec4 u_cutoff;
// The knee, and the room above it.
uniform vec4 u_shoulder;
// What takes gl_FragCoord to the whole picture, of which this may be a tile; then that picture's size.
uniform vec4 u_window;

varying vec4 v_color;
varying vec3 v_position;
varying vec3 v_normal;
varying vec4 v_coords;

// What the renderer multiplies all light by.
uniform float u_exposure;

#ifdef LIGHTMAP
uniform sampler2D u_texture4;
varying vec2 v_lightmap;

vec3 lightmap() {
    return texture2D(u_texture4, v_lightmap).rgb;
}
#else
vec3 lightmap() {
    return vec3(1.0);
}
#endif

#ifdef PRELIT
// The vertex colour is light, so the material's colour is here.
uniform vec4 u_material;
uniform vec4 u_prelit;

vec4 material() {
    return vec4(u_material.rgb, v_color.a) * texture2D(u_texture0, v_coords.xy);
}

// The light that the material brings, in place of the scene's: its hue, and then its grey.
vec4 prelit() {
    vec3 light = v_color.rgb * lightmap() + 1e-4;
    float grey = dot(light, vec3(0.299, 0.587, 0.114));
    return vec4(light / grey, grey * u_prelit.x * u_exposure);
}
#else
vec4 material() {
    return v_color * texture2D(u_texture0, v_coords.xy) * vec4(lightmap(), 1.0);
}
#endif

#ifdef EMISSION_UVS
varying vec2 v_emission;
#else
#define v_emission v_coords.xy
#endif

vec3 emission() {
    return u_emission.rgb * texture2D(u_texture1, v_emission).rgb;
}

float strength(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

// From 0 to 1 as x goes from 0 to width. A smoothstep of no width is undefined.
float rise(float x, float width) {
    return smoothstep(0.0, 1.0, x / max(width, 1e-4));
}

// Under automatic exposure, keeps bright colours apart from each other and from a white background.
vec3 shoulder(vec3 color) {
    float most = max(strength(color), u_shoulder.x);
    return color * (u_shoulder.x + u_shoulder.y * (1.0 - exp((u_shoulder.x - most) / u_shoulder.y))) / most;
}

// Comes last, since derivatives are undefined after a discard.
void finish(vec3 color, float alpha) {
#ifdef CUT_OUT
    if (alpha < u_cutoff.x) discard;
#endif
    o_color = vec4(color, alpha);
}

#if defined(SPACE_WINDOW) || defined(SPACE_UV) || defined(SPACE_OBJECT)
// The style's pattern at a place in a plane.
vec2 plane(vec2 place);

#ifdef SPACE_OBJECT
varying vec3 v_object;
varying vec3 v_object_normal;
#endif

// The style's pattern at this pixel. In the window, one unit is `pixels` long.
vec2 pattern(float pixels) {
#if defined(SPACE_WINDOW)
    return plane((gl_FragCoord.xy + u_window.xy) / pixels);
#elif defined(SPACE_UV)
    return plane(v_coords.xy);
#else
    // A steep power leaves only a narrow band where two projections muddle each other's marks.
    vec3 weights = abs(v_object_normal);
    weights = pow(weights / max(strength(weights), 1e-4) + 1e-3, vec3(24.0));
    vec2 sum = weights.x * plane(v_object.zy) + weights.y * plane(v_object.xz) + weights.z * plane(v_object.xy);
    return sum / (weights.x + weights.y + weights.z);
#endif
}
#endif
