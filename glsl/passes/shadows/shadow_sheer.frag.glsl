/* Multiplies the light that reaches the nearest solid caster. This atlas has half the depth's resolution. */
#include "look/cutout"

uniform sampler2D shadow_atlas;
uniform float only_depth; /* 1 in a second round, which finds the first layer */
out vec4 pixel;

void main()
{
  pixel = vec4(light_through(), 1.0);
  vec4 solid = textureGather(shadow_atlas, 2.0 * gl_FragCoord.xy / vec2(textureSize(shadow_atlas, 0)));
  if (largest(pixel.rgb) <= 0.001 || mean_of(pixel.rgb) > 0.999 || gl_FragCoord.z > max(largest(solid.xyz), solid.w)) {
    discard;
  }
  pixel = max(pixel, vec4(only_depth));
}
