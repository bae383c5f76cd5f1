const float PI = 3.14159265359;

float square(float x)
{
  return x * x;
}

float fifth_power(float x)
{
  return square(square(x)) * x;
}

/* max(x, 0)^q. GLSL leaves pow() undefined for x <= 0, and rounding above 1 would explode. */
float lobe(float x, float q)
{
  return x > 0.0 ? pow(min(x, 1.0), q) : float(q == 0.0);
}

/* The sine that belongs to a cosine. Rounding can push the cosine past 1. */
float sine(float cosine)
{
  return sqrt(max(1.0 - square(cosine), 0.0));
}

/* normalize() that gives `fallback` and not NaN for a zero vector. */
vec3 unit_or(vec3 x, vec3 fallback)
{
  float length_squared = dot(x, x);
  return length_squared > 1e-30 ? x * inversesqrt(length_squared) : fallback;
}

/* Where an entry of a long list lies in its texture, which is 4096 wide. */
ivec2 row_texel(int index)
{
  return ivec2(index & 4095, index >> 12);
}
