/* The model's parameters, once the material has had its say. */
#include "lib/model"
#include "look/look"
#include "made/followed"

/* For passes that have no texel, and one shader for every material. */
Parameters parameters_for(Look m)
{
  if (material.color.w > 0.0) {
    return followed(unpack_parameters(), m);
  }
  return unpack_parameters();
}

Parameters typical_parameters()
{
  return parameters_for(typical_look());
}
