#include "lib/instances"
#include "look/varyings"

uniform mat4 to_clip;
in vec3 position;
#ifdef FLATTENED
uniform vec4 plane; /* it faces the light */
uniform vec4 light; /* its height above the plane; its w; unused; the receiver's number */
out vec2 clearance;
#endif

void main()
{
  vec4 point = vec4(place(position).position, 1.0);
  gl_Position = to_clip * point;
  pass_look_on();
#ifdef FLATTENED
  /* Only what lies between the plane and the light casts. Rounding must not lift what lies in the plane. */
  float height = dot(plane, point);
  clearance = vec2(height - 1e-6 * dot(abs(plane), abs(point)), light.x - light.y * height);
  /* The mask has no depth, so nothing fights the receiver. */
  gl_Position.z = 0.0;
#endif
}
