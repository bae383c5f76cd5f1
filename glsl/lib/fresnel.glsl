#include "lib/math"

/* The exact reflectance of a dielectric for unpolarised light. */
vec3 F_dielectric(float cosine, vec3 ior)
{
  /* Past the critical angle g is 0, which makes the result 1: total internal reflection. */
  vec3 g = sqrt(max(ior * ior + square(cosine) - 1.0, vec3(0.0)));
  vec3 a = (g - cosine) / (g + cosine);
  vec3 b = (cosine * (g + cosine) - 1.0) / (cosine * (g - cosine) + 1.0);
  return 0.5 * a * a * (1.0 + b * b);
}

float F_schlick(float cosine, float head_on)
{
  return head_on + (1.0 - head_on) * fifth_power(1.0 - cosine);
}

/* F_dielectric for one channel. */
float F_exact(float cosine, float ior)
{
  return F_dielectric(cosine, vec3(ior)).x;
}

/* The index of refraction that reflects this much head-on. */
vec3 ior_of(vec3 head_on)
{
  vec3 root = sqrt(clamp(head_on, vec3(0.0), vec3(0.99)));
  return (1.0 + root) / (1.0 - root);
}
