// GGX (Trowbridge-Reitz) facets, with Smith's height-correlated shadowing and Schlick's Fresnel.
//
// A "parameter" line makes a slider: type, name, default, lowest, highest, tooltip.
// "slope" before the tooltip says that it is the highlight's width, which then blurs reflections too.
// parameter float alpha 0.2 0.01 1 slope The width of the highlight
// parameter color f0 0.9 0.6 0.3 The reflectance seen head-on
//
// With From Material, a "follows" line takes a value from Blender's material instead of the slider.
// follows alpha = m.slope
// follows f0 = m.f0
// follows diffuse = m.matte
// follows specular = 1.0

// The radiance from a light of irradiance 1. p also has diffuse, specular and specular_color.
// d has the unit vectors n, t, b, l, v and h, and the dot products nl, nv, nh and vh.
vec3 radiance(Parameters p, vec3 color, Directions d)
{
  float a2 = square(p.alpha);
  float D = as_D(a2 / (PI * square(square(d.nh) * (a2 - 1.0) + 1.0)));
  float lit = d.nv * sqrt(a2 + (1.0 - a2) * square(d.nl));
  float seen = d.nl * sqrt(a2 + (1.0 - a2) * square(d.nv));
  float G = as_G(2.0 * d.nl * d.nv / (lit + seen));
  vec3 F = as_F(p.f0 + (1.0 - p.f0) * fifth_power(1.0 - d.vh));
  return p.diffuse * color * d.nl / PI + p.specular * p.specular_color * F * D * G / (4.0 * d.nv);
}
