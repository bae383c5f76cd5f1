/* Adds up the four copies of a light that `hidden` holds, into that light's channel. */
uniform sampler2D hidden;
uniform vec4 channel;
out vec4 pixel;

void main()
{
  pixel = channel * dot(texelFetch(hidden, ivec2(gl_FragCoord.xy), 0), vec4(1.0));
}
