/* A vertex stage's part in reading the look. */
#ifdef LOOK_UV_0
in vec2 color_uv;
out vec2 color_coordinates;
#endif
#ifdef LOOK_UV_1
in vec2 second_uv;
out vec2 second_coordinates;
#endif
#ifdef LOOK_UV_2
in vec2 third_uv;
out vec2 third_coordinates;
#endif
#ifdef COLOR_ATTRIBUTE
in vec4 colors;
out vec4 vertex_color;
#endif

void pass_look_on()
{
#ifdef LOOK_UV_0
  color_coordinates = color_uv;
#endif
#ifdef LOOK_UV_1
  second_coordinates = second_uv;
#endif
#ifdef LOOK_UV_2
  third_coordinates = third_uv;
#endif
#ifdef COLOR_ATTRIBUTE
  vertex_color = colors;
#endif
}
