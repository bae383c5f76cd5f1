/* The model's radiance for a list of directions, with the normal along Z and the tangent along X. */
#include "lib/model"

uniform sampler2D to_lights;
uniform sampler2D to_eyes;
out vec4 pixel;

void main()
{
  Parameters p = unpack_parameters();
  ivec2 texel = ivec2(screen_uv * vec2(textureSize(to_eyes, 0)));
  vec3 n = vec3(0.0, 0.0, 1.0);
  vec3 v = texelFetch(to_eyes, texel, 0).xyz;
  Directions seen = seen_from(n, surface_tangent(n, vec3(1.0, 0.0, 0.0), tangent_turn(p)), v);
  Directions d = lit_from(seen, texelFetch(to_lights, texel, 0).xyz);
  pixel = vec4(d.nl > 0.0 && v.z > 0.0 ? radiance(p, material.color.rgb, d) : vec3(0.0), 1.0);
}
