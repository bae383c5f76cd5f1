"""Saves a model's lookup textures, for an engine."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...baking.kinds import Content
from ...core.errors import Error
from ...rendering.passes.legacy import lookup_tables
from ..draw.gpu_context import require_gpu_context
from ..draw.resources import resources
from ..files.map_files import save_pictures
from ..read.material import material_of


def save_lookup_tables(owner: Any, filepath: str) -> None:
    require_gpu_context(owner.name)
    material = replace(material_of(owner), table_size=int(owner.rtshading.lookup_size))
    if material.model.source:
        raise Error(f'"{owner.name}" has its own model, which has no lookup textures.')
    tables = np.split(lookup_tables(resources().renderer.programs, material).read()[..., :3], 2)
    pictures = {f"_{number}": table for number, table in enumerate(tables, 1) if table.any()}
    save_pictures(filepath, pictures, Content.FRACTION)
