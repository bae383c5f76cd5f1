/* The normals within a pixel. */
#include "lib/point"

struct Lobes {
  vec3 n;         /* their mean */
  float variance; /* of their slopes */
  mat4 each;      /* a column for each lobe: its normal, and its share */
  vec4 variances;
};

#ifdef NORMAL_MAP
#include "lib/normal_map"
#endif
#ifdef SPREAD
#include "lib/spread"
#endif
#ifdef HEIGHT_MAP
#include "lib/heights"
#endif

Lobes find_lobes(Point point)
{
  Lobes lobes;
  lobes.n = point.normal;
#ifdef NORMAL_MAP
  vec3 m = mapped_vector(point);
  lobes.n = unit_or(point.side * mapped_to_world(point, m), point.v);
#else
#ifdef HEIGHT_MAP
  lobes.n = unit_or(point.side * bump_normal(point), point.v);
#endif
#endif
  lobes.variance = 0.0;
  lobes.each[0] = vec4(lobes.n, 1.0);
  lobes.variances = vec4(0.0);
#ifdef SPREAD
  lobes = spread_lobes(point, m, lobes);
#endif
  return lobes;
}
