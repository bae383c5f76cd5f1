/* One viewport pixel from the picture, which has 2 x 2 samples or one for each.
 * A negative alpha is the darkness of a shadow on a surface that Blender draws. */
#include "lib/math"

uniform sampler2D picture;
uniform sampler2D picture_depth;
uniform int supersampling;

struct Resolved {
  vec4 color; /* premultiplied */
  float depth;
};

Resolved resolve(vec2 pixel_centre)
{
  ivec2 size = textureSize(picture, 0);
  ivec2 corner = ivec2(2.0 * pixel_centre) - 2;
  vec4 sum = vec4(0.0);
  float coverage = 0.0;
  float darkness = 0.0;
  float nearest = 1.0;
  for (int y = 0; y < 4; y++) {
    for (int x = 0; x < 4; x++) {
      ivec2 texel = clamp((corner + ivec2(x, y)) * supersampling / 2, ivec2(0), size - 1);
      /* A half float overflows to infinity in a sharp highlight. */
      vec4 tap = min(texelFetch(picture, texel, 0), vec4(6e4));
      vec2 inner = vec2(float(x == 1 || x == 2), float(y == 1 || y == 2));
      nearest = min(nearest, tap.a != 0.0 ? texelFetch(picture_depth, texel, 0).r : 1.0);
      darkness += 0.25 * inner.x * inner.y * max(-tap.a, 0.0);
      tap.a = max(tap.a, 0.0);
      coverage += tap.a * (1.0 + 2.0 * inner.x) * (1.0 + 2.0 * inner.y) / 64.0;
      /* The outer ring only colours the rim. Samples beyond white count less, or their edges would step. */
      float brightness = max(max(tap.r, tap.g), max(tap.b, 1.0));
      sum += tap * (0.001 + inner.x * inner.y) / brightness;
    }
  }

  Resolved result;
  /* Blender's own smoothed edge lies underneath. Growing ours a little hides its grey rim. */
  float alpha = 1.0 - square(square(1.0 - coverage));
  result.color = vec4(sum.rgb / max(sum.a, 1e-20), 1.0) * alpha;
  result.color.a += (1.0 - alpha) * darkness;
  /* The nearest sample around the pixel is in front of Blender's depth at any slope.
   * The constant, a few steps of a 24-bit buffer, covers rounding on faces seen head-on. */
  result.depth = max(nearest - 4e-7, 0.0);
  return result;
}
