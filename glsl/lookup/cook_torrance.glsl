/* The first table is F D, with s: nh and t: vh. The second is S(nl) S(nv) / nv, with s: nl and t: nv. */
vec3 table_entry(Parameters p, int table, float s, float t)
{
  s = max(s, 1e-5);
  t = max(t, 1e-5);
  if (table == 1) {
    float G = S_smith(s, p.roughness, !p.normalized) * S_smith(t, p.roughness, !p.normalized);
    return vec3(G / (p.normalized ? 4.0 * t : t));
  }
  Directions d = seen_from(vec3(0.0, 0.0, 1.0), vec3(0.0), vec3(sine(s), 0.0, s));
  return F_dielectric(t, p.use_ior_rgb ? p.ior_rgb : vec3(p.ior)) * D_beckmann(lit_from(d, d.v), p.roughness);
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  return (p.diffuse * color * d.nl + p.specular * p.specular_color * look_up(0, d.nh, d.vh) * look_up(1, d.nl, d.nv)) / PI;
}
