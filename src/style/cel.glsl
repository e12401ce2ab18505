// The material times a painted ball, read at the view-space normal.

uniform sampler2D u_texture2;
uniform vec4 u_gain;

void main() {
    vec4 base = material();
    vec3 paint = texture2D(u_texture2, normalize(v_normal).xy * 0.5 + 0.5).rgb;
    finish(base.rgb * paint * u_gain.x * u_exposure + emission(), base.a);
}
