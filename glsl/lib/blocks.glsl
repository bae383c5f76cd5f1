/* The uniform blocks, as rendering/ packs them. Only vec4 and mat4 lie alike on every back end. */

struct LightBlock {
  vec4 position;  /* w: kind */
  vec4 intensity; /* w: cosine of half the cone; of an area light, the tangent of half its spread, or 0 */
  vec4 falloff;   /* k0, k1, k2; w: width of the cone's blend, in cosine; or the scale of the spread */
  vec4 x_axis;    /* The axes take a direction from world to light space. */
  vec4 y_axis;
  vec4 z_axis; /* w: 1 for a sun that was found in the world */
  vec4 shape;  /* an area light's half sizes, and 1 if it is round; w: any light's radius */
};

struct FrameBlock {
  mat4 world_to_clip;
  vec4 eye;      /* w = 1: its position; w = 0: the direction to it */
  vec4 depth;    /* multiplies a position, to give its distance along the view */
  vec4 world;    /* its light; w: number of lights */
  vec4 backdrop; /* w: seed */
  vec4 shift;    /* within the pixel, as world_to_clip has it; z: a pixel's size where clip w is 1 */
  vec4 sampling; /* this sample's point in the unit square; 1 over the number of samples; its index */
  vec4 clip_planes[6];
  LightBlock lights[LIGHT_ROWS];
};

struct TextureBlock {
  vec4 u_row; /* multiplies (u, v, 1) */
  vec4 v_row;
  vec4 modes; /* wrap mode; 1 for nearest filtering; 1 if it is tagged sRGB */
};

struct MaterialBlock {
  vec4 color;   /* the typical base colour; w: 1 for From Material */
  vec4 normal;  /* the normal map's space, strength, sign of green, and 1 for two channels */
  vec4 coat_normal;
  vec4 relief;  /* the height map's scale and offset; the distance of the fade; kind of self-shadow */
  vec4 optics;  /* unused; the shares of reflection and refraction; blur */
  vec4 ior;     /* w: strength of the overlay */
  vec4 fresnel; /* k and p of the approximation; 1 to use it */
  vec4 term;    /* the scale of a term that is shown alone */
  TextureBlock gloss_map;
  TextureBlock normal_map;
  TextureBlock height_map;
  TextureBlock overlay_map;
  TextureBlock look_maps[MAX_IMAGES];
  vec4 typical[INPUT_COUNT]; /* each input of the look, as one value */
  vec4 scales[INPUT_COUNT];
  vec4 offsets[INPUT_COUNT]; /* w: the cutoff */
  vec4 parameters[MAX_PARAMETERS];
};

/* Depth is kept as w: the distance z from a sun, and -1 / z from a lamp. Planes stay planes in it. */
struct ShadowMap {
  vec4 tiles;  /* the first one's corner, their size, and their number. Planar: mask, channel, copies, 1 */
  vec4 depth;  /* w at 0; the scale of w; w of the nearest caster; the light's radius */
  vec4 origin; /* w: 1 for a sun */
  vec4 x_axis;
  vec4 y_axis;     /* w: 1 where it stands for all of an area light */
  vec4 z_axis;     /* away from the light. w: the row of an area light's second map, or 0 */
  vec4 windows[4]; /* each cascade's centre, and half its width. A lamp's faces share the first */
};

struct ShadowBlock {
  ShadowMap maps[SHADOW_ROWS];
};

struct CubeBlock {
  mat4 rotation; /* world to cube */
  vec4 tint;
  vec4 centre; /* w: 1 if there is a box */
  mat4 to_box;
};

struct SkyBlock {
  mat4 matte[3]; /* for each channel, a white surface's radiance as a quadratic form of its normal */
  vec4 ground;   /* the normal of a flat ground; w: the cosine of the cone that it fills, or 2 */
};

struct SkyShadowBlock {
  vec4 grid;                   /* the maps along each side of the atlas, and their size */
  vec4 rows[3 * MAX_SKY_MAPS]; /* of each map: from a position to its texel and its depth */
};
