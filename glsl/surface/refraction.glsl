#include "lib/fresnel"
#include "surface/point"

struct Ray {
  vec3 origin;
  vec3 direction;
  vec3 echo;        /* where the part goes that the far side reflects back in */
  float echo_share;
};

/* Snell's law. Past the critical angle the ray is reflected. */
vec3 bend(vec3 direction, vec3 n, float ior)
{
  vec3 bent = refract(direction, n, 1.0 / ior);
  return dot(bent, bent) > 0.5 ? bent : reflect(direction, n);
}

#ifdef TWO_BENDS
uniform sampler2D back_faces; /* their normal, and their depth */

vec2 on_screen(vec3 position)
{
  vec4 clip = frame.world_to_clip * vec4(position, 1.0);
  return clamp(0.5 * clip.xy / max(clip.w, 1e-9) + 0.5, 0.0, 0.99999);
}

bool is_inside(vec3 position)
{
  ivec2 texel = ivec2(on_screen(position) * vec2(textureSize(back_faces, 0)));
  return view_depth(position) < texelFetch(back_faces, texel, 0).w;
}

/* The last point of the ray that lies in front of a back face. */
vec3 way_out(Ray ray)
{
  float stride = mesh_sizes.y / 12.0;
  float gone = 0.0;
  for (int i = 0; i < 12 && is_inside(ray.origin + (gone + stride) * ray.direction); i++) {
    gone += stride;
  }
  for (int i = 0; i < 7; i++) {
    stride *= 0.5;
    gone += is_inside(ray.origin + (gone + stride) * ray.direction) ? stride : 0.0;
  }
  return ray.origin + gone * ray.direction;
}
#endif

Ray refracted(Point point, vec3 n, float ior)
{
  Ray ray;
  ray.origin = point.position;
  ray.echo = n;
  ray.echo_share = 0.0;
#ifdef TWO_BENDS
  ray.direction = bend(-point.v, n, ior);
  if (dot(ray.direction, n) < 0.0) {
    ray.origin = way_out(ray);
    /* With no back face, this is a pane with no thickness. */
    vec3 outward = unit_or(textureLod(back_faces, on_screen(ray.origin), 0.0).xyz, -point.normal);
    vec3 inward = dot(outward, ray.direction) > 0.0 ? -outward : outward;
    /* The third face is not known. The first, mirrored, is exact for a ball and for a pane. */
    vec3 back = reflect(ray.direction, inward);
    vec3 third = reflect(n, inward);
    ray.echo = bend(back, dot(third, back) > 0.0 ? -third : third, 1.0 / ior);
    ray.echo_share = F_dielectric(max(-dot(ray.direction, inward), 1e-5), vec3(1.0 / ior)).r;
    ray.direction = bend(ray.direction, inward, 1.0 / ior);
  }
#else
  ray.direction = bend(-point.v, n, point.side > 0.0 ? ior : 1.0 / ior);
#endif
  return ray;
}
