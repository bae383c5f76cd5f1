#include "surface/point"
#ifdef LAYERED
uniform int is_peeling;         /* 0 draws the solid texels, with all else that is solid */
uniform sampler2D peeled_depth; /* of the layer before, which lies further away */
#endif
#ifdef PARALLAX
#include "surface/parallax"
#endif
#ifdef PRISMS
#include "surface/prisms"
#endif
#ifndef UNLIT
#include "surface/surface"
#endif

out vec4 pixel;

void main()
{
  /* Every derivative is taken here, while the neighbouring pixels are alive. */
  Point point = interpolated_point();
#ifdef LAYERED
  if (is_peeling > 0 && gl_FragCoord.z >= texelFetch(peeled_depth, ivec2(gl_FragCoord.xy), 0).r) {
    discard;
  }
#endif
#ifdef PARALLAX
  point = with_parallax(point);
#endif
#ifdef PRISMS
  point = through_prism(point);
#endif
  Look m = read_look(point.look_at);
  point.alpha = m.alpha;
  bool is_drawn = point.found;
#ifdef SEE_THROUGH
  is_drawn = is_drawn && m.alpha > 0.001;
#endif
#ifdef BLENDED
  is_drawn = is_drawn && (m.alpha < 0.999) == (is_peeling > 0);
#endif
#ifndef LAYERED
  m.alpha = 1.0;
#endif
  if (!is_drawn) {
    discard;
  }

#ifdef UNLIT
#ifdef GLOWS
  vec3 color = m.emission;
#else
  vec3 color = m.color;
#endif
#else
  vec3 color = shade(point, m);
#endif
  pixel = m.alpha * vec4(color, 1.0);
#ifdef HOLDOUT
  pixel = vec4(0.0);
#endif
}
