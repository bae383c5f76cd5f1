/* What passes/lobe_table.frag.glsl measured of the model. A square for each part lies side by side,
 * with the root of nv along x and the root of the slope along y. Views across the tangent lie above. */
const int HIGHLIGHT_OF_BLACK = 0;
const int HIGHLIGHT_OF_WHITE = 1;
const int MATTE_OF_BLACK = 2;
const int MATTE_OF_WHITE = 3;
const int LOBE_SHAPE = 4; /* the roots of its slopes along and across the tangent; how far it leans to the normal */
const float TABLE_PARTS = 5.0;
const float TABLE_VIEWS = 12.0;
