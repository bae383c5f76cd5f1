/* s: rv. */
vec3 table_entry(Parameters p, int table, float s, float t)
{
  return vec3(table == 0 ? lobe(s, p.shininess) : 0.0);
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float highlight = as_D(look_up(0, dot(reflect(-d.l, d.n), d.v), 0.0).r);
  highlight *= p.normalized ? d.nl * (p.shininess + 2.0) / 2.0 : 1.0;
  return (p.diffuse * color * d.nl + p.specular * p.specular_color * highlight) / PI;
}
