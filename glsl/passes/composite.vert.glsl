void main()
{
  gl_Position = vec4(position, 0.0, 1.0);
  screen_uv = 0.5 * position + 0.5;
}
