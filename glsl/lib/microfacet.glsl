/* Beckmann's distribution of slopes, times pi. */
float D_beckmann(Directions d, float m)
{
  /* 1 - nh^2 has no digits left at the peak of a narrow lobe; the cross product keeps them. */
  vec3 across = cross(d.n, d.h);
  float nh2 = square(d.nh);
  return exp(-dot(across, across) / (nh2 * square(m))) / (square(m) * square(nh2));
}

/* Abramowitz and Stegun 7.1.26: within 1.5e-7 for x >= 0. */
float complementary_erf(float x)
{
  float t = 1.0 / (1.0 + 0.3275911 * x);
  float series = 0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429)));
  return t * series * exp(-square(x));
}

/* Smith's shadowing. The classic form also counts the facets that face away. */
float S_smith(float cosine, float m, bool classic)
{
  /* The cotangent is infinite along the normal, and lambda divides by it at the horizon. */
  float cotangent = max(cosine, 1e-12) / max(sine(cosine), 1e-6);
  float a = cotangent / (classic ? sqrt(2.0) * m : m);
  float tail = complementary_erf(a);
  float lambda = 0.5 * (exp(-square(a)) / (a * sqrt(PI)) - tail);
  return (classic ? 1.0 - 0.5 * tail : 1.0) / (1.0 + lambda);
}
