/* Directions drawn from a highlight, as GGX would shape it. */
#include "lib/ggx"

/* Mirrored in one of the facets that the eye sees (Dupuy and Benyoub's spherical caps). */
vec3 drawn_from_facets(mat3 axes, vec2 slopes, vec3 v, vec2 at)
{
  vec3 local = v * axes;
  vec3 stretched = normalize(vec3(local.xy * slopes, max(local.z, 1e-4)));
  float z = (1.0 - at.x) * (1.0 + stretched.z) - stretched.z;
  vec3 h = stretched + vec3(sine(z) * vec2(cos(2.0 * PI * at.y), sin(2.0 * PI * at.y)), z);
  return reflect(-v, axes * normalize(vec3(h.xy * slopes, max(h.z, 1e-9))));
}

float chance_of_facets(vec3 n, vec3 t, vec2 slopes, vec3 v, vec3 l)
{
  float nv = max(dot(n, v), 1e-4);
  return D_ggx(n, t, unit_or(l + v, n), slopes) / (2.0 * (nv + ggx_reach(nv, dot(v, t), slopes)));
}
