/* Cube faces lie in a row in a 2D atlas, each with a border of one texel from its neighbours. */

int cube_face(vec3 d)
{
  vec3 a = abs(d);
  if (a.x >= a.y && a.x >= a.z) {
    return d.x > 0.0 ? 0 : 1;
  }
  return a.z >= a.y ? (d.z > 0.0 ? 2 : 3) : (d.y > 0.0 ? 4 : 5);
}

/* The columns are right, up and forward, as in core/images/cubemaps.py. */
mat3 cube_axes(int face)
{
  float s = (face & 1) == 0 ? 1.0 : -1.0;
  vec3 chosen = vec3(float(face < 2), float(face > 3), float(face >> 1 == 1));
  return mat3(vec3(s * chosen.y + chosen.z, -s * chosen.x, 0.0), vec3(0.0, -s * chosen.z, 1.0 - chosen.z), s * chosen);
}

/* The face, and the place on it from 0 to 1. The same as by the two above, in fewer steps. */
vec3 cube_place(vec3 d)
{
  vec3 a = abs(d);
  bool on_x = a.x >= a.y && a.x >= a.z;
  bool on_z = !on_x && a.z >= a.y;
  float along = on_x ? d.x : (on_z ? d.z : d.y);
  float s = along > 0.0 ? 1.0 : -1.0;
  vec2 on_face = on_x ? vec2(-s * d.y, d.z) : (on_z ? vec2(d.x, -s * d.y) : vec2(s * d.x, d.z));
  return vec3(0.5 * on_face / max(abs(along), 1e-20) + 0.5, (on_x ? 0.5 : (on_z ? 2.5 : 4.5)) - 0.5 * s);
}

vec3 sample_cube(sampler2D atlas, vec3 d, float size, float bottom)
{
  vec3 at = cube_place(d);
  vec2 texel = vec2(at.z * (size + 2.0), bottom) + 1.0 + at.xy * size;
  return textureLod(atlas, texel / vec2(textureSize(atlas, 0)), 0.0).rgb;
}

/* From an atlas of one level. */
vec3 sample_sharp(sampler2D atlas, vec3 d)
{
  return sample_cube(atlas, d, float(textureSize(atlas, 0).y - 2), 0.0);
}

/* Level i is blurred by 0.02 * 2^i radians. The last is the light on a matte surface. */
const float AMBIENT_LEVEL = 6.0;

vec3 sample_level(sampler2D atlas, vec3 d, float tier)
{
  float size = max(128.0 / exp2(tier), 16.0);
  return sample_cube(atlas, d, size, 256.0 - 2.0 * size + 2.0 * tier + 16.0 * max(tier - 3.0, 0.0));
}

/* `variance` is of the direction. Up to that of a Phong exponent of 1000, it is a sharp picture. */
vec3 sample_blurred(sampler2D sharp, sampler2D blurred, vec3 d, float variance)
{
  float widths = variance * smoothstep(1.001e-3, 2e-3, variance) / (0.02 * 0.02);
  float tier = clamp(0.5 * log2(max(widths, 1.0)), 0.0, AMBIENT_LEVEL - 1.0);
  vec3 finer = widths < 1.0 ? sample_sharp(sharp, d) : sample_level(blurred, d, floor(tier));
  return mix(finer, sample_level(blurred, d, ceil(tier)), widths < 1.0 ? widths : fract(tier));
}
