#include "look/cutout"

uniform vec4 channel;
uniform sampler2D receivers;
out vec4 pixel;

void main()
{
  pixel = channel * (1.0 - mean_of(light_through()));
  bool on_receiver = texelFetch(receivers, ivec2(gl_FragCoord.xy), 0).r == light.w;
  if (!on_receiver || min(clearance.x, clearance.y) <= 0.0) {
    discard;
  }
}
