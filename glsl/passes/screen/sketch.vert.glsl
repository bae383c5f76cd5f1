uniform mat4 to_clip;
in vec3 position;
in vec4 color;
flat out vec4 point_color;

void main()
{
  gl_Position = to_clip * vec4(position, 1.0);
  point_color = color;
}
