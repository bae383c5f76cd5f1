/* The first table is the lobe, with s: |ht| and t: |hb|.
 * The second has fd in red, with s: nl and t: nv, and the Fresnel term in green, with s: vh. */
vec3 table_entry(Parameters p, int table, float s, float t)
{
  if (table == 1) {
    float fd = 28.0 / (23.0 * PI) * (1.0 - fifth_power(1.0 - s / 2.0)) * (1.0 - fifth_power(1.0 - t / 2.0));
    return vec3(fd, F_schlick(s, min(p.specular, 1.0)), 0.0);
  }
  float qt = p.shininess_tangent;
  float qb = p.shininess_bitangent;
  float exponent = (qt * s * s + qb * t * t) / max(s * s + t * t, 1e-20);
  return vec3(sqrt((qt + 1.0) * (qb + 1.0)) / (8.0 * PI) * lobe(sine(length(vec2(s, t))), exponent));
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float D = as_D(look_up(0, abs(dot(d.h, d.t)), abs(dot(d.h, d.b))).r);
  float fs = D * look_up(1, d.vh, 0.0).g / (d.vh * max(d.nl, d.nv));
  float matte = p.lambert_base ? 1.0 / PI : (1.0 - min(p.specular, 1.0)) * look_up(1, d.nl, d.nv).r;
  return d.nl * (p.diffuse * color * matte + p.specular_color * fs);
}
