#include "lib/cube"

uniform float table_size;
out vec4 pixel;

void main()
{
  int face = min(int(6.0 * screen_uv.x), 5);
  vec2 on_face = (2.0 * vec2(6.0 * screen_uv.x - float(face), screen_uv.y) - 1.0) * (table_size + 2.0) / table_size;
  pixel = vec4(0.5 * normalize(cube_axes(face) * vec3(on_face, 1.0)) + 0.5, 1.0);
}
