/* Live Bake's maps on clay. An empty texel is 0, so islands need no margin: dividing by the length mends it. */
uniform sampler2D fine_map;
uniform sampler2D coarse_map;
uniform sampler2D fine_cells;
uniform vec4 tile_and_cells; /* the tile's corner, and how many cells span it */
uniform vec4 to_view_x;      /* w: show the distance weights */
uniform vec4 to_view_y;      /* w: show the deskew weights */
uniform vec4 to_view_z;
out vec4 pixel;

vec4 live_texel(vec2 at)
{
  ivec2 cell = clamp(ivec2(at * tile_and_cells.zw), ivec2(0), textureSize(fine_cells, 0) - 1);
  vec4 found = vec4(0.0);
  if (texelFetch(fine_cells, cell, 0).x > 0.5) {
    found = textureLod(fine_map, at, 0.0);
  }
  return dot(found.xyz, found.xyz) > 1e-4 ? found : textureLod(coarse_map, at, 0.0);
}

vec3 mapped_normal(vec4 found)
{
  if (dot(found.xyz, found.xyz) < 1e-6 || found.w < 0.0) {
    return low_normal;
  }
#ifdef IN_TANGENT_SPACE
  vec3 b = (low_tangent.w < 0.0 ? -1.0 : 1.0) * cross(low_normal, low_tangent.xyz);
  return found.x * low_tangent.xyz + found.y * b + found.z * low_normal;
#else
  return found.xyz;
#endif
}

void main()
{
  vec2 at = low_values.xy - tile_and_cells.xy;
  /* The maps have no mipmaps, so four taps cover the pixel. */
  vec2 a = 0.375 * dFdx(at) + 0.125 * dFdy(at);
  vec2 b = 0.375 * dFdy(at) - 0.125 * dFdx(at);
  if (min(at.x, at.y) < 0.0 || max(at.x, at.y) > 1.0) {
    discard;
  }
  vec4 found = live_texel(at + a) + live_texel(at - a) + live_texel(at + b) + live_texel(at - b);
  float sky = length(found.xyz) > 1e-3 ? clamp(found.w / length(found.xyz), -1.0, 1.0) : 1.0;
  vec3 m = mapped_normal(found);
  vec3 n = normalize(vec3(dot(to_view_x.xyz, m), dot(to_view_y.xyz, m), dot(to_view_z.xyz, m)));

  float weight = to_view_x.w * low_values.z + to_view_y.w * low_values.w;
  vec3 painted = mix(vec3(0.15, 0.3, 0.8), vec3(0.8, 0.6, 0.15), weight);
  vec3 clay = sky < 0.0 ? vec3(0.9, 0.02, 0.02) : mix(vec3(0.55), painted, to_view_x.w + to_view_y.w) * sky;
  float key_light = max(dot(n, vec3(-0.48, 0.6, 0.64)), 0.0);
  float fill_light = max(dot(n, vec3(0.8, -0.36, 0.48)), 0.0);
  float gleam = pow(max(dot(n, vec3(-0.265, 0.331, 0.906)), 0.0), 60.0);
  pixel = vec4(clay * (0.05 + 0.85 * key_light + 0.2 * fill_light) + 0.25 * gleam * abs(sky), 1.0);
}
