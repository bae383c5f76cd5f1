/* For passes that need nothing of a material but the light that gets through it. */
#include "lib/math"
#ifdef SEE_THROUGH
#include "look/maps"
#endif

/* 0 where it is solid, and 1 in a hole. */
vec3 light_through()
{
#ifdef SEE_THROUGH
  Look m = read_look(look_place(1.0));
  vec3 glass = vec3(0.0);
#ifdef GLASS
  /* Light passes two faces of a body, and each reflects some. */
  glass = (1.0 - m.metallic) * m.transmission * sqrt(min(m.color, vec3(1.0))) * 0.95 * focus;
#endif
  return mix(vec3(1.0), glass, m.alpha);
#else
  return vec3(0.0);
#endif
}

bool is_hole()
{
  return largest(light_through()) > 0.001;
}
