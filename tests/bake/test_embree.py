"""Embree's C interface, beside embreex's own way of building a tree."""

import numpy as np
import pytest

embree = pytest.importorskip("rtshading_addon.baking.surfaces.embree")


@pytest.mark.everywhere
def test_the_c_interface_is_found_and_builds_the_same_mesh(monkeypatch):
    assert embree.c_library() is not None
    random = np.random.default_rng(1)
    positions, triangles = random.random((60, 3), np.float32), np.arange(60).reshape(20, 3)
    origins = random.random((3, 500), np.float32)
    rays = (origins, np.float32([[0], [0], [1]]).repeat(500, axis=1), np.ones(500, np.float32))
    ours = embree.EmbreeTracer(positions, triangles).cast(*rays)
    monkeypatch.setattr(embree, "c_library", lambda: None)
    theirs = embree.EmbreeTracer(positions, triangles).cast(*rays)
    assert 50 < ours.found.sum() < 450
    assert (ours.triangle == theirs.triangle).all()
    assert ours.distance == pytest.approx(theirs.distance)
