"""The textures of the techniques that older hardware needed."""

from ...core.scene.materials import Material
from ..device import blocks
from ..device.programs import Inputs, Programs
from ..device.state import gpu_state
from ..device.target import Target


def legacy_inputs(programs: Programs, material: Material) -> Inputs:
    if material.technique == "LOOKUP":
        return {"lookup_tables": lookup_tables(programs, material).color}
    if material.technique == "CUBE_NORMALIZED":
        side = material.table_size + 2
        return {"unit_vectors": _filled(programs, material, "unit_vectors", (6 * side, side), "RGBA8").color}
    return {}


def lookup_tables(programs: Programs, material: Material) -> Target:
    """Two squares, one above the other, as glsl/lookup defines them for each model."""
    return _filled(
        programs, material, "lookup_tables", (material.table_size, 2 * material.table_size), "RGBA32F"
    )


def _filled(programs: Programs, material: Material, name: str, size: tuple[int, int], layout: str) -> Target:
    target = Target(*size, layout, depth=False)
    inputs = {"material": blocks.material_block(material), "table_size": material.table_size}
    with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
        programs.fill(
            name, inputs, ["LOOKUP", "FILLING_TABLES"], material.model if name == "lookup_tables" else None
        )
    return target
