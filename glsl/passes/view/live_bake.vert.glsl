uniform mat4 to_clip;
in vec3 position;
in vec3 normal;
in vec4 tangent;
in vec4 uv_and_weights;
out vec3 low_normal;
out vec4 low_tangent;
out vec4 low_values;

void main()
{
  gl_Position = to_clip * vec4(position, 1.0);
  low_normal = normal;
  low_tangent = tangent;
  low_values = uv_and_weights;
}
