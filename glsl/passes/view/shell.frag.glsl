/* Covers Blender's own surface where ours has holes. */
#include "lib/frame"

out vec4 pixel;

void main()
{
#ifdef DEPTH_ONLY
  pixel = vec4(0.0);
#else
  pixel = vec4(frame.backdrop.rgb, 1.0);
#endif
  if (is_clipped(world_position)) {
    discard;
  }
}
