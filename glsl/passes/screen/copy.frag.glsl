uniform sampler2D source;
#ifdef SCALED
uniform float copy_share;
#endif
out vec4 pixel;

void main()
{
  /* Infinity, from a half float's overflow, would spread through every blur. */
  pixel = min(textureLod(source, screen_uv, 0.0), vec4(65000.0));
#ifdef SCALED
  pixel *= copy_share;
#endif
}
