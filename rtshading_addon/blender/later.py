"""The modules of `blender`, each imported on first use, so that enabling the add-on does not load NumPy."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import (
        bake_jobs,
        bake_requests,
        bake_source,
        contact_sheet,
        convention_hint,
        final_render,
        high_cache,
        lab_overlays,
        map_conversions,
        object_pictures,
        overlays,
        plotting,
        read_viewport,
        shared,
        stand_ins,
        store_tangents,
        tracers,
        viewport,
    )

    __all__ = [
        "bake_jobs", "bake_requests", "bake_source", "contact_sheet", "convention_hint", "final_render",
        "high_cache", "lab_overlays", "map_conversions", "object_pictures", "overlays", "plotting",
        "read_viewport", "shared", "stand_ins", "store_tangents", "tracers", "viewport",
    ]  # fmt: skip
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        globals()[name] = import_module(f".{name}", __package__)
        return globals()[name]


def is_loaded(name: str) -> bool:
    return f"{__package__}.{name}" in sys.modules
