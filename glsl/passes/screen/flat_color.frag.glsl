out vec4 pixel;

void main()
{
  pixel = point_color;
}
