// pow() is undefined for 0 to the power 0, which lighting takes as 1.
float power(float base, float exponent) {
    return base > 0.0 ? pow(base, exponent) : float(exponent == 0.0);
}

// What a light gives a surface: columns for ambient, diffuse and specular.
mat3 shine(mat3 colors, vec3 normal, vec3 to_light, vec3 halfway, float shininess) {
    float facing = max(dot(normal, to_light), 0.0);
    float gloss = facing > 0.0 ? power(dot(normal, halfway), shininess) : 0.0;
    return mat3(colors[0], colors[1] * facing, colors[2] * gloss);
}
