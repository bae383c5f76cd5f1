/* For a surface that Blender draws: how much darker its shadows make it, as a negative alpha. */
#include "light/visibility"
#include "sky/world"

out vec4 pixel;

void main()
{
  Point point = interpolated_point();
  float share = share_of_light(point, dot(ambient_light(point.normal), vec3(1.0 / 3.0)));
  /* Blender's own shading is not made of these lights, so some of it stays. */
  pixel = vec4(0.0, 0.0, 0.0, 0.85 * (share - 1.0));
  if (!point.found || read_look(point.look_at).alpha < 0.5) {
    discard;
  }
}
