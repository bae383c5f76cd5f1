/* One triangle over the whole viewport, at the far plane. */
in vec2 position;
out vec2 screen_uv;

void main()
{
  gl_Position = vec4(position, 1.0, 1.0);
  screen_uv = 0.5 * position + 0.5;
}
