// Ward's anisotropic Gaussian lobe.
//
// A "parameter" line makes a slider: type, name, default, lowest, highest, tooltip.
// parameter float along 0.4 0.01 1 slope The highlight's width along the tangent
// parameter float across 0.1 0.01 1 slope Its width across the tangent
//
// With From Material, a "follows" line takes a value from Blender's material instead of the slider.
// follows along = m.slope_t
// follows across = m.slope_b
// follows diffuse = m.matte
// follows specular = m.f0.g

// The radiance from a light of irradiance 1. p also has diffuse, specular and specular_color.
// d has the unit vectors n, t, b, l, v and h, and the dot products nl, nv, nh and vh.
vec3 radiance(Parameters p, vec3 color, Directions d)
{
  vec2 slope = vec2(dot(d.h, d.t) / p.along, dot(d.h, d.b) / p.across) / d.nh;
  float D = as_D(exp(-dot(slope, slope)) / (PI * p.along * p.across));
  return d.nl * (p.diffuse * color / PI + p.specular * p.specular_color * D / (4.0 * sqrt(d.nl * d.nv)));
}
