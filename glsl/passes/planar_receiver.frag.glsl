#include "lib/cutout"

uniform float number;
out vec4 pixel;

void main()
{
  pixel = vec4(number);
  if (is_hole()) {
    discard;
  }
}
