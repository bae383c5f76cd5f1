/* The uniform blocks, as rendering/ packs them. Only vec4 and mat4 lie alike on every back end. */

struct LightBlock {
  vec4 position;  /* w: kind */
  vec4 intensity; /* w: cosine of half the cone */
  vec4 falloff;   /* k0, k1, k2; w: width of the cone's blend, in cosine */
  vec4 x_axis;    /* The axes take a direction from world to light space. */
  vec4 y_axis;
  vec4 z_axis;
};

struct FrameBlock {
  mat4 world_to_clip;
  vec4 eye;      /* w = 1: its position; w = 0: the direction to it */
  vec4 depth;    /* multiplies a position, to give its distance along the view */
  vec4 world;    /* its light; w: number of lights */
  vec4 backdrop; /* w: seed */
  vec4 shift;    /* within the pixel, as world_to_clip has it; z: a pixel's size where clip w is 1 */
  vec4 clip_planes[6];
  LightBlock lights[MAX_LIGHTS];
};

struct TextureBlock {
  vec4 u_row; /* multiplies (u, v, 1) */
  vec4 v_row;
  vec4 modes; /* wrap mode; 1 for nearest filtering; 1 if it is tagged sRGB */
};

struct MaterialBlock {
  vec4 color;   /* w: alpha cutoff */
  vec4 normal;  /* the normal map's space, strength, sign of green, and 1 for two channels */
  vec4 relief;  /* the height map's scale and offset; the distance of the fade; kind of self-shadow */
  vec4 optics;  /* unused; the shares of reflection and refraction; blur */
  vec4 ior;     /* w: strength of the overlay */
  vec4 fresnel; /* k and p of the approximation; 1 to use it */
  vec4 term;    /* the scale of a term that is shown alone */
  TextureBlock color_map;
  TextureBlock gloss_map;
  TextureBlock normal_map;
  TextureBlock height_map;
  TextureBlock overlay_map;
  vec4 parameters[MAX_PARAMETERS];
};

/* Depth is kept as w: the distance z from a sun, and -1 / z from a lamp. Planes stay planes in it. */
struct ShadowMap {
  vec4 tiles;  /* the first one's corner, their size, and their number. Planar: mask, channel, copies, 1 */
  vec4 depth;  /* w at 0; the scale of w; w of the nearest caster; the light's radius */
  vec4 origin; /* w: 1 for a sun */
  vec4 x_axis;
  vec4 y_axis;
  vec4 z_axis;     /* away from the light */
  vec4 windows[4]; /* each cascade's centre, and half its width. A lamp's faces share the first */
};

struct ShadowBlock {
  ShadowMap maps[MAX_LIGHTS];
};

struct CubeBlock {
  mat4 rotation; /* world to cube */
  vec4 tint;
  vec4 centre; /* w: 1 if there is a box */
  mat4 to_box;
};
