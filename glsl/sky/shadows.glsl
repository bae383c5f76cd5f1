/* Small shadow maps from all round the sky, laid out as an unfolded octahedron. The nearest one answers. */
#include "lib/math"

uniform SkyShadowBlock sky_shadows;
uniform sampler2D sky_atlas;

float in_sky_map(ivec2 tile, vec3 position, vec3 face)
{
  int first = 3 * (tile.y * int(sky_shadows.grid.x) + tile.x);
  vec4 x_row = sky_shadows.rows[first];
  vec4 z_row = sky_shadows.rows[first + 2];
  /* Lifted by a texel, so that the point's own triangle cannot hide it. */
  vec4 lifted = vec4(position + face / length(x_row.xyz), 1.0);
  vec2 texel = floor(vec2(dot(x_row, lifted), dot(sky_shadows.rows[first + 1], lifted)));
  vec2 within = clamp(texel, 0.0, sky_shadows.grid.y - 1.0);
  float stored = texelFetch(sky_atlas, tile * int(sky_shadows.grid.y) + ivec2(within), 0).r;
  return float(any(notEqual(texel, within)) || stored >= min(dot(z_row, lifted) - 1e-6, 1.0) || dot(z_row.xyz, face) > 0.0);
}

float sky_visibility(vec3 position, vec3 face, vec3 l)
{
  /* The nearest map of a grazing direction could look from below the surface. */
  vec3 d = l + face * max(2.5 / sky_shadows.grid.x - dot(face, l), 0.0);
  d /= abs(d.x) + abs(d.y) + abs(d.z);
  vec2 unfolded = d.z >= 0.0 ? d.xy : (1.0 - abs(d.yx)) * (2.0 * step(0.0, d.xy) - 1.0);
  return in_sky_map(ivec2(min(0.5 * unfolded + 0.5, 0.9999) * sky_shadows.grid.x), position, face);
}
