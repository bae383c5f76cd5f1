#include "lib/math"

uniform FrameBlock frame;

vec3 to_eye(vec3 position)
{
  return unit_or(frame.eye.xyz - frame.eye.w * position, vec3(0.0, 0.0, 1.0));
}

float view_depth(vec3 position)
{
  return dot(frame.depth, vec4(position, 1.0));
}

float pixel_size_at(vec3 position)
{
  return frame.shift.z * (frame.world_to_clip * vec4(position, 1.0)).w;
}

bool is_clipped(vec3 position)
{
  bool clipped = false;
#ifdef CLIP_PLANES
  for (int i = 0; i < 6; i++) {
    clipped = clipped || dot(frame.clip_planes[i], vec4(position, 1.0)) < 0.0;
  }
#endif
  return clipped;
}
