/* `direction` laid into the surface, then turned about the normal. */
vec3 surface_tangent(vec3 n, vec3 direction, float angle)
{
  /* At a pole the direction runs along the normal, and any tangent will do. */
  vec3 b = unit_or(cross(n, direction), any_tangent(n));
  return cos(angle) * cross(b, n) + sin(angle) * b;
}
