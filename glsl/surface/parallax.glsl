#include "surface/heights"

/* 1 up close, and 0 once the relief is less than a pixel deep, or beyond the chosen distance. */
float parallax_share(Point point)
{
  float pixel_size = pixel_size_at(world_position);
  float share = smoothstep(0.25, 1.0, material.relief.x / max(pixel_size * length(up_gradient), 1e-20));
  /* At a curved mesh's rim the ray would run on for ever. */
  share *= smoothstep(0.0, 0.1, dot(point.normal, point.v));
  float limit = material.relief.z;
  return limit > 0.0 ? share * (1.0 - smoothstep(0.5 * limit, limit, view_depth(point.position))) : share;
}

Point with_parallax(Point point)
{
  float share = parallax_share(point);
  point.relief_depth = material.relief.x * share;
  vec2 travel = uv_travel(point, point.v);
  /* The height at which the ray crosses the mesh. */
  float crossing = 1.0 - material.relief.y / max(material.relief.x, 1e-20);

  float stride = 1.0 / floor(mix(128.0, 32.0, clamp(dot(point.normal, point.v), 0.0, 1.0)));
  float above = 1.0;
  float below = 1.0;
  float gap_above = 0.0;
  float gap_below = 1.0 - height_at(point.at, travel * (1.0 - crossing));
  for (int i = 0; i < 128 && gap_below > 0.0 && share > 0.0; i++) {
    above = below;
    gap_above = gap_below;
    below -= stride;
    gap_below = below - height_at(point.at, travel * (below - crossing));
  }
#ifdef BINARY_SEARCH
  for (int i = 0; i < 8; i++) {
    float middle = 0.5 * (above + below);
    bool is_above = middle > height_at(point.at, travel * (middle - crossing));
    above = is_above ? middle : above;
    below = is_above ? below : middle;
  }
  point.height = 0.5 * (above + below);
#else
  point.height = mix(above, below, gap_above / max(gap_above - gap_below, 1e-9));
#endif

  point = moved_by(point, travel * (point.height - crossing));
  point.sunk = (crossing - point.height) * point.relief_depth;
  point.position -= point.v * point.sunk / climb(point, point.v);
  return point;
}
