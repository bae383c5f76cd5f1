/* s: nh. */
vec3 table_entry(Parameters p, int table, float s, float t)
{
  float q = p.shininess;
  float scale = p.normalized ? (q + 2.0) * (q + 4.0) / (8.0 * (q + exp2(-q / 2.0))) : 1.0;
  return vec3(table == 0 ? scale * lobe(s, q) : 0.0);
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float highlight = as_D(look_up(0, d.nh, 0.0).r) * (p.normalized ? d.nl : 1.0);
  return (p.diffuse * color * d.nl + p.specular * p.specular_color * highlight) / PI;
}
