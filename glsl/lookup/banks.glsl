/* s: (lt + 1) / 2; t: (vt + 1) / 2. Red is the matte term, and green the highlight. */
vec3 table_entry(Parameters p, int table, float s, float t)
{
  float lt = 2.0 * s - 1.0;
  float vt = 2.0 * t - 1.0;
  vec3 terms = vec3(lobe(sine(lt), p.diffuse_power), lobe(sine(lt) * sine(vt) - lt * vt, p.shininess), 0.0);
  return table == 0 ? terms : vec3(0.0);
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  vec3 terms = look_up(0, 0.5 * dot(d.l, d.t) + 0.5, 0.5 * dot(d.v, d.t) + 0.5);
  return d.nl * (p.diffuse * color * terms.r + p.specular * p.specular_color * as_D(terms.g)) / PI;
}
