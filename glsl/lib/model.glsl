/* The lighting model, with all that it may call. rendering/device/model_source.py gives the parts that are no files. */
#include "lib/math"
#include "lib/marks"
#include "lib/material"
#include "lib/directions"
#include "lib/fresnel"
#include "lib/microfacet"
#include "lib/ggx"
#include "lib/tangent"
#include "parameters"
#ifdef MODEL_TABLE
uniform sampler2D model_table;
#endif
#ifdef LOOKUP
#include "legacy/lookup"
#include "lookup"
#else
#ifdef MODEL_IS_SOURCE_0
#line 1 0
#endif
#include "model"
#endif
#ifdef CUBE_NORMALIZED
#include "legacy/cube_normalized"
#endif
