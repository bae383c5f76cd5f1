/* The uniform blocks, as rendering/blocks.py packs them. Only vec4 and mat4 lie alike on every back end. */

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
  vec4 eye;   /* w = 1: its position; w = 0: the direction to it */
  vec4 world; /* its light; w: number of lights */
  vec4 clip_planes[6];
  LightBlock lights[MAX_LIGHTS];
};

struct TextureBlock {
  vec4 u_row; /* multiplies (u, v, 1); w: wrap mode */
  vec4 v_row; /* w: 1 for nearest filtering */
};

struct MaterialBlock {
  vec4 color;
  vec4 decoding; /* alpha cutoff; whether the gloss map, then the normal map, is tagged sRGB */
  vec4 normal;   /* the normal map's space, strength, sign of green, and 1 for two channels */
  TextureBlock color_map;
  TextureBlock gloss_map;
  TextureBlock normal_map;
  vec4 parameters[MAX_PARAMETERS];
};
