/* The world, or this object's live cubemap. */
#include "lib/cube"
#include "lib/math"

uniform CubeBlock cube;
uniform sampler2D cube_sharp;
uniform sampler2D cube_blurred;

/* The direction from the cubemap's centre to where the ray meets the room's walls. */
vec3 box_corrected(vec3 position, vec3 d)
{
  vec3 start = (cube.to_box * vec4(position, 1.0)).xyz;
  vec3 along = (cube.to_box * vec4(d, 0.0)).xyz;
  vec3 reach = (1.0 - sign(along) * start) / max(abs(along), vec3(1e-12));
  return position + max(min(reach.x, min(reach.y, reach.z)), 0.0) * d - cube.centre.xyz;
}

vec3 surroundings(vec3 position, vec3 direction, float variance)
{
#ifdef LIVE
  direction = cube.centre.w > 0.0 ? box_corrected(position, direction) : direction;
#endif
  vec3 d = (cube.rotation * vec4(direction, 0.0)).xyz;
#ifdef UNBLURRED
  return cube.tint.rgb * sample_sharp(cube_sharp, d);
#else
  return cube.tint.rgb * sample_blurred(cube_sharp, cube_blurred, d, variance);
#endif
}
