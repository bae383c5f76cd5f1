#include "surface/point"

/* The vector that a texel stands for, in the map's own space. `settings` are as `material.normal`. */
vec3 mapped_vector(vec3 texel, vec4 settings)
{
  vec3 m = 2.0 * texel - 1.0;
  if (settings.w > 0.0) {
    m.z = sine(length(m.xy));
  }
  return m;
}

/* That vector in the world, not yet normalised. The baker inverts exactly this. */
vec3 mapped_to_world(Point point, vec3 m, vec4 settings)
{
  mat3 to_world = mat3(to_world_x, to_world_y, to_world_z);
  vec3 n = point.frame_normal;
  vec4 t = point.frame_tangent;
  int space = int(settings.x);
  float strength = settings.y;
  m.y *= settings.z;

  if (space == SPACE_TANGENT) {
    m = vec3(m.xy * strength, mix(1.0, m.z, min(strength, 1.0)));
    vec3 b = (t.w < 0.0 ? -1.0 : 1.0) * cross(n, t.xyz);
    return to_world * (m.x * t.xyz + m.y * b + m.z * n);
  }
  vec3 plain = unit_or(to_world * n, m);
  return mix(plain, unit_or(space == SPACE_OBJECT ? to_world * m : m, plain), strength);
}
