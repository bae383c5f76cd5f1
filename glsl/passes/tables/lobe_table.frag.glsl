/* Integrates the model's own function over the sky, and finds its highlight's widths. */
#include "look/parameters"
#include "sky/table"

uniform vec4 table_layout; /* rows of roughness; panels; 1 where metal varies; 1 for a user's own model */
out vec4 pixel;

const int STEPS = 36;
const float FINEST_SLOPE = 3e-4;
const float WIDEST_WARP = 10.9; /* reaches a slope of 8 */

vec3 lit_by(Parameters p, vec3 color, Directions seen, vec3 l)
{
  return l.z > 0.0 ? radiance(p, color, lit_from(seen, l)) : vec3(0.0);
}

/* One of `count` directions, which crowd as the cosine does. */
vec3 spread_direction(int index, int count)
{
  vec2 flat_part = on_disc(vec2((float(index) + 0.5) / float(count), 0.618034 * float(index)));
  return vec3(flat_part, sine(length(flat_part)));
}

void main()
{
  vec2 texel = floor(screen_uv * vec2(TABLE_PARTS * TABLE_VIEWS, table_layout.x * table_layout.y));
  int part = int((texel.x + 0.5) / TABLE_VIEWS);
  float nv = max(square((texel.x - float(part) * TABLE_VIEWS) / (TABLE_VIEWS - 1.0)), 0.01);
  bool is_across = texel.y >= table_layout.x;
  bool is_matte = part == MATTE_OF_BLACK || part == MATTE_OF_WHITE;
  vec3 color = vec3(float(part != HIGHLIGHT_OF_BLACK && part != MATTE_OF_BLACK));

  Look m = typical_look();
  m.color = color;
  m.roughness = table_layout.x > 1.0 ? (texel.y - float(is_across) * table_layout.x) / (table_layout.x - 1.0) : m.roughness;
  m.metallic = table_layout.z > 0.0 ? float(part == HIGHLIGHT_OF_WHITE) : m.metallic;
  Parameters whole = without_coat(parameters_for(finished(m)));
  Parameters glossy = whole;
  glossy.diffuse = 0.0;
  vec3 v = is_across ? vec3(0.0, sine(nv), nv) : vec3(sine(nv), 0.0, nv);
  Directions seen = seen_from(vec3(0.0, 0.0, 1.0), vec3(1.0, 0.0, 0.0), v);

  /* A user's model may have a matte part that `diffuse` does not scale. It is the least that it reflects. */
  vec3 least = vec3(0.0);
  vec3 matte = vec3(0.0);
  for (int i = 0; i < 64; i++) {
    vec3 l = spread_direction(i, 64);
    vec3 brdf = lit_by(glossy, color, seen, l) / l.z;
    least = i == 0 ? brdf : (i < 40 ? min(least, brdf) : least);
    matte += (lit_by(whole, color, seen, l) / l.z - brdf) * (PI / 64.0);
  }
  least *= table_layout.w;
  pixel = vec4(matte + PI * least, 0.0);
  if (is_matte) {
    return;
  }

  /* Over the half vector's slopes, in steps that grow from the peak outwards: any width is resolved. */
  vec3 highlight = vec3(0.0);
  vec3 sums = vec3(0.0);
  float stride = 2.0 * WIDEST_WARP / float(STEPS);
  for (int i = 0; i < STEPS * STEPS; i++) {
    vec2 grown = exp((vec2(float(i % STEPS), float(i / STEPS)) + 0.5) * stride - WIDEST_WARP);
    vec2 slopes = 0.5 * FINEST_SLOPE * (grown - 1.0 / grown);
    vec2 cell = 0.5 * FINEST_SLOPE * (grown + 1.0 / grown) * stride;
    vec3 h = normalize(vec3(slopes, 1.0));
    vec3 l = reflect(-v, h);
    float solid_angle = 4.0 * max(dot(v, h), 0.0) * h.z * square(h.z) * cell.x * cell.y;
    vec3 light = max(lit_by(glossy, color, seen, l) - least * max(l.z, 0.0), vec3(0.0)) * solid_angle;
    highlight += light;
    sums += mean_of(light) * vec3(log(abs(slopes)), l.z - nv);
  }
  pixel = vec4(min(highlight, vec3(6e4)), 0.0);
  if (part == LOBE_SHAPE) {
    /* The mean logarithm is not misled by long tails. For GGX it is that of half the slope. */
    vec3 means = sums / max(mean_of(highlight), 1e-20);
    pixel = vec4(sqrt(min(2.0 * exp(means.xy), vec2(1.5))), max(means.z, 0.0), 0.0);
  }
}
