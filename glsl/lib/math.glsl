const float PI = 3.14159265359;
const float LEAST_SLOPE = 0.002; /* of facets: a narrower highlight is beyond float precision */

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

float saturated(float x)
{
  return clamp(x, 0.0, 1.0);
}

float largest(vec3 x)
{
  return max(x.x, max(x.y, x.z));
}

float mean_of(vec3 x)
{
  return (x.x + x.y + x.z) / 3.0;
}

/* Any unit vector at right angles to a unit vector. */
vec3 any_tangent(vec3 n)
{
  return normalize(cross(n, abs(n.x) < 0.9 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
}

/* Three numbers in [0, 1) that look random, for each whole point. */
vec3 white_noise(vec2 point)
{
  uvec3 bits = uvec3(uvec2(point), 7u) * 1664525u + 1013904223u;
  bits += bits.yzx * bits.zxy;
  bits ^= bits >> 16u;
  bits += bits.yzx * bits.zxy;
  return vec3(bits >> 8u) / 16777216.0;
}

/* From the unit square, evenly. */
vec2 on_disc(vec2 at)
{
  return sqrt(at.x) * vec2(cos(2.0 * PI * at.y), sin(2.0 * PI * at.y));
}
