/* The three gradients say how fast U, V and the height above the mesh grow along each axis of the world.
 * They are not orthonormal, so stretched UVs and scaled objects keep their depth. */
#include "surface/point"

uniform sampler2D height_image;

float height_on_image(MapPlace at)
{
  return stored_values(sample_image(height_image, material.height_map, at), material.height_map).r;
}

float height_at(MapPlace at, vec2 shift)
{
  return height_on_image(on_image(material.height_map, moved(at, shift)));
}

vec3 bump_normal(Point point)
{
  MapPlace at = on_image(material.height_map, point.at);
  vec2 reach = 1.0 / vec2(textureSize(height_image, 0));
  vec2 du = vec2(reach.x, 0.0);
  vec2 dv = vec2(0.0, reach.y);
  vec2 rise = vec2(height_on_image(moved(at, du)) - height_on_image(moved(at, -du)),
                   height_on_image(moved(at, dv)) - height_on_image(moved(at, -dv)));
  vec2 slope = mat2(material.height_map.u_row.xy, material.height_map.v_row.xy) * (rise / (2.0 * reach));
  vec3 up = point.side * point.normal * length(up_gradient);
  return up - material.relief.x * (slope.x * world_u_gradient + slope.y * world_v_gradient);
}

/* How fast a direction climbs. At the horizon it never would, and a march would never end. */
float climb(Point point, vec3 direction)
{
  return max(dot(point.normal, direction), 0.02) * length(up_gradient);
}

/* How far the UVs move along a direction, while it climbs from the map's black to its white. */
vec2 uv_travel(Point point, vec3 direction)
{
  vec2 along = vec2(dot(world_u_gradient, direction), dot(world_v_gradient, direction));
  return along * point.relief_depth / climb(point, direction);
}

const int SELF_SHADOW_STEPS = 32;

float self_shadow(Point point, vec3 l)
{
  int kind = int(material.relief.w);
  if (kind == SELF_SHADOW_OFF || point.relief_depth <= 0.0) {
    return 1.0;
  }
  float rise = (1.0 - point.height) / float(SELF_SHADOW_STEPS);
  vec2 stride = uv_travel(point, l) * rise;
  /* From the map's own height, so that an inexact hit cannot shadow itself. */
  float start = height_at(point.at, vec2(0.0)) + 0.002;
  float hidden = 0.0;
  for (int i = 1; i <= SELF_SHADOW_STEPS && hidden < 1.0; i++) {
    float higher = height_at(point.at, stride * float(i)) - start;
    hidden = max(hidden, kind == SELF_SHADOW_HARD ? step(rise * float(i), higher) : higher / float(i + 1) * 16.0);
  }
  /* As the relief fades, so do its shadows. */
  return 1.0 - min(hidden, 1.0) * point.relief_depth / material.relief.x;
}
