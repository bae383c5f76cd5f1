/* The light that the world gives. Where it lights through the model, its suns have become lights. */
#include "lib/cube"
#include "lib/frame"

#ifdef WORLD_MAP
uniform CubeBlock world_cube;
#ifdef WORLD_SHARP
uniform sampler2D world_sharp;
#endif
#ifdef WORLD_BLURRED
uniform sampler2D world_blurred;
#endif
#endif

vec3 to_panorama(vec3 direction)
{
#ifdef WORLD_MAP
  return (world_cube.rotation * vec4(direction, 0.0)).xyz;
#else
  return direction;
#endif
}

#ifdef WORLD_BLURRED
vec3 ambient_light(vec3 n)
{
#ifdef WORLD_MAP
  return world_cube.tint.rgb * sample_level(world_blurred, to_panorama(n), AMBIENT_LEVEL);
#else
  return frame.world.rgb;
#endif
}
#endif

#ifdef WORLD_SHARP
vec3 world_light(vec3 direction, float variance)
{
#ifdef WORLD_MAP
#ifdef WORLD_BLURRED
  return world_cube.tint.rgb * sample_blurred(world_sharp, world_blurred, to_panorama(direction), variance);
#else
  return world_cube.tint.rgb * sample_sharp(world_sharp, to_panorama(direction));
#endif
#else
  return frame.world.rgb;
#endif
}
#endif
