vec3 radiance(Parameters p, vec3 color, Directions d)
{
  /* ks is a reflectance here: above 1 the matte part would turn negative. */
  float ks = min(p.specular, 1.0);
  float qt = p.shininess_tangent;
  float qb = p.shininess_bitangent;

  float fd = 28.0 / (23.0 * PI) * (1.0 - fifth_power(1.0 - d.nl / 2.0)) * (1.0 - fifth_power(1.0 - d.nv / 2.0));

  float ht2 = square(dot(d.h, d.t));
  float hb2 = square(dot(d.h, d.b));
  float s = ht2 + hb2;
  /* s is 1 - nh^2. At the peak the exponent is 0/0, and any value gives a power of 1. */
  float exponent = (qt * ht2 + qb * hb2) / max(s, 1e-20);
  /* nh has too few digits for a very tight lobe, so its logarithm comes from the series in s. */
  float power = s < 0.01 ? exp(-0.5 * exponent * s * (1.0 + s * (0.5 + s / 3.0))) : lobe(d.nh, exponent);
  float D = as_D(sqrt((qt + 1.0) * (qb + 1.0)) / (8.0 * PI) * power);
  vec3 fs = D * as_F(vec3(F_schlick(d.vh, ks))) / (d.vh * max(d.nl, d.nv));

  float matte = p.lambert_base ? 1.0 / PI : (1.0 - ks) * fd;
  return d.nl * (p.diffuse * color * matte + p.specular_color * fs);
}
