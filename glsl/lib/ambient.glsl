#include "lib/frame"

#ifdef WORLD_MAP
#include "lib/cube"
uniform CubeBlock world_cube;
uniform sampler2D world_blurred;
#endif

vec3 ambient_light(vec3 n)
{
#ifdef WORLD_MAP
  return world_cube.tint.rgb * sample_level(world_blurred, (world_cube.rotation * vec4(n, 0.0)).xyz, AMBIENT_LEVEL);
#else
  return frame.world.rgb;
#endif
}
