#include "passes/screen/resolve"

out vec4 pixel;

void main()
{
  Resolved resolved = resolve(floor(screen_uv * vec2(textureSize(picture, 0) / supersampling)) + 0.5);
  if (resolved.color.a == 0.0) {
    discard;
  }
  pixel = resolved.color;
#ifndef ON_TOP
  gl_FragDepth = resolved.depth;
#endif
}
