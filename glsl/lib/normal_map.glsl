/* The world-space normal that a texel stands for, not yet normalised.
 * n and t are interpolated, in object space, and not normalised: the baker inverts exactly this. */
vec3 decode_normal(vec3 texel, vec4 settings, vec3 n, vec4 t, mat3 to_world)
{
  int space = int(settings.x);
  float strength = settings.y;
  vec3 m = 2.0 * texel - 1.0;
  m.y *= settings.z;

  if (space == SPACE_TANGENT) {
    if (settings.w > 0.0) {
      m.z = sine(length(m.xy));
    }
    m = vec3(m.xy * strength, mix(1.0, m.z, min(strength, 1.0)));
    vec3 b = (t.w < 0.0 ? -1.0 : 1.0) * cross(n, t.xyz);
    return to_world * (m.x * t.xyz + m.y * b + m.z * n);
  }
  vec3 plain = unit_or(to_world * n, m);
  return mix(plain, unit_or(space == SPACE_OBJECT ? to_world * m : m, plain), strength);
}
