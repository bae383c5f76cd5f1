/* Trowbridge and Reitz's facets. `slopes` are their widths along and across the tangent t. */
#include "lib/fresnel"

float D_ggx(vec3 n, vec3 t, vec3 h, vec2 slopes)
{
  vec3 across = cross(n, h);
  float ht2 = square(dot(h, t));
  float tilt = ht2 / square(slopes.x) + max(dot(across, across) - ht2, 0.0) / square(slopes.y);
  return 1.0 / (PI * slopes.x * slopes.y * square(tilt + square(dot(n, h))));
}

/* Smith's 1 + 2 lambda, times the cosine. */
float ggx_reach(float cosine, float along, vec2 slopes)
{
  float across2 = max(1.0 - square(cosine) - square(along), 0.0);
  return sqrt(square(cosine) + square(slopes.x * along) + square(slopes.y) * across2);
}

/* Height-correlated shadowing. */
float G_ggx(float nl, float nv, float lt, float vt, vec2 slopes)
{
  return 2.0 * nl * nv / (nv * ggx_reach(nl, lt, slopes) + nl * ggx_reach(nv, vt, slopes));
}

float cubic(vec4 factors, float x)
{
  return factors.x + x * (factors.y + x * (factors.z + x * factors.w));
}

/* The share of the light that leaves after one bounce. A fit to the integral, within 1% up to 81 degrees. */
float ggx_albedo(float nv, float slope)
{
  float x = slope / (slope + nv);
  vec4 lost = vec4(cubic(vec4(-0.0439, 2.3185, -4.6626, 2.3867), x), cubic(vec4(-1.9732, 5.8699, -6.318, 2.6282), x),
                   cubic(vec4(14.8694, -43.5481, 47.5872, -19.1997), x), cubic(vec4(-6.5556, 18.1466, -17.9407, 6.441), x));
  return clamp(1.0 - x * cubic(lost, slope), 0.3, 1.0);
}

/* What the further bounces multiply the highlight by, for facets with this mean reflectance (Turquin). */
vec3 ggx_bounces(float albedo, float slope, vec3 reflectance)
{
  float lost = cubic(vec4(0.0, 0.2528, 1.0165, -0.6861), slope);
  return 1.0 + reflectance * (1.0 - lost) / (1.0 - reflectance * lost) * (1.0 - albedo) / albedo;
}

/* The cosine at which a smooth dielectric reflects as much as these facets do on average. A fit. */
float ggx_mean_cosine(float nv, float slope)
{
  float x = slope / (slope + nv);
  vec4 shift = vec4(0.0, cubic(vec4(-0.0169, -0.0568, 1.2884, -0.7224), x), cubic(vec4(0.4396, 2.6405, -6.111, 3.3797), x),
                    cubic(vec4(-3.3313, 6.6664, -4.2321, 0.5653), x));
  return clamp(nv + cubic(shift, sqrt(slope)), 1e-3, 1.0);
}

float slope_of(float roughness)
{
  return clamp(square(roughness), LEAST_SLOPE, 1.0);
}

float coat_albedo(float nv, float slope, float ior)
{
  return F_exact(ggx_mean_cosine(nv, slope), ior) * ggx_albedo(nv, slope);
}

/* What a clear coat lets through, seen at this cosine. */
vec3 under_coat(float nv, float coat, float albedo, float ior, vec3 tint)
{
  float thickness = inversesqrt(max(1.0 - (1.0 - square(nv)) / square(ior), 1e-4));
  return max(1.0 - coat * albedo, 0.0) * mix(vec3(1.0), pow(max(tint, vec3(1e-9)), vec3(thickness)), saturated(coat));
}
