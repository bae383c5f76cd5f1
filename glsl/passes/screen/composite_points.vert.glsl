#include "passes/screen/resolve"

in vec2 position;
flat out vec4 point_color;

/* One point a pixel: the way to set a pixel's depth where a fragment shader may not. */
void main()
{
  vec2 pixel_centre = vec2(position.x, float(gl_InstanceID)) + 0.5;
  Resolved resolved = resolve(pixel_centre);
  vec2 screen = 2.0 * float(supersampling) * pixel_centre / vec2(textureSize(picture, 0)) - 1.0;
  point_color = resolved.color;
  gl_PointSize = 1.0;
  /* An empty pixel goes behind the far plane. */
  gl_Position = vec4(screen, resolved.color.a > 0.0 ? 2.0 * resolved.depth - 1.0 : 2.0, 1.0);
}
