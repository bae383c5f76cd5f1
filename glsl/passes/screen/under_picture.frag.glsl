/* The part of Blender's background that the picture covers. */
uniform sampler2D picture;
uniform vec3 backdrop_color;
out vec4 pixel;

void main()
{
  /* A little more, because Blender dithers it. The result stops at zero. */
  pixel = vec4(1.1 * backdrop_color * max(textureLod(picture, screen_uv, 0.0).a, 0.0), 0.0);
}
