// 1 in the place `index`, and 0 in the other three.
vec4 pick(float index) {
    return vec4(equal(vec4(floor(mod(index, 4.0))), vec4(0.0, 1.0, 2.0, 3.0)));
}

// At least 1 where the pattern has this pixel. Each of the 64 numbers holds half a row. ES 1.00 has
// neither bit operations nor variable indices.
float stipple(mat4 a, mat4 b, mat4 c, mat4 d) {
    vec2 pixel = floor(mod(gl_FragCoord.xy, 32.0));
    float index = 2.0 * pixel.y + floor(pixel.x / 16.0);
    vec4 part = pick(index / 16.0);
    float bits = dot((a * part.x + b * part.y + c * part.z + d * part.w) * pick(index / 4.0), pick(index));
    return mod((bits + 0.5) * exp2(mod(pixel.x, 16.0) - 15.0), 2.0);
}
