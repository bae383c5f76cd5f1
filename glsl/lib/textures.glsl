#include "lib/material"
#include "lib/math"

/* A place on a map, and how it changes from pixel to pixel. Parallax moves the place and not the change,
 * or its steps would pick the smallest mipmap. */
struct MapPlace {
  vec2 uv;
  vec2 dx;
  vec2 dy;
};

/* `sharpness` is the share of a pixel's side that one sample stands for. */
MapPlace map_place(vec2 uv, float sharpness)
{
  MapPlace result;
  result.uv = uv;
  result.dx = sharpness * dFdx(uv);
  result.dy = sharpness * dFdy(uv);
  return result;
}

MapPlace moved(MapPlace at, vec2 shift)
{
  at.uv += shift;
  return at;
}

/* From the mesh's UVs to the image's. */
MapPlace on_image(TextureBlock settings, MapPlace at)
{
  mat2 linear = transpose(mat2(settings.u_row.xy, settings.v_row.xy));
  at.uv = linear * at.uv + vec2(settings.u_row.z, settings.v_row.z);
  at.dx = linear * at.dx;
  at.dy = linear * at.dy;
  return at;
}

/* Samples as an Image Texture node does. Blender's samplers always repeat and blend. */
vec4 sample_image(sampler2D map, TextureBlock settings, MapPlace at)
{
  vec2 uv = at.uv;
  vec2 size = vec2(textureSize(map, 0));
  int wrap = int(settings.modes.x);
  bool outside = uv.x < 0.0 || uv.y < 0.0 || uv.x > 1.0 || uv.y > 1.0;

  if (wrap == WRAP_MIRROR) {
    uv = 1.0 - abs(2.0 * fract(0.5 * uv) - 1.0);
  }
  if (wrap != WRAP_REPEAT) {
    uv = clamp(uv, 0.5 / size, 1.0 - 0.5 / size);
  }
  if (settings.modes.y > 0.0) {
    uv = (floor(uv * size) + 0.5) / size;
  }
  vec4 texel = textureGrad(map, uv, at.dx, at.dy);
  return wrap == WRAP_CLIP && outside ? vec4(0.0) : texel;
}

vec4 sample_map(sampler2D map, TextureBlock settings, MapPlace at)
{
  return sample_image(map, settings, on_image(settings, at));
}

/* The numbers in the file. Blender decodes an image tagged sRGB, which is wrong for data. */
vec3 stored_values(vec4 texel, TextureBlock settings)
{
  vec3 curve = 1.055 * pow(max(texel.rgb, vec3(1e-9)), vec3(1.0 / 2.4)) - 0.055;
  vec3 encoded = mix(12.92 * texel.rgb, curve, step(vec3(0.0031308), texel.rgb));
  return settings.modes.z > 0.0 ? encoded : texel.rgb;
}
