/* What a lighting model is given: unit vectors in world space, and their usual dot products. */

struct Directions {
  vec3 n; /* normal */
  vec3 t; /* tangent */
  vec3 b; /* bitangent */
  vec3 coat; /* the normal of a clear coat, which lies over the bumps */
  vec3 l; /* to the light */
  vec3 v; /* to the eye */
  vec3 h; /* half way between l and v */
  float nl;
  float nv;
  float nh;
  float vh;
};

/* The part that all lights share. */
Directions seen_from(vec3 n, vec3 t, vec3 v)
{
  Directions d;
  d.n = n;
  d.coat = n;
  d.t = t;
  d.b = cross(n, t);
  d.v = v;
  /* Smooth and mapped normals can face away from the eye, and models divide by nv. */
  d.nv = clamp(dot(n, v), 1e-5, 1.0);
  return d;
}

Directions lit_from(Directions d, vec3 l)
{
  d.l = l;
  d.h = unit_or(l + d.v, d.n);
  d.nl = min(dot(d.n, l), 1.0);
  /* Models divide by both. */
  d.nh = clamp(dot(d.n, d.h), 1e-5, 1.0);
  d.vh = clamp(dot(d.v, d.h), 1e-5, 1.0);
  return d;
}
