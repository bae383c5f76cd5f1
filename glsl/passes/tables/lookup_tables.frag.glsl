#include "look/parameters"

uniform float table_size;
out vec4 pixel;

void main()
{
  int table = int(2.0 * screen_uv.y);
  vec2 entry = floor(vec2(screen_uv.x, 2.0 * screen_uv.y - float(table)) * table_size) / (table_size - 1.0);
  pixel = vec4(table_entry(typical_parameters(), table, entry.x, entry.y), 1.0);
}
