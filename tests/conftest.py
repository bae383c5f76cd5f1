from pathlib import Path

import bpy
import pytest
from hypothesis import settings

import rtshading_addon

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def pytest_addoption(parser):
    parser.addoption("--window", action="store_true", help="also test in a real Blender window")


def pytest_collection_modifyitems(config, items):
    for item in items:
        if "window" in {mark.name for mark in item.iter_markers()} and not config.getoption("--window"):
            item.add_marker(pytest.mark.skip(reason="needs --window"))


@pytest.fixture(autouse=True)
def scene():
    """Each test starts in an empty file."""
    rtshading_addon.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("the public test data is not in ../shared/data")
    return DATA


@pytest.fixture
def record_property(record_property):
    """As text, because a worker cannot send NumPy's numbers."""
    return lambda name, value: record_property(name, str(value))
