/* A measured cell, weighted. One that was not measured is negative, and holds a neighbour's value. */
vec4 table_cell(int i, int j, int k)
{
  vec3 cell = texelFetch(model_table, ivec2(k + 180 * (j % 10), 9 * i + j / 10), 0).rgb;
  return (cell.r < 0.0 ? 1e-6 : 1.0) * vec4(abs(cell), 1.0);
}

vec3 radiance(Parameters p, vec3 color, Directions d)
{
  /* Rusinkiewicz's angles. Arc cosines would have no digits left at the peak. */
  vec3 across = cross(d.n, d.h);
  float theta_h = atan(length(across), d.nh);
  float theta_d = atan(length(cross(d.l, d.h)), d.vh);
  float phi_d = atan(dot(d.l, across), dot(d.l, cross(across, d.h)) + 1e-20);

  /* Each value stands at the middle of its cell. */
  float i = clamp(90.0 * sqrt(degrees(theta_h) / 90.0) - 0.5, 0.0, 88.999);
  float j = clamp(degrees(theta_d) - 0.5, 0.0, 88.999);
  float k = degrees(phi_d) + 359.5;
  vec4 total = vec4(0.0);
  for (int corner = 0; corner < 8; corner++) {
    ivec3 side = ivec3(corner % 2, corner / 2 % 2, corner / 4);
    vec3 share = mix(1.0 - fract(vec3(i, j, k)), fract(vec3(i, j, k)), vec3(side));
    total += share.x * share.y * share.z * table_cell(int(i) + side.x, int(j) + side.y, (int(k) + side.z) % 180);
  }
  return d.nl * total.rgb / total.a;
}
