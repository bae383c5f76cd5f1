/* A light that has a size is a few points on it. Each sample of the picture has other points. */
#include "lib/frame"
#include "lib/lights"

struct LightPoint {
  vec3 l;
  vec3 irradiance;
  float variance; /* the least that the facets' slopes need, for the points' highlights to merge */
};

const int AREA_POINTS = 13; /* a Fibonacci lattice, whose step is 8 */

int point_count(LightBlock light)
{
#ifdef AREA_LIGHTS
  return light.shape.x > 0.0 ? AREA_POINTS : 1;
#else
  return 1;
#endif
}

#ifdef AREA_LIGHTS
/* Evenly in solid angle, so that a light which nearly touches the surface needs no more points. */
LightPoint area_point(LightBlock light, vec3 position, int index)
{
  mat3 axes = mat3(light.x_axis.xyz, light.y_axis.xyz, light.z_axis.xyz);
  vec3 centre = (light.position.xyz - position) * axes;
  float height = max(centre.z, 1e-6 * light.shape.x);
  float reach = light.intensity.w > 0.0 ? height * light.intensity.w : 1e30;
  vec2 at = fract(vec2(float(index) + frame.sampling.x, float(8 * index) + frame.sampling.y * 13.0) / 13.0);

  vec2 angles = atan(clamp(centre.x + vec2(-1.0, 1.0) * light.shape.x, -reach, reach) / height);
  float x = height * tan(mix(angles.x, angles.y, at.x));
  float half_length = light.shape.y * (light.shape.z > 0.0 ? sine((x - centre.x) / light.shape.x) : 1.0);
  vec2 ends = clamp(centre.y + vec2(-1.0, 1.0) * half_length, -reach, reach);
  float to_line = length(vec2(x, height));
  vec2 sines = ends * inversesqrt(ends * ends + square(to_line));
  float along = mix(sines.x, sines.y, at.y);
  float across = max(sine(along), 1e-6);
  vec3 local = vec3(across * x / to_line, along, across * height / to_line);

  vec2 spans = vec2(angles.y - angles.x, sines.y - sines.x);
  float area = light.shape.x * light.shape.y * (light.shape.z > 0.0 ? PI : 4.0);
  float d = to_line / across;
  float fading = square(d) / max(light.falloff.x + d * (light.falloff.y + d * light.falloff.z), 1e-12);
  float beam = light.intensity.w > 0.0 ? max(light.intensity.w - sine(local.z) / local.z, 0.0) * light.falloff.w : 1.0;
  float share = frame.sampling.z / 13.0;

  LightPoint result;
  result.l = axes * local;
  result.irradiance = light.intensity.rgb * (centre.z > 0.0 ? fading * beam * spans.x * spans.y / (13.0 * area) : 0.0);
  result.variance = max(spans.x * spans.y * share, square(max(spans.x, spans.y) * share)) / 16.0;
  return result;
}
#endif

LightPoint light_point(LightBlock light, vec3 position, int index)
{
#ifdef AREA_LIGHTS
  if (light.shape.x > 0.0) {
    return area_point(light, position, index);
  }
#endif
  Incoming whole = incoming(light, position);
  LightPoint result;
  result.l = whole.l;
  result.irradiance = whole.irradiance;
  result.variance = 0.0;
#ifdef SIZED_LIGHTS
  float d = int(light.position.w) == LIGHT_SUN ? 1.0 : distance(light.position.xyz, position);
  float radius = light.shape.w / max(d, max(light.shape.w, 1e-9));
  vec2 aside = frame.sampling.z < 1.0 ? radius * on_disc(frame.sampling.xy) : vec2(0.0);
  vec3 t = any_tangent(unit_or(whole.l, vec3(0.0, 0.0, 1.0)));
  result.l = unit_or(whole.l + aside.x * t + aside.y * cross(whole.l, t), whole.l);
  result.variance = square(radius) * frame.sampling.z / 16.0;
#endif
  return result;
}
