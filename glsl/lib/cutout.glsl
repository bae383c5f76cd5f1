/* For passes that need nothing of a material but its holes. */
#ifdef ALPHA_CLIP
#include "lib/textures"
uniform sampler2D color_image;
#endif

bool is_hole()
{
#ifdef ALPHA_CLIP
  return sample_map(color_image, material.color_map, map_place(color_coordinates)).a < material.color.w;
#else
  return false;
#endif
}
