/* What shows through the material's glass: the picture so far, along the refracted ray. */
#include "lib/ggx"
#include "surface/refraction"
#include "sky/world"

uniform sampler2D behind;
uniform sampler2D behind_depth; /* of what is solid */
uniform vec2 glass_reach;       /* the scene's size; 1 if the body is closed */

const int GLASS_STEPS = 12;

/* Where it is in the picture, and its depth. */
vec3 in_picture(vec3 position)
{
  vec4 clip = frame.world_to_clip * vec4(position, 1.0);
  return 0.5 * clip.xyz / max(clip.w, 1e-9) + 0.5;
}

float solid_depth(vec2 at)
{
  return texelFetch(behind_depth, ivec2(clamp(at, 0.0, 0.99999) * vec2(textureSize(behind_depth, 0))), 0).r;
}

/* What stands in front of the glass is not in the ray's way. */
bool is_past_solid(vec3 position)
{
  vec3 at = in_picture(position);
  float depth = solid_depth(at.xy);
  return depth < min(at.z, 1.0) && depth > gl_FragCoord.z;
}

/* How far the ray goes, or -1 if it meets nothing. */
float distance_to_solid(Ray ray)
{
  float before = 0.0;
  float after = -1.0;
  for (int i = 1; i <= GLASS_STEPS && after < 0.0; i++) {
    float gone = glass_reach.x * exp2(0.75 * float(i - GLASS_STEPS));
    bool is_past = is_past_solid(ray.origin + gone * ray.direction);
    after = is_past ? gone : after;
    before = is_past ? before : gone;
  }
  for (int i = 0; i < 6 && after > 0.0; i++) {
    float middle = 0.5 * (before + after);
    bool is_past = is_past_solid(ray.origin + middle * ray.direction);
    after = is_past ? middle : after;
    before = is_past ? before : middle;
  }
  return after;
}

vec3 through_glass(Point point, vec3 n, Look m)
{
  bool is_closed = glass_reach.y > 0.0;
  Ray ray = refracted(point, n, m.ior);
  /* Only the nearest body's far side is known. Those behind it count as thin. */
  if (!is_closed || !is_inside(point.position)) {
    ray.origin = point.position;
    ray.direction = is_closed ? -point.v : bend(-point.v, n, point.side > 0.0 ? m.ior : 1.0 / m.ior);
  }
  float variance = (is_closed ? 3.0 : 1.0) * square((m.ior - 1.0) * m.slope);
  vec3 world = world_light(ray.direction, variance);

  float gone = distance_to_solid(ray);
  bool is_sky = gone < 0.0;
  gone = is_sky ? 100.0 * glass_reach.x : gone;
  vec3 t = any_tangent(ray.direction);
  vec3 seen = vec3(0.0);
  vec3 noise = frame.sampling.z < 1.0 ? fract(white_noise(gl_FragCoord.xy) + frame.sampling.xyx) : vec3(0.5);
  int taps = m.roughness > 0.05 ? 8 : 1;
  for (int i = 0; i < taps; i++) {
    vec2 aside = on_disc(vec2((float(i) + noise.x) / 8.0, 0.618034 * float(i) + noise.y)) * 2.0 * sqrt(variance) * float(taps > 1);
    vec2 at = in_picture(ray.origin + gone * (ray.direction + aside.x * t + aside.y * cross(ray.direction, t))).xy;
    vec4 color = min(textureLod(behind, at, 0.0), vec4(6e4));
    float depth = solid_depth(at);
    bool is_known = is_sky ? depth == 1.0 && max(abs(at.x - 0.5), abs(at.y - 0.5)) < 0.5 : true;
    seen += is_known ? color.rgb + (1.0 - saturated(color.a)) * world : world;
  }

  float nv = clamp(dot(n, point.v), 1e-3, 1.0);
  float passing = 1.0 - F_exact(ggx_mean_cosine(nv, m.slope), m.ior);
  vec3 tint = is_closed ? min(m.color, vec3(1.0)) : sqrt(min(m.color, vec3(1.0)));
  /* Most of what the far side turns back comes out somewhere, so it is not taken away. */
  return (1.0 - m.metallic) * m.transmission * passing * tint * seen / float(taps);
}
