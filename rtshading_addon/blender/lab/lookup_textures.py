"""Saves a model's lookup textures, for an engine."""

from dataclasses import replace

import numpy as np

from ...baking.kinds import Content
from ...core.errors import Error
from ...rendering.passes.legacy import lookup_tables
from ..draw.resources import resources
from ..files.map_files import save_pictures
from ..types import Object
from .measuring import worn_material


def save_lookup_tables(owner: Object, filepath: str) -> None:
    material = replace(worn_material(owner), table_size=int(owner.rtshading.lookup_size))
    if not material.model.has_lookup:
        raise Error(f'The model of "{owner.name}" has no lookup textures. Choose a classic one.')
    tables = np.split(lookup_tables(resources().renderer.programs, material).read()[..., :3], 2)
    pictures = {f"_{number}": table for number, table in enumerate(tables, 1) if table.any()}
    save_pictures(filepath, pictures, Content.FRACTION)
