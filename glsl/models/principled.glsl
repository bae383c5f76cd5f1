/* Blender's layers, from the top: sheen, coat, then metal, or a clear highlight over a matte base or glass.
 * Each dims those below by what it reflects towards the eye. The renderer adds what passes through glass. */

/* Zeltner, Burley and Chiang's sheen is a skewed cosine. The numbers are MaterialX's fits to their tables. */
float sheen_albedo(float nv, float r)
{
  float width = r * (0.0206607 + 1.58491 * r) / (0.0379424 + r * (1.32227 + r));
  float peak = r * (-0.193854 + r * (-1.14885 + r * (1.7932 - 0.95943 * r * r))) / (0.046391 + r);
  float base = r * (0.000654023 + r * (-0.0207818 + 0.119681 * r)) / (1.26264 + r * (r - 1.92021));
  return saturated(base + exp(-0.5 * square((nv - peak) / width)) / (width * sqrt(2.0 * PI)));
}

float sheen_lobe(Directions d, float r)
{
  float squash = r * (2.58126 * d.nv + 0.813703 * r) / (1.0 + d.nv * (0.310327 * d.nv + 2.60994 * r));
  float skew = sqrt(1.0 - d.nv) * (r - 1.0) * r * r * r / (2.54053e-5 + d.nv * (1.71228 - 1.71506 * r) + 1.34174 * r * r);
  float onward = dot(d.l, unit_or(d.v - d.nv * d.n, vec3(0.0)));
  float length2 = square(squash) * (1.0 - square(d.nl)) + d.nl * (2.0 * squash * skew * onward + d.nl * (square(skew) + 1.0));
  return d.nl * square(squash / max(length2, 1e-9)) / PI;
}

/* Schlick's curve, which `dip` lowers around 82 degrees. */
vec3 F_metal(float cosine, vec3 f0, vec3 dip)
{
  float rim = fifth_power(1.0 - cosine);
  return clamp(mix(f0, vec3(1.0), rim) - dip * cosine * rim * (1.0 - cosine), vec3(0.0), vec3(1.0));
}

vec3 base_layer(Parameters p, vec3 color, Directions d)
{
  float aspect = sqrt(1.0 - 0.9 * p.anisotropy);
  vec2 slopes = vec2(min(slope_of(p.roughness) / aspect, 1.0), slope_of(p.roughness) * aspect);
  float slope = sqrt(slopes.x * slopes.y);
  float albedo = ggx_albedo(d.nv, slope);

  vec3 head_on = min(color, vec3(1.0));
  vec3 dip = 17.6514 * mix(head_on, vec3(1.0), 0.462664) * (1.0 - min(p.specular_color, vec3(1.0)));
  vec3 metal_bounces = ggx_bounces(albedo, slope, mix(head_on, vec3(1.0), 1.0 / 21.0) - dip / 126.0);

  /* The specular level changes the index. The tint then changes the curve's start, and not its end. */
  float f0 = min(2.0 * mix(p.specular, 0.5, p.transmission) * square((p.ior - 1.0) / (p.ior + 1.0)), 0.99);
  float ior = p.ior < 1.0 ? 1.0 / ior_of(vec3(f0)).x : ior_of(vec3(f0)).x;
  vec3 start = min(f0 * p.specular_color, vec3(1.0));
  vec3 clear = mix(start, vec3(1.0), saturated((F_exact(max(d.vh, 1e-3), ior) - f0) / (1.0 - f0)));
  vec3 mean = mix(start, vec3(1.0), saturated((F_exact(ggx_mean_cosine(d.nv, slope), ior) - f0) / (1.0 - f0)));
  vec3 clear_bounces = ggx_bounces(albedo, slope, mix(start, vec3(1.0), 1.0 / 21.0));

  vec3 F = as_F(mix(clear * clear_bounces, F_metal(d.vh, head_on, dip) * metal_bounces, p.metallic));
  float D = as_D(D_ggx(d.n, d.t, d.h, slopes));
  float G = as_G(G_ggx(d.nl, d.nv, dot(d.l, d.t), dot(d.v, d.t), slopes));
  float matte = (1.0 - p.metallic) * (1.0 - p.transmission) * saturated(1.0 - albedo * largest(mean * clear_bounces));
  return p.diffuse * color * (matte * d.nl / PI) + F * (D * G / (4.0 * d.nv));
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  vec3 total = base_layer(p, color, d);
  if (p.coat > 0.0) {
    float nv = clamp(dot(d.coat, d.v), 1e-5, 1.0);
    float slope = slope_of(p.coat_roughness);
    float G = G_ggx(clamp(dot(d.coat, d.l), 0.0, 1.0), nv, 0.0, 0.0, vec2(slope));
    total *= under_coat(nv, p.coat, coat_albedo(nv, slope, p.coat_ior), p.coat_ior, p.coat_tint);
    total += p.coat * F_exact(max(d.vh, 1e-3), p.coat_ior) * D_ggx(d.coat, vec3(0.0), d.h, vec2(slope)) * G / (4.0 * nv);
  }
  if (p.sheen > 0.0) {
    float r = clamp(p.sheen_roughness, 0.01, 1.0);
    vec3 reflected = p.sheen * p.sheen_tint * sheen_albedo(d.nv, r);
    total = saturated(1.0 - largest(reflected)) * total + p.diffuse * reflected * sheen_lobe(d, r);
  }
  return total;
}
