vec4 matrix_row(int row)
{
  int texel = 3 * (first_instance + gl_InstanceID) + row;
  int width = textureSize(instance_matrices, 0).x;
  return texelFetch(instance_matrices, ivec2(texel % width, texel / width), 0);
}

void main()
{
  vec4 x = matrix_row(0);
  vec4 y = matrix_row(1);
  vec4 z = matrix_row(2);
  vec4 point = vec4(position, 1.0);
  world_position = vec3(dot(x, point), dot(y, point), dot(z, point));
  gl_Position = frame.world_to_clip * vec4(world_position, 1.0);

  /* Only directions matter from here on. Dropping the size keeps tiny objects in float range. */
  float size = max(length(x.xyz) + length(y.xyz) + length(z.xyz), 1e-30);
  mat3 linear = transpose(mat3(x.xyz / size, y.xyz / size, z.xyz / size));
  /* Cofactors: the inverse transpose up to a factor, and defined for a flattened object too. */
  float mirror = dot(linear[0], cross(linear[1], linear[2])) < 0.0 ? -1.0 : 1.0;
  mat3 to_world = mat3(mirror * cross(linear[1], linear[2]),
                       mirror * cross(linear[2], linear[0]),
                       mirror * cross(linear[0], linear[1]));

#ifdef NORMAL_MAP
  object_normal = normal;
  object_tangent = tangent;
  to_world_x = to_world[0];
  to_world_y = to_world[1];
  to_world_z = to_world[2];
#else
  world_normal = to_world * normal;
#endif
#ifdef ANISOTROPIC
  /* A mesh with no UV map has no tangents: they circle its Z axis. */
  world_tangent = linear * (dot(flow, flow) > 0.0 ? flow : vec3(-position.y, position.x, 0.0));
#endif
#ifdef DETAIL_UV
  detail_coordinates = uv;
#endif
#ifdef COLOR_MAP
  color_coordinates = color_uv;
#endif
#ifdef COLOR_ATTRIBUTE
  vertex_color = color.rgb;
#endif
}
