vec3 radiance(Parameters p, vec3 color, Directions d)
{
  vec3 F = as_F(F_dielectric(d.vh, p.use_ior_rgb ? p.ior_rgb : vec3(p.ior)));
  float D = as_D(D_beckmann(d, p.roughness));
  float G = as_G(S_smith(d.nl, p.roughness, !p.normalized) * S_smith(d.nv, p.roughness, !p.normalized));
  /* The light's cosine cancels the nl in the denominator. */
  vec3 highlight = F * (D * G / (p.normalized ? 4.0 * d.nv : d.nv));
  return (p.diffuse * color * d.nl + p.specular * p.specular_color * highlight) / PI;
}
