#include "lib/ambient"
#include "lib/base_color"
#include "lib/shading"
#ifdef PARALLAX
#include "lib/parallax"
#endif
#ifdef PRISMS
#include "lib/prisms"
#endif
#ifdef OPTICS
#include "lib/optics"
#endif
#ifdef TERM
#include "lib/terms"
#endif
#ifdef GLOSS_MAP
uniform sampler2D gloss_image;
#endif

out vec4 pixel;

vec3 shade(Point point, vec3 color)
{
  Parameters p = unpack_parameters();
#ifdef GLOSS_MAP
  vec3 gloss = stored_values(sample_map(gloss_image, material.gloss_map, point.at), material.gloss_map);
  p.specular *= dot(gloss, vec3(1.0 / 3.0));
#endif
  Lobes lobes = find_lobes(point);
#ifdef HIGHLIGHTS_ONLY
  vec3 matte = vec3(0.0);
#else
  vec3 matte = color;
#endif
#ifdef TERM
  return material.term.x * single_term(p, matte, point, lobes);
#else
  vec3 lit = direct_light(p, matte, point, lobes);
#ifndef HIGHLIGHTS_ONLY
  lit += p.ambient * matte * ambient_light(lobes.n);
#endif
#ifdef OPTICS
  lit = with_optics(lit, color, point, lobes.n, slope_variance(p) + lobes.variance);
#endif
  return lit;
#endif
}

void main()
{
  Point point = interpolated_point();
#ifdef PARALLAX
  point = with_parallax(point);
#endif
#ifdef PRISMS
  point = through_prism(point);
#endif
  vec4 color = base_color(point);
#ifdef UNLIT
  pixel = vec4(color.rgb, 1.0);
#else
  pixel = vec4(shade(point, color.rgb), 1.0);
#endif
  /* Discard last: derivatives need the neighbouring pixels alive. */
  if (!point.found || is_cut_out(color)) {
    discard;
  }
}
