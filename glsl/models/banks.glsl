vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float lt = dot(d.l, d.t);
  float vt = dot(d.v, d.t);
  float matte = lobe(sine(lt), p.diffuse_power);
  float highlight = as_D(lobe(sine(lt) * sine(vt) - lt * vt, p.shininess));
  return d.nl * (p.diffuse * color * matte + p.specular * p.specular_color * highlight) / PI;
}
