// Per-pixel lights and their shadow maps. Of the LIGHTS lights, the first CASTERS have a map.

// A position and 1, or the direction to a light and 0.
uniform vec4 u_place[LIGHTS];
// The colour, and one over the radius.
uniform vec4 u_color[LIGHTS];
// Dotted with the direction to the light and 1, it gives what a spot's cone lets through.
uniform vec4 u_cone[LIGHTS];
uniform vec4 u_ambient;
// A position and 1, or for a parallel projection a direction and 0.
uniform vec4 u_eye;
// What each light's colour is multiplied by, and its falloff.
uniform vec4 u_gain;

struct ArrivingLight {
    vec3 toward;
    vec3 color;
    // N.L, which is negative on the far side.
    float facing;
    float falloff;
    // From 0 in a cast shadow to 1 out of it.
    float visibility;
};

// Each style defines this, to take in one light.
void add_light(ArrivingLight incoming, vec3 normal, vec3 to_eye);

#if CASTERS > 0
// An atlas of how near to its light the first surface is, in 24 bits.
uniform sampler2D u_texture3;
// One over its size.
uniform vec4 u_atlas;
// To the light's own space, where z is the nearness of a parallel light, or else one over it.
uniform mat4 u_shadow_matrix[CASTERS];
// The map's corner and side in texels. Then 0, or for a cube the share of each face within 45 degrees.
uniform vec4 u_tile[CASTERS];
// The size of a texel: at any distance from a parallel light, or else at a distance of 1.
uniform float u_texel_size[CASTERS];
// x: the radius of a soft edge, in the scene's units.
uniform vec4 u_penumbra;

float tap(vec2 texel, vec3 tile, float nearness) {
    vec2 place = (tile.xy + clamp(texel, 0.5, tile.z - 0.5)) * u_atlas.xy;
    return step(dot(texture2D(u_texture3, place).rgb, vec3(1.0, 1.0 / 255.0, 1.0 / 65025.0)), nearness);
}

float shadow_visibility(mat4 shadow_matrix, vec4 tile, float texel_size, bool parallel, ArrivingLight incoming, vec3 normal) {
#ifdef SOFT_SHADOWS
    float reach = clamp(u_penumbra.x / texel_size, 1.5, tile.w > 0.0 ? 3.0 : 32.0);
#else
    float reach = 1.5;
#endif
    // Lifted by the filter's reach, a surface clears its own texels at any slope. Where light only
    // grazes it, it must also clear the facets that stand for a curve.
    float slope = sqrt(max(1.0 - incoming.facing * incoming.facing, 0.0));
    float lift = reach * slope + 0.5 + 2.0 * smoothstep(0.95, 1.0, slope);
    vec3 seen = (shadow_matrix * vec4(v_position + texel_size * (lift * normal + incoming.toward), 1.0)).xyz;

    if (tile.w > 0.0) {
        vec3 size = abs(seen);
        float column = size.x > max(size.y, size.z) ? 0.0 : size.y > size.z ? 1.0 : 2.0;
        seen = column < 0.5 ? seen.yzx : column < 1.5 ? seen.zxy : seen;
        tile.xy += tile.z * vec2(column, step(seen.z, 0.0));
        seen = vec3(seen.xy * tile.w, abs(seen.z));
    }
    if (!parallel) {
        seen = vec3(seen.xy, 1.0) / max(seen.z, 1e-3);
    }
    vec2 texel = (seen.xy * 0.5 + 0.5) * tile.z;

    float sum = 0.0;
#ifdef SOFT_SHADOWS
    // Vogel's spiral covers a disc evenly.
    for (int i = 0; i < 12; i++) {
        float angle = 2.39996 * float(i);
        sum += tap(texel + reach * sqrt((float(i) + 0.5) / 12.0) * vec2(cos(angle), sin(angle)), tile.xyz, seen.z);
    }
    return sum / 12.0;
#else
    // A quadratic B-spline, whose contours have no corners when they are cut hard.
    vec2 middle = floor(texel) + 0.5;
    vec2 low = 0.5 * (0.5 + middle - texel) * (0.5 + middle - texel);
    vec2 high = 0.5 * (0.5 - middle + texel) * (0.5 - middle + texel);
    vec3 across = vec3(low.x, 1.0 - low.x - high.x, high.x);
    vec3 up = vec3(low.y, 1.0 - low.y - high.y, high.y);
    for (int i = 0; i < 3; i++) {
        vec2 row = middle + vec2(0.0, float(i) - 1.0);
        vec3 taps = vec3(
            tap(row - vec2(1.0, 0.0), tile.xyz, seen.z),
            tap(row, tile.xyz, seen.z),
            tap(row + vec2(1.0, 0.0), tile.xyz, seen.z));
        sum += up[i] * dot(across, taps);
    }
    return sum;
#endif
}
#endif

vec3 toward_eye() {
    return normalize(u_eye.xyz - v_position * u_eye.w);
}

// The light model, as `Light::incidence` has it on the CPU.
ArrivingLight arriving(vec4 place, vec4 color, vec4 cone, vec3 normal) {
    vec3 offset = place.xyz - v_position * place.w;
    vec3 toward = offset / max(length(offset), 1e-20);
    offset *= color.w;
    float falloff = clamp(dot(cone, vec4(toward, 1.0)), 0.0, 1.0) / (1.0 + dot(offset, offset));
    // A light whose reach is lengthened is dimmed to make up for it.
    float gain = u_gain.x * mix(1.0, inversesqrt(u_gain.y), place.w);
    return ArrivingLight(toward, color.rgb * gain, dot(normal, toward), min(falloff * u_gain.y, 1.0), 1.0);
}

// Calls `add_light` for each light. ES 1.00 lets only a loop's own counter index a uniform.
void add_lights() {
    vec3 normal = normalize(v_normal);
    vec3 to_eye = toward_eye();
#if CASTERS > 0
    for (int i = 0; i < CASTERS; i++) {
        ArrivingLight incoming = arriving(u_place[i], u_color[i], u_cone[i], normal);
        bool parallel = u_place[i].w == 0.0;
        float texel_size = u_texel_size[i] * (parallel ? 1.0 : distance(u_place[i].xyz, v_position));
        // Well round the far side, a surface is in its own shadow.
        bool matters = incoming.facing > -0.4 && incoming.falloff > 0.0;
        incoming.visibility = matters ? shadow_visibility(u_shadow_matrix[i], u_tile[i], texel_size, parallel, incoming, normal) : 0.0;
        add_light(incoming, normal, to_eye);
    }
#endif
#if LIGHTS > CASTERS
    for (int i = CASTERS; i < LIGHTS; i++) {
        add_light(arriving(u_place[i], u_color[i], u_cone[i], normal), normal, to_eye);
    }
#endif
}
