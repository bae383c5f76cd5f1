#include "lib/frame"
#include "lib/instances"
#include "look/varyings"

#ifdef GOURAUD
#include "legacy/gouraud"
#endif

in vec3 position;
in vec3 normals;
out vec3 world_position;
out vec3 world_normal;
flat out vec2 mesh_sizes;
#ifdef OBJECT_FRAME
flat out vec3 to_world_x;
flat out vec3 to_world_y;
flat out vec3 to_world_z;
#endif
#ifdef TANGENT_FRAME
in vec4 tangents;
out vec3 object_normal;
out vec4 object_tangent;
#endif
#ifdef HEIGHT_MAP
in vec3 u_gradient;
in vec3 v_gradient;
out vec3 world_u_gradient;
out vec3 world_v_gradient;
out vec3 up_gradient;
#endif
#ifdef PRISMS
in float prism_index;
flat out float prism;
out vec3 object_position;
out vec3 object_view;
#endif
#ifdef ANISOTROPIC
in vec3 flow;
out vec3 world_tangent;
#endif
#ifdef DETAIL_UV
in vec2 uv;
out vec2 detail_coordinates;
#endif

void main()
{
  Instance instance = place(position);
  world_position = instance.position;
  world_normal = instance.normals * normals;
  mesh_sizes = instance_row(3).xy;
#ifdef TEXTURE_SPACE
  gl_Position = vec4(2.0 * uv - 1.0 + frame.shift.xy, 0.0, 1.0);
#else
  gl_Position = frame.world_to_clip * vec4(world_position, 1.0);
#endif

#ifdef OBJECT_FRAME
  to_world_x = instance.normals[0];
  to_world_y = instance.normals[1];
  to_world_z = instance.normals[2];
#endif
#ifdef TANGENT_FRAME
  object_normal = normals;
  object_tangent = tangents;
#endif
#ifdef HEIGHT_MAP
  world_u_gradient = instance.to_exact * (instance.normals * u_gradient);
  world_v_gradient = instance.to_exact * (instance.normals * v_gradient);
  up_gradient = instance.to_exact * world_normal;
#endif
#ifdef PRISMS
  prism = prism_index;
  object_position = position;
  object_view = instance.to_exact * ((frame.eye.xyz - frame.eye.w * world_position) * instance.normals);
#endif
#ifdef ANISOTROPIC
  /* A mesh with no UV map has no tangents: they circle its Z axis. */
  world_tangent = instance.linear * (dot(flow, flow) > 0.0 ? flow : vec3(-position.y, position.x, 0.0));
#endif
#ifdef DETAIL_UV
  detail_coordinates = uv;
#endif
  pass_look_on();
#ifdef GOURAUD
#ifdef ANISOTROPIC
  light_vertex(world_position, unit_or(world_normal, vec3(0.0, 0.0, 1.0)), world_tangent);
#else
  light_vertex(world_position, unit_or(world_normal, vec3(0.0, 0.0, 1.0)), vec3(0.0));
#endif
#endif
}
