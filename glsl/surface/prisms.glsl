/* Marches through the prism under one triangle. A ray that leaves it is found by the next, or by none. */
#include "surface/heights"

uniform sampler2D prism_rows;

const int PRISM_STEPS = 32;

/* A column for each corner. Part 0: the top, and U; 1: the way down, and V; 2: the normal; 3: the tangent. */
mat4 prism_part(int part)
{
  mat4 corners = mat4(0.0);
  for (int corner = 0; corner < 3; corner++) {
    corners[corner] = texelFetch(prism_rows, row_texel(12 * int(prism + 0.5) + 4 * corner + part), 0);
  }
  return corners;
}

/* A place in a prism is the weights of the second and third corner, and the depth from 0 to 1. */
vec4 corner_weights(vec3 inside)
{
  return vec4(1.0 - inside.x - inside.y, inside.xy, 0.0);
}

bool is_within(vec3 inside)
{
  return min(min(inside.x, inside.y), 1.0 - inside.x - inside.y) > -0.05 && inside.z < 1.1;
}

vec2 prism_uv(mat4 tops, mat4 downs, vec3 inside)
{
  return vec2((tops * corner_weights(inside)).w, (downs * corner_weights(inside)).w);
}

/* The corners go down in different directions, so this improves a guess. */
vec3 locate(mat4 tops, mat4 downs, mat3 to_prism, vec3 x, vec3 guess)
{
  return guess + to_prism * (x - ((tops + guess.z * downs) * corner_weights(guess)).xyz);
}

Point through_prism(Point point)
{
  mat4 tops = prism_part(0);
  mat4 downs = prism_part(1);
  vec3 middle = vec3(1.0 / 3.0, 1.0 / 3.0, 0.5);
  mat4 half_way = tops + 0.5 * downs;
  vec3 a = half_way[1].xyz - half_way[0].xyz;
  vec3 b = half_way[2].xyz - half_way[0].xyz;
  vec3 c = (downs * corner_weights(middle)).xyz;
  mat3 to_prism = transpose(mat3(cross(b, c), cross(c, a), cross(a, b))) * (1.0 / dot(a, cross(b, c)));
  vec3 ray = -object_view / length(frame.eye.xyz - frame.eye.w * world_position);

  vec3 inside = middle;
  for (int i = 0; i < 4; i++) {
    inside = locate(tops, downs, to_prism, object_position, inside);
  }
  /* Where the ray leaves by a side, the bottom or the top. A little further, as the sides are not flat. */
  vec3 speed = to_prism * ray;
  vec4 room = vec4(corner_weights(inside).xyz, speed.z > 0.0 ? 1.0 - inside.z : inside.z) + 0.05;
  vec4 closing = vec4(speed.x + speed.y, -speed.xy, abs(speed.z));
  vec4 exits = room / max(closing, vec4(1e-12));
  float stride = 1.3 * min(min(exits.x, exits.y), min(exits.z, exits.w)) / float(PRISM_STEPS);

  /* A side's own UVs do not change downwards, so the footprint comes from the surface's gradients. */
  float pixel_size = pixel_size_at(world_position);
  point.at.dx = vec2(pixel_size * length(world_u_gradient), 0.0);
  point.at.dy = vec2(0.0, pixel_size * length(world_v_gradient));
  point.look_at.uv_0.dx = point.look_at.uv_1.dx = point.look_at.uv_2.dx = point.at.dx;
  point.look_at.uv_0.dy = point.look_at.uv_1.dy = point.look_at.uv_2.dy = point.at.dy;

  float gone = 0.0;
  float gap = 1.0 - inside.z - height_at(point.at, prism_uv(tops, downs, inside) - point.at.uv);
  /* On a side that is seen edge-on, interpolation can put the start anywhere. */
  bool within = is_within(inside) && distance(inside, locate(tops, downs, to_prism, object_position, inside)) < 0.1;
  for (int i = 0; i < PRISM_STEPS && gap > 0.0 && within; i++) {
    vec3 next = locate(tops, downs, to_prism, object_position + (gone + stride) * ray, inside + stride * speed);
    float next_gap = 1.0 - next.z - height_at(point.at, prism_uv(tops, downs, next) - point.at.uv);
    float part = next_gap < 0.0 ? gap / (gap - next_gap) : 1.0;
    inside = mix(inside, next, part);
    gone += part * stride;
    gap = next_gap;
    within = is_within(inside);
  }

  point = moved_by(point, prism_uv(tops, downs, inside) - point.at.uv);
  point.found = point.found && gap <= 0.0 && within;
  point.position -= gone * point.v;
  point.frame_normal = (prism_part(2) * corner_weights(inside)).xyz;
  point.frame_tangent = prism_part(3) * corner_weights(inside);
  mat3 to_world = mat3(to_world_x, to_world_y, to_world_z);
  point.normal = unit_or(to_world * point.frame_normal, point.normal);
  point.face = unit_or(to_world * unit_or(cross(a, b), point.frame_normal), point.normal);
  point.height = 1.0 - inside.z;
  point.relief_depth = material.relief.x;
  point.sunk = inside.z * point.relief_depth;
  return point;
}
