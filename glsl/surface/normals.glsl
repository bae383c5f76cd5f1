/* The normals within a pixel. */
#include "surface/point"

struct Lobes {
  vec3 n;         /* their mean */
  float variance; /* of their slopes */
  mat4 each;      /* a column for each lobe: its normal, and its share */
  vec4 variances;
  vec3 coat;
};

#ifdef TANGENT_FRAME
#include "surface/normal_map"
#endif
#ifdef NORMAL_MAP
uniform sampler2D normal_image;
#endif
#ifdef SPREAD
#include "surface/spread"
#endif
#ifdef HEIGHT_MAP
#include "surface/heights"
#endif

/* Bends a normal that would mirror the eye into the surface itself, as Cycles does for highlights. */
vec3 mirroring_outwards(Point point, vec3 n)
{
  vec3 r = reflect(-point.v, n);
  float height = dot(r, point.face);
  float least = min(0.9 * dot(point.v, point.face), 0.01);
  vec3 leaning = unit_or(n - dot(n, point.face) * point.face, n);
  vec3 raised = sine(least) * unit_or(r - height * point.face, leaning) + least * point.face;
  return height < least ? unit_or(raised + point.v, point.face) : n;
}

Lobes find_lobes(Point point, Look look)
{
  Lobes lobes;
  lobes.n = point.normal;
#ifdef NORMAL_MAP
  vec4 texel = sample_map(normal_image, material.normal_map, point.at);
  vec3 m = mapped_vector(stored_values(texel, material.normal_map), material.normal);
  lobes.n = unit_or(point.side * mapped_to_world(point, m, material.normal), point.v);
#ifdef FROM_MATERIAL
  lobes.n = unit_or(mix(lobes.n, mirroring_outwards(point, lobes.n), 1.0 - look.matte), lobes.n);
#endif
#else
#ifdef HEIGHT_MAP
  lobes.n = unit_or(point.side * bump_normal(point), point.v);
#endif
#endif
  lobes.coat = point.normal;
#ifdef COAT_NORMAL_MAP
  vec3 coat = mapped_vector(look.coat_normal, material.coat_normal);
  lobes.coat = mirroring_outwards(point, unit_or(point.side * mapped_to_world(point, coat, material.coat_normal), point.v));
#endif
  lobes.variance = 0.0;
  lobes.each[0] = vec4(lobes.n, 1.0);
  lobes.variances = vec4(0.0);
#ifdef SPREAD
  lobes = spread_lobes(point, m, lobes);
#endif
  return lobes;
}
