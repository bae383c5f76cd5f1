vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float q = p.shininess;
  float highlight = as_D(lobe(dot(reflect(-d.l, d.n), d.v), q));
  if (p.normalized) {
    highlight *= d.nl * (q + 2.0) / 2.0;
  }
  return (p.diffuse * color * d.nl + p.specular * p.specular_color * highlight) / PI;
}
