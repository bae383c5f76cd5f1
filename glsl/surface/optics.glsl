#include "lib/fresnel"
#include "surface/normals"
#include "surface/refraction"
#include "surface/surroundings"

#ifdef OVERLAY_MAP
uniform sampler2D overlay_image;
#endif

vec3 reflectance(Point point, vec3 n)
{
  float nv = clamp(dot(n, point.v), 1e-5, 1.0);
  if (material.fresnel.z > 0.0) {
    return vec3(min(material.fresnel.x * lobe(1.0 - nv, material.fresnel.y), 1.0));
  }
  return F_dielectric(nv, material.ior.rgb);
}

vec3 transmitted(Point point, vec3 n, float ior, float slope_variance)
{
  Ray ray = refracted(point, n, ior);
  float variance = 2.0 * square(ior - 1.0) * slope_variance;
  vec3 through = surroundings(ray.origin, ray.direction, variance);
#ifdef INNER_REFLECTION
  through = mix(through, surroundings(ray.origin, ray.echo, variance), ray.echo_share);
#endif
  return through;
}

vec3 with_optics(vec3 lit, vec3 color, Point point, vec3 n, float slope_variance)
{
  float variance = square(material.optics.w) * slope_variance;
  vec3 F = reflectance(point, n);
  /* A facet that tilts turns its mirror ray twice as far. */
  vec3 R = surroundings(point.position, reflect(-point.v, n), 4.0 * variance);
  vec3 T = vec3(0.0);
#ifdef DISPERSION
  for (int channel = 0; channel < 3; channel++) {
    T[channel] = transmitted(point, n, material.ior[channel], variance)[channel];
  }
#else
#ifdef REFRACTS
  T = transmitted(point, n, material.ior.g, variance);
#endif
#endif

#ifdef IS_OPAQUE
  vec3 result = lit + material.optics.y * R + material.optics.z * T;
#endif
#ifdef IS_METAL
  vec3 result = color * R + lit;
#endif
#ifdef IS_REFRACTION
  vec3 result = T;
#endif
#ifdef IS_GLASS
  vec3 result = mix(T, R, F) + lit;
#endif
#ifdef IS_TINTED_GLASS
  vec3 result = mix(color * T, R, F) + lit;
#endif
#ifdef IS_COATED
  vec3 result = mix(lit, R, F);
#endif
#ifdef OVERLAY_MAP
  vec4 overlay = sample_map(overlay_image, material.overlay_map, point.at);
  result += material.ior.w * overlay.a * overlay.rgb;
#endif
  return result;
}
