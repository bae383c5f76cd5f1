/* A model passes its terms through these, so that each can be shown alone. Otherwise they compile to nothing. */
vec3 marked_D;
vec3 marked_G;
vec3 marked_F;

float as_D(float distribution)
{
  marked_D = vec3(distribution);
  return distribution;
}

float as_G(float shadowing)
{
  marked_G = vec3(shadowing);
  return shadowing;
}

vec3 as_F(vec3 fresnel)
{
  marked_F = fresnel;
  return fresnel;
}
