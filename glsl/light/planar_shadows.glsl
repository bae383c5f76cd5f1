/* Each light's channel counts the copies of that light that are hidden from this pixel. */
#include "surface/point"

uniform ShadowBlock shadows;
uniform sampler2D planar_mask_0;
uniform sampler2D planar_mask_1;

vec3 cast_shadow(int index, Point point, vec3 position, vec3 l)
{
  vec4 tiles = shadows.maps[index].tiles;
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 counts = tiles.x > 0.0 ? texelFetch(planar_mask_1, texel, 0) : texelFetch(planar_mask_0, texel, 0);
  return vec3(tiles.w > 0.0 ? 1.0 - counts[int(tiles.y)] / tiles.z : 1.0);
}
