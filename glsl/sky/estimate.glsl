/* The environment's light in one smooth sample: the model's integrals, times the sky blurred to match. */
#include "sky/lobe"

uniform SkyBlock sky;

vec3 sky_over_ground(vec3 direction, float variance)
{
  vec3 d = normalize(direction);
  float edge = 0.01 + 1.6 * sqrt(variance);
  return world_light(d, variance) * smoothstep(-edge, edge, dot(d, sky.ground.xyz) + sky.ground.w);
}

vec3 mirrored_sky(Directions seen, vec3 shape)
{
  vec3 leaning = reflect(-seen.v, seen.n) + 1.5 * shape.z * seen.n;
#ifdef ANISOTROPIC
  /* A row of taps along the wider axis. */
  float wide = min(max(shape.x, shape.y), 0.8);
  float narrow = min(shape.x, shape.y);
  vec3 axis = (shape.x > shape.y ? seen.t : seen.b) * sqrt(max(square(wide) - square(narrow), 0.0));
  float variance = 2.0 * max(square(narrow), square(0.35 * wide));
  vec3 total = vec3(0.0);
  for (int i = -1; i <= 1; i++) {
    vec3 l = reflect(-seen.v, normalize(seen.n + 0.55 * float(i) * axis));
    total += sky_over_ground(l + max(1.5 * shape.z, -dot(l, seen.n)) * seen.n, variance) / 3.0;
  }
  return total;
#else
  return sky_over_ground(leaning, 2.0 * shape.x * shape.y * sqrt(seen.nv));
#endif
}

vec3 sky_light(Parameters p, vec3 color, Point point, Lobes lobes, Look m)
{
  Directions seen = seen_with(p, point, lobes, lobes.n);
  vec4 n = vec4(lobes.n, 1.0);
  vec3 around = max(vec3(dot(n, sky.matte[0] * n), dot(n, sky.matte[1] * n), dot(n, sky.matte[2] * n)), vec3(0.0));
  /* Where metal varies, the table has bare metal for white, and none for the rest. */
#ifdef MAPPED_METAL
  vec3 tint = color * m.metallic;
  float tabled = 1.0 - typical_look().transmission;
#else
  vec3 tint = color;
  float tabled = typical_look().matte;
#endif
  vec3 matte = color * from_table(MATTE_OF_WHITE, seen, m);
#ifndef MIRRORS_WORLD
  matte += (1.0 - color) * from_table(MATTE_OF_BLACK, seen, m);
#endif
  vec3 total = around * matte * (tabled > 1e-3 ? m.matte / tabled : 1.0);

#ifndef MIRRORS_WORLD
  vec3 highlight = mix(from_table(HIGHLIGHT_OF_BLACK, seen, m), from_table(HIGHLIGHT_OF_WHITE, seen, m), tint);
  total += gloss_at(point) * highlight * mirrored_sky(seen, lobe_shape(seen, m, lobes.variance));
#endif
#ifdef COAT
  float nv = clamp(dot(lobes.coat, point.v), 1e-5, 1.0);
  float slope = slope_of(m.coat_roughness);
  float albedo = coat_albedo(nv, slope, m.coat_ior);
  total *= under_coat(nv, m.coat, albedo, m.coat_ior, m.coat_tint);
#ifndef MIRRORS_WORLD
  total += m.coat * albedo * sky_over_ground(reflect(-point.v, lobes.coat), 2.0 * square(slope));
#endif
#endif
  return total;
}
