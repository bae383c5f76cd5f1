void main()
{
  pixel = point_color;
}
