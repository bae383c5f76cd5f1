"""RTSHADING_ACTIONS and RTSHADING_SEED choose a longer run, or another."""

import numpy as np
import pytest

from .scenarios.rough import ACTIONS
from .session import record

pytestmark = pytest.mark.window
# Blender's own allocator keeps hundreds of megabytes that are free, which would hide a leak, or pass for one.
SYSTEM_ALLOCATOR = "LD_PRELOAD=libstdc++.so.6 libc.so.6"


def test_rough_use(tmp_path):
    rough = record("rough", tmp_path, 480, 360, seconds=600 + 5 * ACTIONS, variables=[SYSTEM_ALLOCATOR])
    assert "Traceback" not in rough.log
    assert "corruption" not in rough.log
    assert rough.facts["errors"] == []
    assert rough.facts["actions"] == ACTIONS
    assert rough.facts["during_a_bake"] > 0
    for name in rough.facts["checks"]:
        stale = np.abs(rough.picture(name) - rough.picture(f"{name}_afresh")).max(axis=2) > 8
        assert not stale.any(), name
    # The last thing that was studied or baked may be kept. Hundreds were made.
    assert np.max(rough.facts["held"]) <= 4
    if len(megabytes := rough.facts["megabytes"]) >= 8:  # the driver keeps each shader that it has compiled
        assert np.median(np.diff(megabytes[len(megabytes) // 2 :])) < 0.02 * megabytes[-1]
    if len(megabytes) >= 32:
        _, early, _, late = map(np.median, np.array_split(megabytes, 4))
        assert late < 1.1 * early
