/* The environment's light, integrated: some directions follow the sky's brightness, some the model's
 * highlight and some the cosine. Each counts by the chance that any of them had to find it (Veach). */
#include "lib/facets"
#include "sky/lobe"

uniform sampler2D sky_draws;
#ifdef SKY_SHADOWS
#include "sky/shadows"
#endif

const int BY_SKY = 3;
const int BY_HIGHLIGHT = 3;
const int BY_COSINE = 2;
#ifdef COAT
const int BY_COAT = 1;
#else
const int BY_COAT = 0;
#endif

/* The cells are those of core/scene/sky.py. */
vec3 drawn_from_sky(float chance, vec2 within)
{
  int draw = min(int(chance * 16384.0), 16383);
  int cell = int(texelFetch(sky_draws, ivec2(draw & 255, 128 + (draw >> 8)), 0).r);
  float z = (float(cell >> 8) + within.y) / 64.0 - 1.0;
  float turn = (float(cell & 255) + within.x) * (PI / 128.0);
  vec3 d = vec3(sine(z) * vec2(-cos(turn), sin(turn)), z);
#ifdef WORLD_MAP
  return normalize((vec4(d, 0.0) * world_cube.rotation).xyz);
#else
  return d;
#endif
}

float chance_of_sky(vec3 l)
{
  vec3 d = normalize(to_panorama(l));
  vec2 cell = vec2(128.0 - atan(d.y, d.x + 1e-20) * (128.0 / PI), 64.0 * (d.z + 1.0));
  return texelFetch(sky_draws, clamp(ivec2(cell), ivec2(0), ivec2(255, 127)), 0).r;
}

vec3 sky_light(Parameters p, vec3 color, Point point, Lobes lobes, Look m)
{
  Directions seen = seen_with(p, point, lobes, lobes.n);
  mat3 axes = lobe_axes(seen);
  vec2 slopes = lobe_shape(seen, m, lobes.variance).xy;
#ifdef SPREAD
  p = widened(p, lobes.variance, 0.0);
#endif
#ifdef COAT
  vec3 coat_t = any_tangent(lobes.coat);
  vec2 coat_slopes = vec2(slope_of(m.coat_roughness));
#endif
  vec3 noise = white_noise(gl_FragCoord.xy);
  vec3 total = vec3(0.0);
  for (int i = 0; i < BY_SKY + BY_HIGHLIGHT + BY_COSINE + BY_COAT; i++) {
    bool by_sky = i < BY_SKY;
    bool by_highlight = !by_sky && i < BY_SKY + BY_HIGHLIGHT;
    bool by_coat = i >= BY_SKY + BY_HIGHLIGHT + BY_COSINE;
    /* Each way walks through sequences of its own, which stay even however many samples follow. */
    int count = by_sky ? BY_SKY : (by_highlight ? BY_HIGHLIGHT : (by_coat ? BY_COAT : BY_COSINE));
    uvec3 steps = uint(int(frame.sampling.w) * count + i) * uvec3(3242174889u, 2447445414u, 2654435769u);
    vec3 at = fract(noise + vec3(steps >> 8u) / 16777216.0);

    vec3 l;
    if (by_sky) {
      l = drawn_from_sky(at.z, 0.01 + 0.98 * at.xy);
    }
    else if (by_highlight) {
      l = drawn_from_facets(axes, slopes, point.v, at.xy);
    }
#ifdef COAT
    else if (by_coat) {
      l = drawn_from_facets(mat3(coat_t, cross(lobes.coat, coat_t), lobes.coat), coat_slopes, point.v, at.xy);
    }
#endif
    else {
      l = axes * vec3(on_disc(at.xy), sqrt(1.0 - at.x));
    }

    Directions d = lit_from(seen, l);
    if (d.nl > 0.0 && dot(point.normal, l) > 0.0) {
      float chance = float(BY_SKY) * chance_of_sky(l) + float(BY_COSINE) * d.nl / PI;
      chance += float(BY_HIGHLIGHT) * chance_of_facets(seen.n, axes[0], slopes, point.v, l);
#ifdef COAT
      chance += float(BY_COAT) * chance_of_facets(lobes.coat, coat_t, coat_slopes, point.v, l);
#endif
      vec3 arriving = world_light(l, 0.0);
#ifdef SKY_SHADOWS
      arriving *= sky_visibility(point.position + point.normal * point.sunk, point.face, l);
#endif
      total += arriving * answer(p, color, d, true) / max(chance, 1e-6);
    }
  }
  return total;
}
