#include "lib/point"

#ifdef COLOR_MAP
uniform sampler2D color_image;
#endif

vec4 base_color(Point point)
{
  vec4 result = vec4(material.color.rgb, 1.0);
#ifdef COLOR_MAP
  result *= sample_map(color_image, material.color_map, point.color_at);
#endif
#ifdef COLOR_ATTRIBUTE
  result.rgb *= vertex_color;
#endif
  return result;
}

bool is_cut_out(vec4 color)
{
#ifdef ALPHA_CLIP
  return color.a < material.color.w;
#else
  return false;
#endif
}
