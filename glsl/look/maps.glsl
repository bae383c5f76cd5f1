/* Reads the look's images and its colour attribute. rendering/device/look_source.py says which. */
#include "lib/textures"
#include "look/look"

struct LookPlace {
  MapPlace uv_0;
  MapPlace uv_1;
  MapPlace uv_2;
  vec4 painted;
};

LookPlace look_place(float sharpness)
{
  LookPlace place;
#ifdef LOOK_UV_0
  place.uv_0 = map_place(color_coordinates, sharpness);
#endif
#ifdef LOOK_UV_1
  place.uv_1 = map_place(second_coordinates, sharpness);
#endif
#ifdef LOOK_UV_2
  place.uv_2 = map_place(third_coordinates, sharpness);
#endif
#ifdef COLOR_ATTRIBUTE
  place.painted = vertex_color;
#endif
  return place;
}

float luminance(vec3 color)
{
  return dot(color, vec3(0.2126, 0.7152, 0.0722));
}

/* For a value that is cut. The mean of a mipmap, once cut, loses thin parts with distance.
 * One texel at random from within the pixel is cut as often as the true surface is. */
vec4 sample_point(sampler2D map, TextureBlock settings, MapPlace at)
{
  at = on_image(settings, at);
  vec2 size = vec2(textureSize(map, 0));
  float texels = max(length(at.dx * size), length(at.dy * size));
  vec2 within = saturated(texels - 1.0) * (white_noise(gl_FragCoord.xy + 64.0 * fract(at.uv * size)).xy - 0.5);
  at.uv += within.x * at.dx + within.y * at.dy;
  at.dx = at.dy = vec2(0.0);
  return sample_image(map, settings, at);
}

#include "made/look"
