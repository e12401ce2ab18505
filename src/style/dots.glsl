// A dot of shade in each square cell, as large as the main light is weak.

// Cells to the unit; the threshold at N.L = 1 and at N.L = 0; the width of an edge in pixels.
uniform vec4 u_cells;
// The shade, and what the material's colour is multiplied by.
uniform vec4 u_shade;
// The colour of the rim's dots, and how far they reach.
uniform vec4 u_rim;

float main_light;

// How far it is to the middle of the cell, and to its nearest corner.
vec2 plane(vec2 place) {
    vec2 cells = place * u_cells.x;
    return vec2(length(fract(cells) - 0.5), length(fract(cells + 0.5) - 0.5));
}

// The main light of a place is the one that lights it most.
void add_light(ArrivingLight incoming, vec3 normal, vec3 to_eye) {
    float share = incoming.facing > 0.0 ? strength(incoming.color) * incoming.falloff * incoming.visibility : 1.0;
    main_light = max(main_light, incoming.facing * share);
}

void main() {
#ifdef PRELIT
    main_light = prelit().w;
#else
    main_light = -1.0;
    add_lights();
#endif
    float shaded = mix(u_cells.y, u_cells.z, 1.0 - min(main_light, 1.0));
    float rim = u_rim.w - max(dot(normalize(v_normal), toward_eye()), 0.0);

    vec2 away = pattern(u_window.z);
    vec2 edge = max(u_cells.w * vec2(length(vec2(dFdx(away.x), dFdy(away.x))), length(vec2(dFdx(away.y), dFdy(away.y)))), 1e-5);
    vec2 radius = vec2(shaded, rim);
    vec2 inside = clamp((radius - away) / edge + 0.5, 0.0, 1.0) * clamp(radius / edge, 0.0, 1.0);

    vec4 base = material();
    vec3 color = shoulder(base.rgb * u_shade.w) * mix(vec3(1.0), u_shade.rgb, inside.x);
    finish(mix(color, u_rim.rgb, inside.y) + emission(), base.a);
}
