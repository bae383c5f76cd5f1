#include "lib/math"

uniform int first_instance;
uniform sampler2D instance_rows;

/* Rows 0 to 2 are the matrix. Row 3 is the mesh's sag and its diagonal, in the world. */
vec4 instance_row(int row)
{
  return texelFetch(instance_rows, row_texel(4 * (first_instance + gl_InstanceID) + row), 0);
}

struct Instance {
  vec3 position;  /* of this vertex, in the world */
  mat3 linear;    /* over `size`, which keeps tiny objects in float range */
  mat3 normals;   /* the inverse transpose up to a factor, and defined for a flattened object too */
  float to_exact; /* that factor */
};

Instance place(vec3 object_position)
{
  vec4 x = instance_row(0);
  vec4 y = instance_row(1);
  vec4 z = instance_row(2);
  vec4 point = vec4(object_position, 1.0);
  float size = max(length(x.xyz) + length(y.xyz) + length(z.xyz), 1e-30);
  mat3 m = transpose(mat3(x.xyz / size, y.xyz / size, z.xyz / size));
  float volume = dot(m[0], cross(m[1], m[2]));
  float mirror = volume < 0.0 ? -1.0 : 1.0;

  Instance result;
  result.position = vec3(dot(x, point), dot(y, point), dot(z, point));
  result.linear = m;
  result.normals = mat3(mirror * cross(m[1], m[2]), mirror * cross(m[2], m[0]), mirror * cross(m[0], m[1]));
  result.to_exact = 1.0 / (max(abs(volume), 1e-9) * size);
  return result;
}
