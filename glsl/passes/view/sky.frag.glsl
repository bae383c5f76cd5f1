#include "lib/cube"

uniform mat4 to_direction;
uniform CubeBlock background;
uniform sampler2D background_sharp;
out vec4 pixel;

void main()
{
  vec4 direction = background.rotation * (to_direction * vec4(2.0 * screen_uv - 1.0, 1.0, 0.0));
  pixel = vec4(background.tint.rgb * sample_sharp(background_sharp, direction.xyz), 1.0);
}
