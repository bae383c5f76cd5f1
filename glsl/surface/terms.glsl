/* One term alone. Those of a single light are of the first, which is the strongest. */
#include "surface/shading"

vec3 single_term(Parameters p, vec3 color, Point point, Lobes lobes)
{
  Directions d = lit_from(seen_with(p, point, lobes, lobes.n), incoming(frame.lights[0], point.position).l);
  marked_D = marked_G = marked_F = vec3(1.0);
  float is_lit = float(frame.world.w > 0.0 && d.nl > 0.0);
  d.nl = max(d.nl, 1e-5);
  radiance(p, color, d);
#ifdef TERM_DIFFUSE
  return direct_light(p, color, point, lobes) - direct_light(p, vec3(0.0), point, lobes);
#endif
#ifdef TERM_SPECULAR
  return direct_light(p, vec3(0.0), point, lobes);
#endif
#ifdef TERM_D
  return is_lit * marked_D;
#endif
#ifdef TERM_G
  return is_lit * marked_G;
#endif
#ifdef TERM_FRESNEL
  return is_lit * marked_F;
#endif
#ifdef TERM_NORMAL
  return 0.5 * d.n + 0.5;
#endif
#ifdef TERM_TANGENT
  return 0.5 * d.t + 0.5;
#endif
#ifdef TERM_SHADOW
  return vec3(share_of_light(point, 0.0));
#endif
}
