/* All the light that leaves a point of a lit surface. */
#include "surface/shading"
#include "sky/world"

#ifdef GLOSS_MAP
uniform sampler2D gloss_image;
#endif

float gloss_at(Point point)
{
#ifdef GLOSS_MAP
  return mean_of(stored_values(sample_map(gloss_image, material.gloss_map, point.at), material.gloss_map));
#else
  return 1.0;
#endif
}

#ifdef SKY_ESTIMATE
#include "sky/estimate"
#endif
#ifdef SKY_SAMPLED
#include "sky/sampled"
#endif
#ifdef OPTICS
#include "surface/optics"
#endif
#ifdef GLASS
#include "look/glass"
#endif
#ifdef TERM
#include "surface/terms"
#endif

vec3 shade(Point point, Look m)
{
  Parameters p = unpack_parameters();
#ifdef FROM_MATERIAL
  p = followed(p, m);
#endif
  p = trimmed(p);
  p.specular *= gloss_at(point);
  Lobes lobes = find_lobes(point, m);
#ifdef HIGHLIGHTS_ONLY
  vec3 matte = vec3(0.0);
#else
  vec3 matte = m.color;
#endif
#ifdef TERM
  return material.term.x * single_term(p, matte, point, lobes);
#else
  vec3 lit = direct_light(p, matte, point, lobes);
#ifdef SKY_LIGHT
  lit += p.ambient * sky_light(p, matte, point, lobes, m);
#endif
#ifdef AMBIENT_TERM
#ifdef GLASS
  matte *= 1.0 - m.transmission * (1.0 - m.metallic);
#endif
  lit += p.ambient * matte * ambient_light(lobes.n);
#endif
#ifdef OPTICS
  lit = with_optics(lit, m.color, point, lobes.n, slope_variance(p) + lobes.variance);
#endif
#ifdef GLASS
  lit += through_glass(point, lobes.n, m);
#endif
#ifdef GLOWS
  lit += m.emission;
#endif
  return lit;
#endif
}
