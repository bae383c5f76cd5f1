#include "lib/cutout"

void main()
{
#ifdef ALPHA_CLIP
  if (is_hole()) {
    discard;
  }
#endif
}
