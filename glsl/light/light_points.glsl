/* A light that has a size is a few points on it. Each sample of the picture has other points. */
#include "lib/directions"
#include "lib/facets"
#include "lib/frame"
#include "light/lights"

struct LightPoint {
  vec3 l;
  vec3 irradiance;
  float variance; /* the least that the facets' slopes need, for the points' highlights to merge */
};

const int AREA_POINTS = 13; /* a Fibonacci lattice, whose step is 8 */

/* Among many samples, some more points follow the highlight. A sharp one would rarely meet the lattice. */
int highlight_points(float variance)
{
  return frame.sampling.z < 1.0 && variance > 0.0 ? 3 : 0;
}

int point_count(LightBlock light, float variance)
{
#ifdef AREA_LIGHTS
  return light.shape.x > 0.0 ? AREA_POINTS + highlight_points(variance) : 1;
#else
  return 1;
#endif
}

/* About the sine of the angle that it fills. */
float apparent_radius(LightBlock light, vec3 position)
{
  float d = int(light.position.w) == LIGHT_SUN ? 1.0 : distance(light.position.xyz, position);
  return light.shape.w / max(d, max(light.shape.w, 1e-9));
}

#ifdef AREA_LIGHTS
/* How much of an area light's light leaves at this cosine, over a distance, compared with a plain one's. */
float area_fading(LightBlock light, float cosine, float d)
{
  float beam = max(light.intensity.w - sine(cosine) / max(cosine, 1e-9), 0.0) * light.falloff.w;
  return (light.intensity.w > 0.0 ? beam : 1.0) * square(d) / max(light.falloff.x + d * (light.falloff.y + d * light.falloff.z), 1e-12);
}

/* One sample's share of the light, which lies around `source`, as if all of the light came from there. */
LightPoint part_of_area(LightBlock light, vec3 position, vec3 source)
{
  float radius2 = square(light.shape.w) * frame.sampling.z;
  float d2 = dot(source - position, source - position) + radius2;
  LightPoint result;
  result.l = unit_or(source - position, light.z_axis.xyz);
  float cosine = max(dot(light.z_axis.xyz, result.l), 0.0);
  result.irradiance = light.intensity.rgb * cosine * area_fading(light, cosine, sqrt(d2)) / d2;
  result.variance = PI * radius2 * cosine / d2 / 16.0;
  return result;
}

/* Evenly in solid angle, so that a light which nearly touches the surface needs no more points. */
LightPoint area_point(LightBlock light, vec3 position, int index, Directions seen, float variance)
{
  mat3 axes = mat3(light.x_axis.xyz, light.y_axis.xyz, light.z_axis.xyz);
  vec3 centre = (light.position.xyz - position) * axes;
  float height = max(centre.z, 1e-6 * light.shape.x);
  float reach = light.intensity.w > 0.0 ? height * light.intensity.w : 1e30;
  vec2 angles = atan(clamp(centre.x + vec2(-1.0, 1.0) * light.shape.x, -reach, reach) / height);

  vec2 at = fract(vec2(float(index) + frame.sampling.x, float(8 * index) + frame.sampling.y * 13.0) / 13.0);
  vec2 slopes = vec2(sqrt(2.0 * max(variance, 1e-6)));
  vec3 t = any_tangent(seen.n);
  vec3 mirrored = vec3(0.0, 0.0, 1.0);
  bool by_highlight = index >= AREA_POINTS;
  if (by_highlight) {
    vec2 within = fract(frame.sampling.xy + float(index) / 3.0);
    mirrored = drawn_from_facets(mat3(t, cross(seen.n, t), seen.n), slopes, seen.v, within) * axes;
  }

  float angle = by_highlight ? atan(mirrored.x / max(mirrored.z, 1e-9)) : mix(angles.x, angles.y, at.x);
  float x = height * tan(clamp(angle, angles.x, angles.y));
  float half_length = light.shape.y * (light.shape.z > 0.0 ? sine((x - centre.x) / light.shape.x) : 1.0);
  vec2 ends = clamp(centre.y + vec2(-1.0, 1.0) * half_length, -reach, reach);
  float to_line = length(vec2(x, height));
  vec2 sines = ends * inversesqrt(ends * ends + square(to_line));
  float along = by_highlight ? mirrored.y : mix(sines.x, sines.y, at.y);
  float across = max(sine(along), 1e-6);
  vec3 local = vec3(across * x / to_line, along, across * height / to_line);
  bool hits = min(centre.z, mirrored.z) > 0.0 && angle >= angles.x && angle <= angles.y && along >= sines.x && along <= sines.y;

  LightPoint result;
  result.l = axes * local;
  vec2 spans = vec2(angles.y - angles.x, sines.y - sines.x);
  float solid_angle = spans.x * spans.y;
  float points = 13.0 + float(highlight_points(variance)) * solid_angle * chance_of_facets(seen.n, t, slopes, seen.v, result.l);
  float area = light.shape.x * light.shape.y * (light.shape.z > 0.0 ? PI : 4.0);
  result.irradiance = light.intensity.rgb * (hits ? area_fading(light, local.z, to_line / across) * solid_angle / (points * area) : 0.0);
  float share = frame.sampling.z / 13.0;
  result.variance = max(solid_angle * share, square(max(spans.x, spans.y) * share)) / 16.0;
  return result;
}
#endif

/* `variance` is that of the model's slopes, or 0 if it declares none. */
LightPoint light_point(LightBlock light, vec3 position, int index, Directions seen, float variance)
{
#ifdef AREA_LIGHTS
  if (light.shape.x > 0.0) {
    return area_point(light, position, index, seen, variance);
  }
#endif
  Incoming whole = incoming(light, position);
  LightPoint result;
  result.l = whole.l;
  result.irradiance = whole.irradiance;
  result.variance = 0.0;
#ifdef SIZED_LIGHTS
  float radius = apparent_radius(light, position);
  vec2 aside = frame.sampling.z < 1.0 ? radius * on_disc(frame.sampling.xy) : vec2(0.0);
  vec3 t = any_tangent(unit_or(whole.l, vec3(0.0, 0.0, 1.0)));
  result.l = unit_or(whole.l + aside.x * t + aside.y * cross(whole.l, t), whole.l);
  result.variance = square(radius) * frame.sampling.z / 16.0;
#endif
  return result;
}
