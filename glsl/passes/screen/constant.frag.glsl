uniform vec4 fill_value;
out vec4 pixel;

void main()
{
  pixel = fill_value;
}
