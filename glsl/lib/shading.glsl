/* The model's answer to all the lights. */
#include "lib/normals"
#include "lib/visibility"
#include "lib/model"

Directions seen_with(Parameters p, Point point, vec3 n)
{
#ifdef ANISOTROPIC
  return seen_from(n, surface_tangent(n, world_tangent, tangent_turn(p)), point.v);
#else
  return seen_from(n, vec3(0.0), point.v);
#endif
}

vec3 direct_light(Parameters p, vec3 color, Point point, Lobes lobes)
{
#ifdef GOURAUD
  float gloss = p.specular / max(unpack_parameters().specular, 1e-9);
  return (color * vertex_matte + gloss * vertex_highlights) * share_of_light(point, 0.0);
#else
  vec3 total = vec3(0.0);
#ifndef SPREAD
  Directions seen = seen_with(p, point, lobes.n);
#endif
  for (int i = 0; i < int(frame.world.w); i++) {
    Incoming light = incoming(frame.lights[i], point.position);
    vec3 reflected = vec3(0.0);
#ifdef SPREAD
    for (int k = 0; k < LOBE_COUNT; k++) {
      Directions d = lit_from(seen_with(p, point, lobes.each[k].xyz), light.l);
      reflected += d.nl > 0.0 ? lobes.each[k].w * radiance(widened(p, lobes.variances[k]), color, d) : vec3(0.0);
    }
#else
    Directions d = lit_from(seen, light.l);
    reflected = d.nl > 0.0 ? radiance(p, color, d) : vec3(0.0);
#endif
    reflected *= light.irradiance;
    if (dot(reflected, reflected) > 0.0) {
      total += reflected * visibility(i, point, light.l);
    }
  }
  return total;
#endif
}
