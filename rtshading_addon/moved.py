"""Keeps the earlier import paths of the types that `api` takes and returns."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    f"{__package__}.{old}": f"{__package__}.{new}"
    for old, new in {
        "baking.encoding": "baking.files.encoding",
        "baking.low": "baking.surfaces.low",
        "baking.probes": "baking.surfaces.probes",
        "baking.samples": "baking.surfaces.samples",
        "baking.tiles": "baking.maps.tiles",
        "blender.map_files": "blender.files.map_files",
        "core.mesh": "core.scene.mesh",
        "core.plots": "core.drawings.plots",
    }.items()
}


class _EarlierPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        present = vars(import_module(_MOVED[module.__name__]))
        vars(module).update({name: value for name, value in present.items() if not name.startswith("_")})


def keep_earlier_paths() -> None:
    """Python asks this finder last: only for a module that it would not find otherwise."""
    sys.meta_path.append(_EarlierPaths())
