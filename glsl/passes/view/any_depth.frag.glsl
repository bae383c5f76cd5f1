/* Whether anything was drawn in each block of 64 x 64 pixels. */
uniform sampler2D source;
out vec4 pixel;

void main()
{
  ivec2 corner = 64 * ivec2(gl_FragCoord.xy);
  vec2 size = vec2(textureSize(source, 0));
  pixel = vec4(0.0);
  for (int i = 0; i < 1024; i++) {
    pixel = max(pixel, textureGather(source, vec2(corner + 2 * ivec2(i & 31, i >> 5) + 1) / size));
  }
}
