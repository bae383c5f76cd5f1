/* The model's answer to all the lights. */
#include "lib/light_points"
#include "lib/normals"
#include "lib/visibility"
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

#ifdef AREA_SHADOWS
/* An area light's shadow map is drawn from one point of it. This is that point's share of the light. */
float shadowed_share(int index, Point point, vec3 n, float whole)
{
  LightBlock light = frame.lights[index];
  vec3 offset = shadows.maps[index].origin.xyz - point.position;
  float d = length(vec4(offset, light.shape.w * sqrt(frame.sampling.z)));
  vec3 l = unit_or(offset, n);
  float cosine = max(dot(light.z_axis.xyz, l), 1e-6);
  float beam = light.intensity.w > 0.0 ? max(light.intensity.w - sine(cosine) / cosine, 0.0) * light.falloff.w : 1.0;
  float own = mean_of(light.intensity.rgb) * cosine * beam * max(dot(n, l), 0.0) /
              max(light.falloff.x + d * (light.falloff.y + d * light.falloff.z), 1e-12);
  float share = whole != 0.0 ? min(own / whole, 16.0) : 0.0;
  /* With one sample it is the centre, whose shadow counts in full unless it is setting. */
  return frame.sampling.z < 1.0 ? share : (light.intensity.w > 0.0 ? 1.0 : smoothstep(0.0, 0.6, share));
}
#endif

vec3 direct_light(Parameters p, vec3 color, Point point, Lobes lobes)
{
#ifdef GOURAUD
  float gloss = p.specular / max(typical_parameters().specular, 1e-9);
  return (color * vertex_matte + gloss * vertex_highlights) * share_of_light(point, 0.0);
#else
  vec3 total = vec3(0.0);
#ifndef MANY_LOBES
  Directions seen = seen_with(p, point, lobes, lobes.each[0].xyz);
#endif
  for (int i = 0; i < int(frame.world.w); i++) {
    bool is_world = frame.lights[i].z_axis.w > 0.0;
    vec3 reflected = vec3(0.0);
    float irradiance = 0.0;
    vec3 l = vec3(0.0);
    for (int j = 0; j < point_count(frame.lights[i]); j++) {
      LightPoint light = light_point(frame.lights[i], point.position, j);
      for (int k = 0; k < LOBE_COUNT; k++) {
#ifdef MANY_LOBES
        Directions seen = seen_with(p, point, lobes, lobes.each[k].xyz);
#endif
#ifdef WIDENED
        Parameters own = widened(p, lobes.variances[k], light.variance);
#else
        Parameters own = p;
#endif
        reflected += lobes.each[k].w * light.irradiance * answer(own, color, lit_from(seen, light.l), is_world);
      }
      irradiance += mean_of(light.irradiance) * max(dot(lobes.n, light.l), 0.0);
      l = light.l;
    }
    if (dot(reflected, reflected) > 0.0) {
#ifdef AREA_LIGHTS
      if (frame.lights[i].shape.x > 0.0) {
        l = incoming(frame.lights[i], point.position).l;
      }
#endif
#ifdef AREA_SHADOWS
      bool is_shared = frame.lights[i].shape.x > 0.0 && shadows.maps[i].tiles.w > 0.0;
      l = is_shared ? unit_or(shadows.maps[i].origin.xyz - point.position, l) : l;
      vec3 visible = 1.0 - (1.0 - visibility(i, point, l)) * (is_shared ? shadowed_share(i, point, lobes.n, irradiance) : 1.0);
#else
      vec3 visible = visibility(i, point, l);
#endif
      total += reflected * visible * (is_world ? p.ambient : 1.0);
    }
  }
  return total;
#endif
}
