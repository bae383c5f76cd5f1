/* The lighting model, with all that it may call. rendering/model_source.py writes the last two parts. */
#include "lib/math"
#include "lib/directions"
#include "lib/fresnel"
#include "lib/microfacet"
#include "lib/tangent"
#include "parameters"
#include "model"
