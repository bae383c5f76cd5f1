"""Tables made from formulas, and .brdf files of our own."""

import numpy as np

from rtshading_addon.blender.lab.measuring import measure_of, studied_material
from tests.helpers import unit
from tests.shade import formulas
from tests.shade.test_models import UP, X, defaults

GLOSSY = """analytic
# A comment
::begin parameters
float n 1 200 20  # How tight
color tint .9 .5 .2
bool doubled 0
::end parameters

::begin shader
# a comment that is no directive
const float PI = 3.14159265;
vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y)
{
    float peak = pow(max(0, dot(N, normalize(L + V))), n);
    return (doubled ? 2 : 1) * (tint / PI + peak / 2);
}
::end shader
"""

# What desktop GLSL allows, and a stricter language does not.
AWKWARD = """analytic
::begin parameters
float linear 0 4 1.5
float p 0 1 .25
color line .2 .4 .8
bool E 1
::end parameters
::begin shader
#define TWICE(x) (2 * (x))
#if defined(TWICE) && 1 > 0
#define COUNT 3
#else
#error never read
#endif
struct Lobe { float point; vec3 color; };
float gain = 2, scaled = linear * 3;
const float WEIGHTS[COUNT] = float[COUNT](1, .5, 0.25);
float square(float x);
vec3 square(vec3 x) { return x * x * p; }
void split(float x, out float whole, inout float part) { whole = floor(x); part += fract(x); }
vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y)
{
    mat3 frame = mat3(X, Y, N), twist = mat3(.8, .6, 0, -.6, .8, 0, 0, 0, 1);
    vec3 d = twist * (L * frame), lerp = V * (frame * twist);
    lerp *= twist;
    Lobe lobe = Lobe(1, line);
    float sum = 0, color, frac = 0;
    for (int i = 0; i < COUNT; ++i) sum += WEIGHTS[i] * (i + 1) / 2 + i / 2;
    split(TWICE(d.x) - 3, color, frac);
    if (E ^^ d.stp == vec3(0)) sum += mod(d.y - 2, .7) + abs(atan(d.y, d.x));
    sum += pow(d.x - 2, 2) - pow(lerp.x - 2, 3);
    if (any(lessThan(d, vec3(0)))) sum += vec3(vec4(1, 2, 3, 4)).z + asinh(2 + frac) - color;
    return square(lobe.color) * mix(sum, gain, .5) * lobe.point + square(scaled) / 100 + fma(p, p, p);
}
float square(float x) { return x * x; }
::end shader
"""


def written(folder, text, name="mine.brdf"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def formula(model, color=(1, 1, 1), **settings):
    """Its BRDF, as a function of the directions to the light and the eye."""
    settings = defaults(model) | settings
    return lambda light, view: formulas.radiance(model, settings, color, UP, X, light, view) / light[..., 2:]


def table_of(brdf):
    """(90, 90, 180, 3) at the cells' middles, and -1 below the horizon."""
    i, j, k = np.ogrid[0.5:90, 0.5:90, 0.5:180]
    half, difference, turn = np.radians(i**2 / 90), np.radians(j), np.radians(k)
    both = []
    for side in (1, -1):
        x, y, z = (
            side * np.sin(difference) * np.cos(turn),
            side * np.sin(difference) * np.sin(turn),
            np.cos(difference),
        )
        tilted = (x * np.cos(half) + z * np.sin(half), y, z * np.cos(half) - x * np.sin(half))
        both.append(np.stack(np.broadcast_arrays(*tilted), axis=-1))
    above = (both[0][..., 2] > 0) & (both[1][..., 2] > 0)
    table = np.full((90, 90, 180, 3), -1.0)
    table[above] = brdf(both[0][above], both[1][above])
    return table


def save_table(path, table):
    stored = np.moveaxis(table * 1500 / (1, 1.15, 1.66), -1, 0)
    path.write_bytes(np.array((90, 90, 180), "<i4").tobytes() + stored.astype("<f8").tobytes())
    return path


def directions(count=256, spread=0.5):
    """To the light, and to an eye about its mirror direction. Both are above 75°."""
    random = np.random.default_rng(1)
    lights = unit(random.normal(size=(9 * count, 3)) * (0.6, 0.6, 0) + UP)
    views = unit(
        lights * (-1, -1, 1) + spread * random.normal(size=lights.shape) * random.random((9 * count, 1))
    )
    kept = np.minimum(lights[:, 2], views[:, 2]) > 0.26
    return lights[kept][:count], views[kept][:count]


def brdf_of(subject, lights, views):
    return measure_of(studied_material(subject))(lights, views) / lights[..., 2:]
