/* Hardware with no square root looked its unit vectors up in a small cubemap of 8 bits. */
#include "lib/cube"

uniform sampler2D unit_vectors;

vec3 looked_up(vec3 direction)
{
  return 2.0 * sample_sharp(unit_vectors, direction) - 1.0;
}

Directions through_cubemap(Directions exact)
{
  Directions d = lit_from(seen_from(looked_up(exact.n), exact.t, looked_up(exact.v)), looked_up(exact.l));
  d.h = looked_up(d.l + d.v);
  d.nl = max(d.nl, 1e-5);
  d.nh = clamp(dot(d.n, d.h), 1e-5, 1.0);
  d.vh = clamp(dot(d.v, d.h), 1e-5, 1.0);
  return d;
}

#define radiance(p, color, d) radiance(p, color, through_cubemap(d))
