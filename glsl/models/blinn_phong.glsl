vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float q = p.shininess;
  float highlight = as_D(lobe(d.nh, q));
  if (p.normalized) {
    highlight *= d.nl * (q + 2.0) * (q + 4.0) / (8.0 * (q + exp2(-q / 2.0)));
  }
  return (p.diffuse * color * d.nl + p.specular * p.specular_color * highlight) / PI;
}
