/* Lights each vertex. The pixels between only blend the results. */
#include "lib/frame"
#include "light/lights"
#include "look/parameters"

out vec3 vertex_matte; /* of a white surface */
out vec3 vertex_highlights;

void light_vertex(vec3 point, vec3 n, vec3 grain)
{
  Parameters p = typical_parameters();
  Directions seen = seen_from(n, surface_tangent(n, grain, tangent_turn(p)), to_eye(point));
  vertex_matte = vertex_highlights = vec3(0.0);
  for (int i = 0; i < int(frame.world.w); i++) {
    Incoming light = incoming(frame.lights[i], point);
    Directions d = lit_from(seen, light.l);
    if (d.nl > 0.0) {
      vec3 highlight = radiance(p, vec3(0.0), d);
      vertex_highlights += light.irradiance * highlight;
      vertex_matte += light.irradiance * (radiance(p, vec3(1.0), d) - highlight);
    }
  }
}
