vec4 base_color()
{
  vec4 result = vec4(material.color.rgb, 1.0);
#ifdef COLOR_MAP
  result *= sample_map(color_image, material.color_map, color_coordinates);
#endif
#ifdef COLOR_ATTRIBUTE
  result.rgb *= vertex_color;
#endif
  return result;
}

vec3 front_normal()
{
#ifdef NORMAL_MAP
  vec3 texel = sample_map(normal_image, material.normal_map, detail_coordinates).rgb;
  return decode_normal(stored_values(texel, material.decoding.z),
                       material.normal,
                       object_normal,
                       object_tangent,
                       mat3(to_world_x, to_world_y, to_world_z));
#else
  return world_normal;
#endif
}

void main()
{
  Parameters p = unpack_parameters();
  vec4 color = base_color();
#ifdef GLOSS_MAP
  vec3 gloss = sample_map(gloss_image, material.gloss_map, detail_coordinates).rgb;
  p.specular *= dot(stored_values(gloss, material.decoding.y), vec3(1.0 / 3.0));
#endif

  vec3 v = unit_or(frame.eye.xyz - frame.eye.w * world_position, vec3(0.0, 0.0, 1.0));
  vec3 n = unit_or(gl_FrontFacing ? front_normal() : -front_normal(), v);
#ifdef ANISOTROPIC
  vec3 t = surface_tangent(n, world_tangent, p.tangent_rotation);
#else
  vec3 t = vec3(0.0);
#endif
  Directions seen = seen_from(n, t, v);

  vec3 total = p.ambient * color.rgb * frame.world.rgb;
  for (int i = 0; i < int(frame.world.w); i++) {
    Incoming light = incoming(frame.lights[i], world_position);
    Directions d = lit_from(seen, light.l);
    if (d.nl > 0.0) {
      total += light.irradiance * radiance(p, color.rgb, d);
    }
  }
  pixel = vec4(total, 1.0);

  /* Discard last: texture lookups need the neighbouring pixels alive. */
#ifdef ALPHA_CLIP
  if (color.a < material.decoding.x) {
    discard;
  }
#endif
#ifdef CLIP_PLANES
  for (int i = 0; i < 6; i++) {
    if (dot(frame.clip_planes[i], vec4(world_position, 1.0)) < 0.0) {
      discard;
    }
  }
#endif
}
