#include "lib/cube"
#include "lib/point"

uniform ShadowBlock shadows;
uniform sampler2D shadow_atlas;

const int SEARCH_TAPS = 16;
const int FILTER_TAPS = 24;

/* A point in one tile of the atlas, in texels and in the stored depth. */
struct InMap {
  vec2 corner;
  float size;
  vec2 at;
  float depth;
  vec2 slope;   /* of its triangle */
  float spread; /* the penumbra's radius, for each unit of depth behind the caster */
  float search; /* the widest penumbra that it can lie in */
  vec2 oblique; /* off a lamp's axis a penumbra is oval: its long axis, times how much longer that is */
};

int sun_cascade(int index, vec3 p, float search)
{
  int last = int(shadows.maps[index].tiles.w) - 1;
  int chosen = last;
  for (int i = last - 1; i >= 0; i--) {
    vec3 window = shadows.maps[index].windows[i].xyz;
    vec2 away = abs(p.xy - window.xy);
    chosen = max(away.x, away.y) + min(search, 0.2 * window.z) < 0.98 * window.z ? i : chosen;
  }
  return chosen;
}

InMap project(int index, vec3 position, vec3 face)
{
  vec4 tiles = shadows.maps[index].tiles;
  vec4 depth = shadows.maps[index].depth;
  vec4 origin = shadows.maps[index].origin;
  mat3 axes = mat3(shadows.maps[index].x_axis.xyz, shadows.maps[index].y_axis.xyz, shadows.maps[index].z_axis.xyz);
  bool is_sun = origin.w > 0.0;
  vec3 p = (position - origin.xyz) * axes;
  vec3 g = face * axes;

  int tile = is_sun ? sun_cascade(index, p, depth.w * (p.z - depth.z)) : 0;
  vec3 window = shadows.maps[index].windows[tile].xyz;
  if (!is_sun && tiles.w > 1.0) {
    tile = cube_face(p);
    p = p * cube_axes(tile);
    g = g * cube_axes(tile);
  }
  float texel = 2.0 * window.z / tiles.z;
  /* Lifted clear of a neighbouring face that rises within the filter. */
  p += g * texel * (is_sun ? 1.0 : p.z);
  /* Behind a lamp's only face there is nothing that casts. */
  p.z = is_sun ? p.z : max(p.z, 1e-6 * length(p));

  vec2 st = is_sun ? p.xy : p.xy / p.z;
  float w = is_sun ? p.z : -1.0 / p.z;
  /* Edge-on to the light, the slope is infinite. */
  float facing = is_sun ? min(g.z, -0.03) : min(dot(g, p), -0.03 * length(p));
  /* A caster within a fifth of the way from a lamp would need too wide a search. */
  float behind = is_sun ? w - depth.z : min(w - depth.z, -4.0 * w);

  InMap result;
  result.corner = tiles.xy + vec2(float(tile) * tiles.z, 0.0);
  result.size = tiles.z;
  result.at = (st - window.xy) / texel + 0.5 * tiles.z;
  result.slope = -g.xy / facing * texel * depth.y;
  result.depth = (w - depth.x) * depth.y - 0.25 * length(result.slope) - 5e-7;
  result.spread = depth.w / (depth.y * texel);
  result.search = min(depth.w * behind / texel, 0.2 * tiles.z);
  result.oblique = is_sun ? vec2(0.0) : st * inversesqrt(1.0 + sqrt(1.0 + dot(st, st)));
  return result;
}

/* How far in front of the point a texel's caster is. 0 if that is no higher than the point's own plane. */
float caster_lead(InMap m, vec2 offset)
{
  vec2 texel = floor(m.at + offset);
  vec2 within = clamp(texel, 0.0, m.size - 1.0);
  float stored = texelFetch(shadow_atlas, ivec2(m.corner + within), 0).r;
  bool casts = all(equal(texel, within)) && stored < min(m.depth + dot(m.slope, texel + 0.5 - m.at), 1.0);
  return casts ? max(m.depth - stored, 1e-9) : 0.0;
}

float hard_shadow(InMap m)
{
  /* A quadratic B-spline over 3 x 3 texels. */
  vec2 f = fract(m.at);
  vec2 before = 0.5 * (1.0 - f) * (1.0 - f);
  vec2 after = 0.5 * f * f;
  vec3 across = vec3(before.x, 1.0 - before.x - after.x, after.x);
  vec3 up = vec3(before.y, 1.0 - before.y - after.y, after.y);
  float visible = 0.0;
  for (int y = 0; y < 3; y++) {
    for (int x = 0; x < 3; x++) {
      visible += across[x] * up[y] * float(caster_lead(m, vec2(float(x - 1), float(y - 1))) == 0.0);
    }
  }
  return visible;
}

#ifdef SOFT_SHADOWS
vec2 golden_turn(vec2 d)
{
  return vec2(-0.7373688 * d.x - 0.6754903 * d.y, 0.6754903 * d.x - 0.7373688 * d.y);
}

/* A tap counts only if its caster is high enough to hide some of the light. A wall beside the point is not. */
float lead_in_cone(InMap m, vec2 direction, float radius)
{
  float lead = caster_lead(m, radius * (direction + m.oblique * dot(m.oblique, direction)));
  return 3.0 * lead * m.spread + 1.5 > radius ? lead : 0.0;
}

/* Percentage-closer soft shadows: the casters' mean distance sets the filter's width. */
float soft_shadow(InMap m, float hard)
{
  /* Interleaved gradient noise turns the taps from pixel to pixel. */
  float noise = fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))) + frame.backdrop.w);
  vec2 direction = vec2(cos(2.0 * PI * noise), sin(2.0 * PI * noise));
  float sum = 0.0;
  float found = 0.0;
  for (int i = 0; i < SEARCH_TAPS; i++) {
    /* Dense in the middle, where casters of every distance can lie. */
    float lead = lead_in_cone(m, direction, m.search * float(i) / float(SEARCH_TAPS - 1));
    sum += lead;
    found += float(lead > 0.0);
    direction = golden_turn(direction);
  }
  float radius = min(m.spread * sum / max(found, 1.0), m.search);
  if (radius <= 1.0) {
    return hard;
  }
  float hidden = 0.0;
  for (int i = 0; i < FILTER_TAPS; i++) {
    hidden += float(lead_in_cone(m, direction, radius * sqrt((float(i) + 0.5) / float(FILTER_TAPS))) > 0.0);
    direction = golden_turn(direction);
  }
  return mix(hard, 1.0 - hidden / float(FILTER_TAPS), min(radius - 1.0, 1.0));
}
#endif

float cast_shadow(int index, Point point, vec3 position, vec3 l)
{
  if (shadows.maps[index].tiles.w == 0.0) {
    return 1.0;
  }
  if (dot(point.normal, l) <= 0.0) {
    return 0.0;
  }
  /* Near the terminator, a smooth mesh is lit on faces that its own ridges hide. Rise over them. */
  float is_smooth = min(50.0 * length(point.normal - point.face), 1.0);
  position += point.normal * mesh_sizes.x * is_smooth * (1.0 - smoothstep(0.0, 0.3, dot(point.face, l)));

  InMap m = project(index, position, point.face);
  float visible = hard_shadow(m);
#ifdef SOFT_SHADOWS
  if (m.search > 1.0) {
    visible = soft_shadow(m, visible);
  }
#endif
  return visible;
}
