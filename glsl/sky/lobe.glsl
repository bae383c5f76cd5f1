/* The shape of the model's highlight at this point. */
#include "surface/shading"
#include "sky/table"
#include "sky/world"

uniform sampler2D lobe_table;

vec3 from_table(int part, Directions seen, Look m)
{
  vec2 size = vec2(textureSize(lobe_table, 0));
#ifdef ANISOTROPIC
  float rows = 0.5 * size.y;
#else
  float rows = size.y;
#endif
  vec2 at = vec2(float(part) * TABLE_VIEWS + sqrt(seen.nv) * (TABLE_VIEWS - 1.0), m.roughness * (rows - 1.0)) + 0.5;
  vec3 along = textureLod(lobe_table, at / size, 0.0).rgb;
#ifdef ANISOTROPIC
  float vb2 = square(dot(seen.v, seen.b));
  vec3 across = textureLod(lobe_table, (at + vec2(0.0, rows)) / size, 0.0).rgb;
  return mix(along, across, vb2 / max(vb2 + square(dot(seen.v, seen.t)), 1e-12));
#else
  return along;
#endif
}

/* x and y: GGX's slopes along and across the tangent. z: how far its mean leans to the normal. */
vec3 lobe_shape(Directions seen, Look m, float more_variance)
{
  vec3 shape = from_table(LOBE_SHAPE, seen, m);
  vec2 slopes = shape.xy * shape.xy;
  return vec3(sqrt(slopes * slopes + 2.0 * more_variance + 1e-7), shape.z);
}

/* With no tangent of its own, a lobe's first axis lies towards the eye, as in the table. */
mat3 lobe_axes(Directions seen)
{
#ifdef ANISOTROPIC
  return mat3(seen.t, seen.b, seen.n);
#else
  vec3 t = surface_tangent(seen.n, seen.v, 0.0);
  return mat3(t, cross(seen.n, t), seen.n);
#endif
}
