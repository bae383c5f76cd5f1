/* The normals within a pixel. */
#include "lib/point"

struct Lobes {
  vec3 n;         /* their mean */
  float variance; /* of their slopes */
  mat4 each;      /* a column for each lobe: its normal, and its share */
  vec4 variances;
  vec3 coat;
};

#ifdef TANGENT_FRAME
#include "lib/normal_map"
#endif
#ifdef NORMAL_MAP
uniform sampler2D normal_image;
#endif
#ifdef SPREAD
#include "lib/spread"
#endif
#ifdef HEIGHT_MAP
#include "lib/heights"
#endif

Lobes find_lobes(Point point, Look look)
{
  Lobes lobes;
  lobes.n = point.normal;
#ifdef NORMAL_MAP
  vec4 texel = sample_map(normal_image, material.normal_map, point.at);
  vec3 m = mapped_vector(stored_values(texel, material.normal_map), material.normal);
  lobes.n = unit_or(point.side * mapped_to_world(point, m, material.normal), point.v);
#else
#ifdef HEIGHT_MAP
  lobes.n = unit_or(point.side * bump_normal(point), point.v);
#endif
#endif
  lobes.coat = point.normal;
#ifdef COAT_NORMAL_MAP
  vec3 coat = mapped_vector(look.coat_normal, material.coat_normal);
  lobes.coat = unit_or(point.side * mapped_to_world(point, coat, material.coat_normal), point.v);
#endif
  lobes.variance = 0.0;
  lobes.each[0] = vec4(lobes.n, 1.0);
  lobes.variances = vec4(0.0);
#ifdef SPREAD
  lobes = spread_lobes(point, m, lobes);
#endif
  return lobes;
}
