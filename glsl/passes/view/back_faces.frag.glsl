#include "lib/frame"

out vec4 pixel;

void main()
{
  pixel = vec4(unit_or(world_normal, vec3(0.0)), view_depth(world_position));
}
