#include "lib/frame"
#include "look/maps"

/* The point of the surface that a pixel shows. */
struct Point {
  vec3 position;
  vec3 v;      /* to the eye */
  float side;  /* -1 on a back face */
  vec3 normal; /* the mesh's smooth one, on the side that is seen */
  vec3 face;   /* the triangle's, on the same side */
  MapPlace at;
  LookPlace look_at;
  vec3 frame_normal; /* in object space, and not normalised */
  vec4 frame_tangent;
  float height;       /* in the height map */
  float relief_depth; /* from its black to its white, after the fade */
  float sunk;         /* below the triangles that cast shadows */
  float alpha;
  bool found;
};

Point interpolated_point()
{
  Point point;
  point.position = world_position;
  point.v = to_eye(world_position);
#ifdef TEXTURE_SPACE
  /* The picture is for any side to see, so what faces away from the eye is seen head-on. */
  point.side = 1.0;
  point.v = dot(world_normal, point.v) > 0.0 ? point.v : unit_or(world_normal, point.v);
#else
  point.side = gl_FrontFacing ? 1.0 : -1.0;
#endif
  point.normal = unit_or(point.side * world_normal, point.v);
  vec3 across = unit_or(dFdx(world_position), vec3(0.0));
  point.face = unit_or(cross(across, unit_or(dFdy(world_position), vec3(0.0))), point.normal);
  point.face *= dot(point.face, point.normal) < 0.0 ? -1.0 : 1.0;
  float sharpness = sqrt(frame.sampling.z);
#ifdef DETAIL_UV
  point.at = map_place(detail_coordinates, sharpness);
#endif
  point.look_at = look_place(sharpness);
#ifdef TANGENT_FRAME
  point.frame_normal = object_normal;
  point.frame_tangent = object_tangent;
#endif
  point.sunk = 0.0;
  point.found = !is_clipped(world_position);
  return point;
}

/* Where a ray into the relief ends. */
Point moved_by(Point point, vec2 shift)
{
  point.at.uv += shift;
  point.look_at.uv_0.uv += shift;
  point.look_at.uv_1.uv += shift;
  point.look_at.uv_2.uv += shift;
  return point;
}
