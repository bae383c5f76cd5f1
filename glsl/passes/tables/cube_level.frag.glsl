/* Fills one level of a cube atlas: from a panorama, or from another level. */
#include "lib/cube"
#include "lib/math"

uniform sampler2D source;
uniform vec2 settings; /* this level's size; the exponent of its lobe */
out vec4 pixel;

#ifdef EQUIRECTANGULAR
vec3 filtered(int face, vec2 on_face)
{
  vec3 d = cube_axes(face) * vec3(on_face, 1.0);
  /* The first and the last column are copies, across the seam. */
  float width = float(textureSize(source, 0).x);
  float u = ((0.5 - atan(d.y, d.x) / (2.0 * PI)) * (width - 2.0) + 1.0) / width;
  return textureLod(source, vec2(u, 0.5 + atan(d.z, length(d.xy)) / PI), 0.0).rgb;
}
#endif

#ifdef MIRROR_BALL
vec3 filtered(int face, vec2 on_face)
{
  vec3 facet = normalize(normalize(cube_axes(face) * vec3(on_face, 1.0)) - vec3(0.0, 1.0, 0.0));
  return textureLod(source, 0.5 * facet.xz + 0.5, 0.0).rgb;
}
#endif

#ifdef STRIP
vec3 filtered(int face, vec2 on_face)
{
  vec3 d = cube_axes(face) * vec3(on_face, 1.0);
  int own = cube_face(d);
  vec3 local = d * cube_axes(own);
  float rim = 0.5 / float(textureSize(source, 0).y);
  vec2 uv = clamp(0.5 * local.xy / local.z + 0.5, rim, 1.0 - rim);
  return textureLod(source, vec2((float(own) + uv.x) / 6.0, uv.y), 0.0).rgb;
}
#endif

#ifdef HALVED
vec3 filtered(int face, vec2 on_face)
{
  return sample_sharp(source, cube_axes(face) * vec3(on_face, 1.0));
}
#endif

#ifdef NARROW_LOBE
/* A round kernel that ends at zero, so that a sun stays round. */
vec3 filtered(int face, vec2 on_face)
{
  /* Around the texel's own face, so that a border texel gets the value of the one that it copies. */
  vec3 d = cube_axes(face) * vec3(on_face, 1.0);
  mat3 axes = cube_axes(cube_face(d));
  vec3 local = d * axes;
  vec4 sum = vec4(0.0);
  for (int y = -4; y <= 4; y++) {
    for (int x = -4; x <= 4; x++) {
      vec2 offset = vec2(float(x), float(y));
      float weight = max(1.0 - dot(offset, offset) / 20.0, 0.0);
      vec3 tap = axes * vec3(local.xy / local.z + offset * 2.0 / settings.x, 1.0);
      sum += weight * weight * weight * vec4(sample_sharp(source, tap), 1.0);
    }
  }
  return sum.rgb / sum.a;
}
#endif

#ifdef WIDE_LOBE
/* A Phong lobe, over every texel of a small cube. */
vec3 filtered(int face, vec2 on_face)
{
  vec3 d = normalize(cube_axes(face) * vec3(on_face, 1.0));
  int size = textureSize(source, 0).y - 2;
  vec4 sum = vec4(0.0);
  for (int other = 0; other < 6; other++) {
    vec3 local = d * cube_axes(other);
    for (int i = 0; i < size * size; i++) {
      ivec2 texel = ivec2(i % size, i / size);
      vec3 tap = vec3((vec2(texel) + 0.5) * 2.0 / float(size) - 1.0, 1.0);
      float nearness = inversesqrt(dot(tap, tap));
      float weight = lobe(dot(tap, local) * nearness, settings.y) * nearness * square(nearness);
      sum += weight * vec4(texelFetch(source, texel + ivec2(other * (size + 2) + 1, 1), 0).rgb, 1.0);
    }
  }
  return sum.rgb / sum.a;
}
#endif

void main()
{
  int face = min(int(6.0 * screen_uv.x), 5);
  vec2 uv = vec2(6.0 * screen_uv.x - float(face), screen_uv.y);
  vec3 color = filtered(face, (2.0 * uv - 1.0) * (settings.x + 2.0) / settings.x);
  pixel = vec4(min(color, vec3(65000.0)), 1.0);
}
