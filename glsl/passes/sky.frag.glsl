#include "lib/cube"

uniform mat4 to_direction;
uniform CubeBlock cube;
uniform sampler2D cube_sharp;
out vec4 pixel;

void main()
{
  vec4 direction = cube.rotation * (to_direction * vec4(2.0 * screen_uv - 1.0, 1.0, 0.0));
  pixel = vec4(cube.tint.rgb * sample_sharp(cube_sharp, direction.xyz), 1.0);
}
