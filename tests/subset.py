"""A pytest plug-in. `--subset` picks the tests that CI repeats on its other Blenders, and under Wine."""

import sys
import zlib

ONE_IN = 6


def pytest_addoption(parser):
    parser.addoption(
        "--subset",
        action="store_true",
        help=f"run those marked `everywhere`, and one in {ONE_IN} of the rest",
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--subset"):
        config.hook.pytest_deselected(items=[item for item in items if not _is_chosen(item)])
        items[:] = filter(_is_chosen, items)


def _is_chosen(item):
    """The same on each run, whatever other tests there are. Each Blender gets other ones."""
    import bpy

    if item.get_closest_marker("once") or item.get_closest_marker("window"):
        return False
    lot = f"{item.nodeid} {bpy.app.version[:2]} {sys.platform}"
    return bool(item.get_closest_marker("everywhere")) or zlib.crc32(lot.encode()) % ONE_IN == 0
