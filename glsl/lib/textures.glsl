/* Samples as an Image Texture node does. Blender's samplers always repeat and blend. */
vec4 sample_map(sampler2D map, TextureBlock settings, vec2 mesh_uv)
{
  vec2 uv = vec2(dot(settings.u_row.xyz, vec3(mesh_uv, 1.0)), dot(settings.v_row.xyz, vec3(mesh_uv, 1.0)));
  vec2 size = vec2(textureSize(map, 0));
  int wrap = int(settings.u_row.w);
  bool outside = uv.x < 0.0 || uv.y < 0.0 || uv.x > 1.0 || uv.y > 1.0;

  if (wrap == WRAP_MIRROR) {
    uv = 1.0 - abs(2.0 * fract(0.5 * uv) - 1.0);
  }
  if (wrap != WRAP_REPEAT) {
    uv = clamp(uv, 0.5 / size, 1.0 - 0.5 / size);
  }
  vec4 texel = settings.v_row.w > 0.0 ? texelFetch(map, ivec2(min(fract(uv) * size, size - 1.0)), 0) :
                                        texture(map, uv);
  return wrap == WRAP_CLIP && outside ? vec4(0.0) : texel;
}

/* The numbers in the file. Blender decodes an image tagged sRGB, which is wrong for data. */
vec3 stored_values(vec3 texel, float tagged_srgb)
{
  vec3 curve = 1.055 * pow(max(texel, vec3(1e-9)), vec3(1.0 / 2.4)) - 0.055;
  vec3 encoded = mix(12.92 * texel, curve, step(vec3(0.0031308), texel));
  return tagged_srgb > 0.0 ? encoded : texel;
}
