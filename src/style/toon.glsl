// Each light in flat steps, with a hard shadow and a hard highlight.

// The number of steps, their width in N.L, the falloff at which a light ends, and what a prelit
// material's colour is multiplied by.
uniform vec4 u_steps;
// The highlight's size and falloff.
uniform vec4 u_highlight;
uniform vec4 u_specular;
uniform vec4 u_shadow_tint;

vec3 diffuse;
vec3 specular;

float cut(float value, float level) {
    // At a corner, pixels beyond the face can make it more than the whole range.
    float width = min(fwidth(value), 1.0);
    return rise(value - level + min(0.5 * width, level), width);
}

void add_light(ArrivingLight incoming, vec3 normal, vec3 to_eye) {
    // The map's edge is cut in its middle for every kind of light, so that a shadow keeps its size.
    float shadow = cut(incoming.visibility, 0.5) * cut(incoming.falloff, u_steps.z);
    float t = incoming.facing / u_steps.y;
    float intensity = clamp((floor(t) + rise(fract(t), fwidth(t))) / u_steps.x, 0.0, 1.0) * shadow;

    // pow(0, 0) is undefined.
    float r = dot(to_eye, reflect(-incoming.toward, normal)) * pow(max(dot(to_eye, normal), 1e-4), u_highlight.y);
    float s = rise(r - 1.0 + u_highlight.x, fwidth(r)) * shadow;
    diffuse += incoming.color * intensity * (1.0 - s);
    specular += incoming.color * s;
}

void main() {
    specular = vec3(0.0);
#ifdef PRELIT
    // Such light has no direction, so its strength takes the place of N.L, and it has no highlight.
    float t = prelit().w / u_steps.y - 0.5;
    float intensity = clamp((floor(t) + rise(fract(t), fwidth(t))) / u_steps.x, 0.0, 1.0);
    diffuse = mix(u_shadow_tint.rgb, prelit().rgb, intensity) * u_steps.w;
#else
    diffuse = u_shadow_tint.rgb;
    add_lights();
#endif
    vec4 base = material();
    finish(shoulder(base.rgb * diffuse) + u_specular.rgb * specular + emission(), base.a);
}
