#include "lib/cube"
#include "surface/point"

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

/* The first window that holds the point and its penumbra, or the last. Its number is in w. */
vec4 first_window(int index, int count, vec3 p, float search)
{
  vec4 chosen = vec4(shadows.maps[index].windows[0].xyz, 0.0);
  for (int i = 1; i < count; i++) {
    vec2 away = abs(p.xy - chosen.xy);
    bool holds = max(away.x, away.y) + min(search, 0.2 * chosen.z) < 0.98 * chosen.z;
    chosen = holds ? chosen : vec4(shadows.maps[index].windows[i].xyz, float(i));
  }
  return chosen;
}

InMap project(int index, vec3 position, vec3 face)
{
  vec4 tiles = shadows.maps[index].tiles;
  vec4 depth = shadows.maps[index].depth;
  vec4 origin = shadows.maps[index].origin;
  mat3 axes = mat3(shadows.maps[index].x_axis.xyz, shadows.maps[index].y_axis.xyz, shadows.maps[index].z_axis.xyz);
#ifdef LAMP_SHADOWS
  bool is_sun = origin.w > 0.0;
#else
  const bool is_sun = true;
#endif
  vec3 p = (position - origin.xyz) * axes;
  vec3 g = face * axes;

  vec4 window = first_window(index, is_sun ? int(tiles.w) : 1, p, depth.w * (p.z - depth.z));
  int tile = int(window.w);
#ifdef LAMP_SHADOWS
  if (!is_sun && tiles.w > 1.0) {
    tile = cube_face(p);
    p = p * cube_axes(tile);
    g = g * cube_axes(tile);
  }
#endif
  float texel = 2.0 * window.z / tiles.z;
  /* Lifted clear of a neighbouring face that rises within the filter. */
  p += g * texel * (is_sun ? 1.0 : p.z);
  /* Behind a lamp's only face there is nothing that casts. */
  p.z = is_sun ? p.z : max(p.z, 1e-6 * length(p));

  vec2 on_face = is_sun ? p.xy : p.xy / p.z;
  float w = is_sun ? p.z : -1.0 / p.z;
  /* Edge-on to the light, the slope is infinite. */
  float facing = is_sun ? min(g.z, -0.03) : min(dot(g, p), -0.03 * length(p));
  /* A caster within a fifth of the way from a lamp would need too wide a search. */
  float behind = is_sun ? w - depth.z : min(w - depth.z, -4.0 * w);

  InMap result;
  result.corner = tiles.xy + vec2(float(tile) * tiles.z, 0.0);
  result.size = tiles.z;
  result.at = (on_face - window.xy) / texel + 0.5 * tiles.z;
  result.slope = -g.xy / facing * texel * depth.y;
  result.depth = (w - depth.x) * depth.y - 0.25 * length(result.slope) - 5e-7;
  result.spread = depth.w / (depth.y * texel);
  result.search = min(depth.w * behind / texel, 0.2 * tiles.z);
  result.oblique = is_sun ? vec2(0.0) : on_face * inversesqrt(1.0 + sqrt(1.0 + dot(on_face, on_face)));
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

/* Blends the four nearest texels' answers. */
float hard_shadow(InMap m)
{
  vec2 corner = floor(m.at + 0.5);
  vec2 f = m.at + 0.5 - corner;
  vec4 stored = textureGather(shadow_atlas, (m.corner + corner) / vec2(textureSize(shadow_atlas, 0)));
  vec4 plane = m.depth + m.slope.x * (vec4(0.0, 1.0, 1.0, 0.0) - f.x) + m.slope.y * (vec4(1.0, 1.0, 0.0, 0.0) - f.y);
  vec4 lit = step(min(plane, vec4(1.0)), stored);
  /* Nothing casts at a tile's rim, or beyond it. */
  bool is_outside = min(corner.x, corner.y) < 1.0 || max(corner.x, corner.y) >= m.size;
  return is_outside ? 1.0 : mix(mix(lit.w, lit.z, f.x), mix(lit.x, lit.y, f.x), f.y);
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
float soft_shadow(InMap m, float hard, bool is_area)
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
  float wanted = m.spread * sum / max(found, 1.0);
  float radius = min(wanted, m.search);
  if (radius <= 1.0) {
    return hard;
  }
  float hidden = 0.0;
  for (int i = 0; i < FILTER_TAPS; i++) {
    hidden += float(lead_in_cone(m, direction, radius * sqrt((float(i) + 0.5) / float(FILTER_TAPS))) > 0.0);
    direction = golden_turn(direction);
  }
  /* Most of a very large light lies beyond the filter, and shines past the caster. */
  hidden *= is_area ? min(3.0 * radius / wanted, 1.0) : 1.0;
  return mix(hard, 1.0 - hidden / float(FILTER_TAPS), min(radius - 1.0, 1.0));
}
#endif

#ifdef SHEER_SHADOWS
uniform sampler2D sheer_atlas; /* what glass and blended layers let through to the nearest solid caster */

#ifdef BLENDED
uniform sampler2D sheer_depth;
#endif

vec3 sheer_shadow(InMap m, Point point)
{
  bool is_outside = min(m.at.x, m.at.y) < 2.0 || max(m.at.x, m.at.y) > m.size - 2.0;
  vec3 through = textureLod(sheer_atlas, (m.corner + m.at) / vec2(textureSize(shadow_atlas, 0)), 0.0).rgb;
#ifdef BLENDED
  /* A layer is in that product itself, and the first one has nothing before it. */
  float first = texelFetch(sheer_depth, ivec2(0.5 * (m.corner + clamp(m.at, 0.0, m.size - 1.0))), 0).r;
  is_outside = is_outside || first >= m.depth - 2.0 * length(m.slope);
  through = is_peeling > 0 ? min(through / max(1.0 - point.alpha, 0.02), vec3(1.0)) : through;
#endif
#ifdef GLASS
  is_outside = true;
#endif
  return is_outside ? vec3(1.0) : through;
}
#endif

vec3 cast_shadow(int index, Point point, vec3 position, vec3 l)
{
  if (shadows.maps[index].tiles.w == 0.0) {
    return vec3(1.0);
  }
  if (dot(point.normal, l) <= 0.0) {
    return vec3(0.0);
  }
  /* Near the terminator, a smooth mesh is lit on faces that its own ridges hide. Rise over them. */
  float is_smooth = min(50.0 * length(point.normal - point.face), 1.0);
  position += point.normal * mesh_sizes.x * is_smooth * (1.0 - smoothstep(0.0, 0.3, dot(point.face, l)));

  InMap m = project(index, position, point.face);
  float visible = hard_shadow(m);
#ifdef SOFT_SHADOWS
  if (m.search > 1.0) {
    visible = soft_shadow(m, visible, shadows.maps[index].y_axis.w > 0.0);
  }
#endif
#ifdef SHEER_SHADOWS
  return visible * sheer_shadow(m, point);
#else
  return vec3(visible);
#endif
}
