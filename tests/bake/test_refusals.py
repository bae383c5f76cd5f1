import bpy
import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.baking.kinds import MAPS
from tests.helpers import census, set_uv, uv_of
from tools import shapes

from .scenes import wavy_pair

FAULTS = {
    '"low" has no UV map. Unwrap': lambda low, high: low.data.uv_layers.remove(low.data.uv_layers[0]),
    'UV map of "low" has no area': lambda low, high: set_uv(low, 0 * uv_of(low)),
    'UVs of "low" lie outside': lambda low, high: set_uv(low, uv_of(low) - 5),
    '"low" has no faces. Add': lambda low, high: low.data.clear_geometry(),
    '"high" has no faces. Add': lambda low, high: high.data.clear_geometry(),
    '"high" has vertices whose position': lambda low, high: high.data.vertices.foreach_set(
        "co", np.full(3 * len(high.data.vertices), np.nan, np.float32)
    ),
    '"low" has no area': lambda low, high: setattr(low, "scale", (0, 0, 0)),
}


@pytest.mark.parametrize("message", FAULTS)
def test_bad_meshes_are_named_and_nothing_changes(message):
    low, high = wavy_pair()
    shapes.select(low, high)
    FAULTS[message](low, high)
    high.data.update()
    before = census()
    with pytest.raises(RuntimeError, match=message):
        bpy.ops.rtshading.bake_normal_map(size=16)
    with pytest.raises(api.Error, match=message):
        api.bake(low, bpy.context.selected_objects, size=16)
    assert (census(), low.rtshading.model) == (before, "NONE")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 0}, "from 1 to 16384"),
        ({"size": 100_000}, "from 1 to 16384"),
        ({"samples": 256}, "1, 4, 16, 64"),
        ({"maps": ["GLOSS"]}, "NORMAL, HEIGHT"),
        ({"maps": []}, "No map"),
        ({"space": "tangent"}, "TANGENT, OBJECT"),
        ({"front": -1}, "front is -1"),
        ({"back": float("nan")}, "back is nan"),
        ({"uv_map": "Other"}, 'no UV map "Other"'),
        ({"distance_group": "Other"}, 'no vertex group "Other"'),
        ({"cage": "Cube"}, "not an object"),
    ],
)
def test_bad_settings(options, message):
    low, high = wavy_pair()
    with pytest.raises(api.Error, match=message):
        api.bake(low, [high], **options)


def test_what_cannot_fit_in_memory_is_refused_with_the_limit():
    low, high = shapes.sheet("low", cuts=10), shapes.sheet("high")
    set_uv(low, 10 * uv_of(low))
    with pytest.raises(api.Error, match=r"100 UV tile.*the limit here is [\d.]+ GiB"):
        api.bake(low, [high], size=16384, maps=MAPS)


def test_the_api_changes_nothing():
    low, high = wavy_pair()
    before = census()
    api.bake(low, [high], size=8, maps=MAPS)
    assert census() == before
    assert low.data.uv_layers.keys() == ["UVMap"]
