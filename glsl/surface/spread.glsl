/* Reads the mip levels of core/images/spread.py. */
#include "surface/normal_map"

uniform sampler2D spread_levels;

float first_level_size()
{
  return float(textureSize(spread_levels, 0).y / LOBE_COUNT - 2);
}

vec4 spread_texel(vec2 uv, int lobe_index, float tier)
{
  float first = first_level_size();
  float size = first / exp2(tier);
  vec2 corner = vec2(2.0 * (first - size + tier), float(lobe_index) * (first + 2.0)) + 1.0;
  return textureLod(spread_levels, (corner + fract(uv) * size) / vec2(textureSize(spread_levels, 0)), 0.0);
}

/* `m` is the map's vector. Each lobe leans away from it as the lobe does from the mean of all. */
Lobes spread_lobes(Point point, vec3 m, Lobes lobes)
{
  MapPlace at = on_image(material.normal_map, point.at);
  float footprint = max(length(at.dx), length(at.dy));
  float first = first_level_size();
  float tier = clamp(log2(max(footprint * first, 1.0)), 0.0, log2(first));
  /* There is no spread within one texel of the map, and all of it from the first level on. */
  ivec2 size = textureSize(normal_image, 0);
  float texel = 1.0 / float(max(size.x, size.y));
  float share = clamp((footprint - texel) / max(1.0 / first - texel, 1e-9), 0.0, 1.0);

  mat4 sums;
  vec3 mean = vec3(0.0);
  for (int k = 0; k < LOBE_COUNT; k++) {
    sums[k] = mix(spread_texel(at.uv, k, floor(tier)), spread_texel(at.uv, k, ceil(tier)), fract(tier));
    mean += sums[k].xyz;
  }
  float scale = share * square(material.normal.y);
  lobes.variance = scale * (1.0 / clamp(length(mean), 0.1, 1.0) - 1.0);
  for (int k = 0; k < LOBE_COUNT; k++) {
    vec3 lean = share * (unit_or(sums[k].xyz, m) - unit_or(mean, m));
    vec3 n = unit_or(point.side * mapped_to_world(point, unit_or(m, m) + lean, material.normal), point.v);
    lobes.each[k] = vec4(n, sums[k].w);
    /* Toksvig's estimate. An empty lobe has no length. */
    lobes.variances[k] = scale * (1.0 / clamp(length(sums[k].xyz) / max(sums[k].w, 1e-6), 0.1, 1.0) - 1.0);
  }
  return lobes;
}
