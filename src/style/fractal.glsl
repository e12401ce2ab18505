// Dots that stick to the surface and keep their spacing on screen.

// The radius that gives each tone, by the tone across and the number of dots in a cell upward.
uniform sampler2D u_texture2;
// The spacing in pixels; what a texel of 1 stands for; then the table's size.
uniform vec4 u_dots;
// The tone's gain, power, upper limit and contrast.
uniform vec4 u_tone;
uniform vec4 u_ink;
uniform vec4 u_paper;

// How much of the pixel the nearest dot of a lattice covers. `steps` takes cells to pixels' steps.
float cover(vec2 cells, float radius, mat2 steps) {
    vec2 offset = fract(cells + 0.5) - 0.5 + 1e-6;
    float away = length(offset);
    float pixel = max(length(offset / away * steps), 1e-6);
    // A soft edge adds a twelfth of a pixel to the square of the radius. A dot too small for that fades.
    float square = radius * radius / (pixel * pixel);
    return clamp(sqrt(max(square - 1.0 / 12.0, 0.25)) - away / pixel + 0.5, 0.0, 1.0) * min(3.0 * square, 1.0);
}

void main() {
    vec4 base = material();
#ifdef PRELIT
    base.rgb *= prelit().w;
#endif
    float grey = dot(base.rgb * u_tone.x + emission(), vec3(0.299, 0.587, 0.114));
    float tone = u_tone.z * clamp(0.5 + (pow(max(grey, 1e-6), u_tone.y) - 0.5) * u_tone.w, 0.0, 1.0);

    // How much surface a pixel spans: the mean of both directions, until one is far the longer.
    vec2 across = dFdx(v_coords.zw) * 4096.0;
    vec2 up = dFdy(v_coords.zw) * 4096.0;
    float area = abs(across.x * up.y - across.y * up.x);
    float span = sqrt(max(max(area, 0.4 * (dot(across, across) + dot(up, up))), 1e-20)) / 4096.0;

    // A cell is the next power of two above the spacing, and holds from one dot to four.
    float level = log2(span * u_dots.x);
    float octave = ceil(level);
    float count = exp2(2.0 * (octave - level));
    float scale = exp2(-octave);
    vec2 cells = v_coords.zw * scale;
    mat2 steps = mat2(across, up) * (scale / 4096.0);

    vec2 place = (vec2(sqrt(1.0 - tone), (count - 1.0) / 3.0) * (u_dots.zw - 1.0) + 0.5) / u_dots.zw;
    float radius = texture2D(u_texture2, place).r * u_dots.y * inversesqrt(count);
    // In Bayer's order, each grows from nothing. Four whole ones are the next octave's first.
    vec3 grown = radius * sqrt(clamp(count - vec3(1.0, 2.0, 3.0), 0.0, 1.0));
    float inked = cover(cells, radius, steps)
        + cover(cells + 0.5, grown.x, steps)
        + cover(cells + vec2(0.5, 0.0), grown.y, steps)
        + cover(cells + vec2(0.0, 0.5), grown.z, steps);
    // Soft edges would leave specks where the last holes close.
    inked = clamp(max(inked, 1.0 - 64.0 * tone), 0.0, 1.0);
    finish(mix(u_paper.rgb, u_ink.rgb, inked), base.a);
}
