/* Two square tables, one above the other. 0 and 1 are the centres of the outermost texels. */
#ifndef FILLING_TABLES
uniform sampler2D lookup_tables;
#endif

vec3 look_up(int table, float s, float t)
{
#ifdef FILLING_TABLES
  return vec3(0.0);
#else
  float size = float(textureSize(lookup_tables, 0).x);
  vec2 texel = clamp(vec2(s, t), 0.0, 1.0) * (size - 1.0) + vec2(0.5, 0.5 + float(table) * size);
  return textureLod(lookup_tables, texel / vec2(size, 2.0 * size), 0.0).rgb;
#endif
}
