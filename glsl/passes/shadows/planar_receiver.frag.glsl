#include "look/cutout"

uniform float number;
out vec4 pixel;

void main()
{
  pixel = vec4(number);
  if (mean_of(light_through()) > 0.999) {
    discard;
  }
}
