uniform sampler2D u_texture0;
uniform vec4 u_color;
varying vec2 v_place;

void main() {
    // A depth has 24 bits, with its lowest byte in red.
    vec3 bytes = floor(texture2D(u_texture0, v_place).rgb * 255.0 + 0.5);
    gl_FragDepth = dot(bytes, vec3(1.0, 256.0, 65536.0)) / 16777215.0;
    o_color = u_color;
}
