#include "light/lights"
#include "surface/point"

#ifdef SHADOW_MAPS
#include "light/shadow_maps"
#endif
#ifdef PLANAR_SHADOWS
#include "light/planar_shadows"
#endif
#ifdef MARCHED
#include "surface/heights"
#endif

/* The share of a light that reaches the point. */
vec3 visibility(int index, Point point, vec3 l)
{
  vec3 visible = vec3(1.0);
  vec3 position = point.position;
#ifdef MARCHED
  visible *= self_shadow(point, l);
  /* Shadow maps know only the triangles, so ask where the light passes through those. */
  position += l * point.sunk / climb(point, l);
#endif
#ifdef SHADOWED
  visible *= cast_shadow(index, point, position, l);
#endif
  return visible;
}

/* The share of a matte surface's light that its shadows leave. */
float share_of_light(Point point, float ambient)
{
  float arriving = ambient;
  float unshadowed = ambient;
  for (int i = 0; i < int(frame.world.w); i++) {
    Incoming light = incoming(frame.lights[i], point.position);
    float strength = dot(light.irradiance, vec3(1.0 / 3.0)) * max(dot(point.normal, light.l), 0.0) / PI;
    if (strength > 0.0) {
      unshadowed += strength;
      arriving += strength * mean_of(visibility(i, point, light.l));
    }
  }
  return unshadowed > 0.0 ? arriving / unshadowed : 1.0;
}
