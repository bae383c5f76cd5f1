/* What Blender's material says at one point. A model's declaration derives its parameters from these. */
#include "lib/material"
#include "lib/math"

struct Look {
  vec3 color;
  float alpha;
  vec3 emission;
  float metallic;
  float roughness;
  float transmission;
  float specular;
  vec3 specular_tint;
  float ior;
  float anisotropy;
  float anisotropy_rotation;
  float coat;
  float coat_roughness;
  float coat_ior;
  vec3 coat_tint;
  float sheen;
  float sheen_roughness;
  vec3 sheen_tint;
  vec3 coat_normal; /* its map's texel */
  /* The rest follow from those. */
  float slope;   /* of the facets: GGX's alpha */
  float slope_t; /* along the tangent */
  float slope_b; /* across it */
  float dielectric_f0;
  vec3 f0;        /* the highlight's reflectance seen head-on, of metal too */
  float matte;    /* the share that is neither metal nor glass */
  float rotation; /* of the tangent, in radians */
};

Look finished(Look m)
{
  m.color = max(m.color, vec3(0.0));
  m.alpha = saturated(m.alpha);
  m.metallic = saturated(m.metallic);
  m.roughness = saturated(m.roughness);
  m.transmission = saturated(m.transmission);
  m.specular = max(m.specular, 0.0);
  m.anisotropy = saturated(m.anisotropy);
  m.ior = max(m.ior, 0.01);

  float aspect = sqrt(1.0 - 0.9 * m.anisotropy);
  m.slope = max(square(m.roughness), LEAST_SLOPE);
  m.slope_t = min(m.slope / aspect, 1.0);
  m.slope_b = m.slope * aspect;
  m.dielectric_f0 = min(2.0 * m.specular * square((m.ior - 1.0) / (m.ior + 1.0)), 1.0);
  m.f0 = min(mix(m.dielectric_f0 * m.specular_tint, m.color, m.metallic), vec3(1.0));
  m.matte = (1.0 - m.metallic) * (1.0 - m.transmission);
  m.rotation = 2.0 * PI * m.anisotropy_rotation;
  return m;
}

/* The power of n.h whose lobe has that slope. */
float exponent_of(float slope)
{
  return max(2.0 / square(slope) - 2.0, 0.01);
}

/* What the q-th power of the sine to a fibre reflects of an even sky. */
float fibre_albedo(float q)
{
  return sqrt(8.0 / (PI * (q + 2.55)));
}

#include "made/typical_look"
