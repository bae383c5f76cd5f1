#include "lib/instances"
#include "look/varyings"

uniform mat4 to_clip;
in vec3 position;
#ifdef GLASS
in vec3 normals;
out float focus;
#endif
#ifdef FLATTENED
uniform vec4 plane; /* it faces the light */
uniform vec4 light; /* its height above the plane; its w; unused; the receiver's number */
out vec2 clearance;
#endif

void main()
{
  Instance instance = place(position);
  vec4 point = vec4(instance.position, 1.0);
  gl_Position = to_clip * point;
  pass_look_on();
#ifdef GLASS
  /* A curved face bends the light out of its shadow, the more so the flatter it is struck. A pane does not. */
  mat4 rows = transpose(to_clip);
  vec3 across = unit_or(rows[0].xyz * gl_Position.w - rows[3].xyz * gl_Position.x, vec3(0.0));
  vec3 ray = cross(across, unit_or(rows[1].xyz * gl_Position.w - rows[3].xyz * gl_Position.y, vec3(0.0)));
  float cosine = dot(unit_or(ray, vec3(0.0)), unit_or(instance.normals * normals, vec3(0.0)));
  focus = instance_row(3).x > 1e-6 * instance_row(3).y ? square(cosine) : 1.0;
#ifdef FLATTENED
  focus = 1.0;
#endif
#endif
#ifdef FLATTENED
  /* Only what lies between the plane and the light casts. Rounding must not lift what lies in the plane. */
  float height = dot(plane, point);
  clearance = vec2(height - 1e-6 * dot(abs(plane), abs(point)), light.x - light.y * height);
  /* The mask has no depth, so nothing fights the receiver. */
  gl_Position.z = 0.0;
#endif
}
