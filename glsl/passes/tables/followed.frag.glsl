/* The model's parameters as the material sets them, one a pixel. */
#include "look/parameters"

out vec4 pixel;

void main()
{
  pixel = packed_parameter(typical_parameters(), int(screen_uv.x * float(MAX_PARAMETERS)));
}
