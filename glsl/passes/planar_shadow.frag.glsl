#include "lib/cutout"

uniform vec4 channel;
uniform sampler2D receivers;
out vec4 pixel;

void main()
{
  pixel = channel;
  bool on_receiver = texelFetch(receivers, ivec2(gl_FragCoord.xy), 0).r == light.w;
  if (is_hole() || !on_receiver || min(clearance.x, clearance.y) <= 0.0) {
    discard;
  }
}
