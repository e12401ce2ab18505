// The vertex shader of every per-pixel style.

invariant gl_Position;

uniform mat4 u_model_view_projection;
uniform mat3 u_normal_matrix;
// From the mesh to the space that the lights are in.
uniform mat4 u_model_to_lights;
uniform mat3 u_normals_to_lights;
// x: one over the scene's diagonal.
uniform vec4 u_per_size;

attribute vec4 a_position;
attribute vec3 a_normal;
attribute vec4 a_color;
attribute vec4 a_coords0;
attribute vec4 a_coords1;
#ifdef LIGHTMAP
attribute vec4 a_coords3;
varying vec2 v_lightmap;
#endif
#ifdef EMISSION_UVS
attribute vec4 a_coords4;
varying vec2 v_emission;
#endif

varying vec4 v_color;
varying vec3 v_position;
varying vec3 v_normal;
// The mesh's own coordinates, then those for a screen, in diagonals of the scene.
varying vec4 v_coords;
#ifdef SPACE_OBJECT
varying vec3 v_object;
varying vec3 v_object_normal;
#endif

void main() {
    gl_Position = u_model_view_projection * a_position;
    v_color = a_color;
#ifdef LIGHTMAP
    v_lightmap = a_coords3.xy;
#endif
#ifdef EMISSION_UVS
    v_emission = a_coords4.xy;
#endif
    v_position = (u_model_to_lights * a_position).xyz;
#ifdef VIEW_NORMALS
    v_normal = normalize(u_normal_matrix * a_normal);
#else
    v_normal = normalize(u_normals_to_lights * a_normal);
#endif
    v_coords = a_coords1.xyxy * u_per_size.x;
#ifdef HAS_UVS
    v_coords.xy = a_coords0.xy;
#endif
#ifdef SPACE_OBJECT
    v_object = a_position.xyz * u_per_size.x;
    v_object_normal = a_normal;
#endif
}
