#include "look/cutout"

void main()
{
#ifdef SEE_THROUGH
#ifdef DITHERED
  /* Many directions are averaged, so what is half clear can cast from half of its texels. */
  bool passes = mean_of(light_through()) > white_noise(gl_FragCoord.xy + vec2(floor(4096.0 * gl_FragCoord.z), 0.0)).x;
#else
  bool passes = is_hole();
#endif
  if (passes) {
    discard;
  }
#endif
}
