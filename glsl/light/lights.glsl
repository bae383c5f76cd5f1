#include "lib/math"

struct Incoming {
  vec3 l;          /* to the light */
  vec3 irradiance; /* on a surface that faces it */
};

/* Cycles' cone: a smooth step in the cosine. A scaled light has an oval one. */
float spot_cone(LightBlock light, vec3 l)
{
  vec3 local = vec3(dot(light.x_axis.xyz, l), dot(light.y_axis.xyz, l), dot(light.z_axis.xyz, l));
  float cosine = unit_or(local, vec3(0.0)).z;
  /* A blend of 0 is a hard edge, not a division by zero. */
  return smoothstep(0.0, 1.0, (cosine - light.intensity.w) / max(light.falloff.w, 1e-7));
}

Incoming incoming(LightBlock light, vec3 position)
{
  int kind = int(light.position.w);
  Incoming result;
  result.l = light.z_axis.xyz;
  result.irradiance = light.intensity.rgb;
  if (kind == LIGHT_SUN) {
    return result;
  }

  vec3 offset = light.position.xyz - position;
  /* The light may sit on the surface, and all three falloff terms may be 0. */
  float d = max(length(offset), 1e-9);
  result.l = offset / d;
  result.irradiance /= max(light.falloff.x + d * (light.falloff.y + d * light.falloff.z), 1e-12);
  if (kind == LIGHT_SPOT) {
    result.irradiance *= spot_cone(light, result.l);
  }
  else if (kind == LIGHT_AREA) {
    result.irradiance *= max(dot(light.z_axis.xyz, result.l), 0.0);
  }
  return result;
}
