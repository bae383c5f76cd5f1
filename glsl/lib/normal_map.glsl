#include "lib/point"

uniform sampler2D normal_image;

/* The vector that the texel stands for, in the map's own space. */
vec3 mapped_vector(Point point)
{
  vec3 m = 2.0 * stored_values(sample_map(normal_image, material.normal_map, point.at), material.normal_map) - 1.0;
  if (material.normal.w > 0.0) {
    m.z = sine(length(m.xy));
  }
  return m;
}

/* That vector in the world, not yet normalised. The baker inverts exactly this. */
vec3 mapped_to_world(Point point, vec3 m)
{
  mat3 to_world = mat3(to_world_x, to_world_y, to_world_z);
  vec3 n = point.frame_normal;
  vec4 t = point.frame_tangent;
  int space = int(material.normal.x);
  float strength = material.normal.y;
  m.y *= material.normal.z;

  if (space == SPACE_TANGENT) {
    m = vec3(m.xy * strength, mix(1.0, m.z, min(strength, 1.0)));
    vec3 b = (t.w < 0.0 ? -1.0 : 1.0) * cross(n, t.xyz);
    return to_world * (m.x * t.xyz + m.y * b + m.z * n);
  }
  vec3 plain = unit_or(to_world * n, m);
  return mix(plain, unit_or(space == SPACE_OBJECT ? to_world * m : m, plain), strength);
}
