/* The model's answer to all the lights. */
#include "surface/normals"
#include "light/visibility"
#include "light/light_points"
#include "look/parameters"

Directions seen_with(Parameters p, Point point, Lobes lobes, vec3 n)
{
#ifdef ANISOTROPIC
  Directions d = seen_from(n, surface_tangent(n, world_tangent, tangent_turn(p)), point.v);
#else
  Directions d = seen_from(n, vec3(0.0), point.v);
#endif
  d.coat = lobes.coat;
  return d;
}

/* A surface that mirrors the world itself takes only its matte light from the model. */
vec3 answer(Parameters p, vec3 color, Directions d, bool is_world)
{
#ifdef MIRRORS_WORLD
  if (is_world && d.nl > 0.0) {
    return radiance(p, color, d) - radiance(p, vec3(0.0), d);
  }
#endif
  return d.nl > 0.0 ? radiance(p, color, d) : vec3(0.0);
}

vec3 direct_light(Parameters p, vec3 color, Point point, Lobes lobes)
{
#ifdef GOURAUD
  float gloss = p.specular / max(typical_parameters().specular, 1e-9);
  return (color * vertex_matte + gloss * vertex_highlights) * share_of_light(point, 0.0);
#else
  vec3 total = vec3(0.0);
  Directions seen = seen_with(p, point, lobes, lobes.each[0].xyz);
  float variance = slope_variance(p);
  for (int i = 0; i < int(frame.world.w); i++) {
    bool is_world = frame.lights[i].z_axis.w > 0.0;
    int count = point_count(frame.lights[i], variance);
    vec3 l = incoming(frame.lights[i], point.position).l;
#ifdef AREA_SHADOWS
    /* All of the light counts as hidden if its centre is. One more point has a shadow map of its own,
     * and corrects that. So full light and full shadow have no noise, and the penumbra converges. */
    int partner = int(shadows.maps[i].z_axis.w);
    vec3 at_partner = vec3(0.0);
#else
    const int partner = 0;
#endif
    vec3 reflected = vec3(0.0);
    for (int j = 0; j < count + min(partner, 1); j++) {
      LightPoint light = light_point(frame.lights[i], point.position, j, seen, variance);
#ifdef AREA_SHADOWS
      if (j == count) {
        light = part_of_area(frame.lights[i], point.position, shadows.maps[partner].origin.xyz);
      }
#endif
      vec3 own = vec3(0.0);
      for (int k = 0; k < LOBE_COUNT; k++) {
#ifdef MANY_LOBES
        Directions d = seen_with(p, point, lobes, lobes.each[k].xyz);
#else
        Directions d = seen;
#endif
#ifdef WIDENED
        Parameters wider = widened(p, lobes.variances[k], light.variance);
#else
        Parameters wider = p;
#endif
        own += lobes.each[k].w * light.irradiance * answer(wider, color, lit_from(d, light.l), is_world);
      }
#ifdef AREA_SHADOWS
      at_partner = j == count ? own : at_partner;
      own *= float(j < count);
#endif
      reflected += own;
    }
    reflected *= is_world ? p.ambient : 1.0;
#ifdef AREA_LIGHTS
    /* A light that is setting shines past the surface that hides its centre. */
    float radius = apparent_radius(frame.lights[i], point.position);
    float shadowing = count > 1 ? smoothstep(0.1 * radius, 0.5 * radius, dot(point.normal, l)) : 1.0;
#else
    const float shadowing = 1.0;
#endif
#ifdef AREA_SHADOWS
    total += reflected;
    for (int j = 0; j <= min(partner, 1); j++) {
      vec3 part = j == 0 ? shadowing * (reflected - at_partner) : at_partner;
      vec3 towards = j == 0 ? l : unit_or(shadows.maps[partner].origin.xyz - point.position, l);
      if (dot(part, part) > 0.0) {
        total -= part * (1.0 - visibility(j == 0 ? i : partner, point, towards));
      }
    }
#else
    if (dot(reflected, reflected) > 0.0) {
      total += reflected * mix(vec3(1.0), visibility(i, point, l), shadowing);
    }
#endif
  }
  return total;
#endif
}
