"""Measures what a material's model does with an even sky. glsl/sky/table.glsl has the layout."""

from gpu.types import GPUTexture

from ...core.scene.reading import Reading, typical
from ..device.programs import Inputs, Programs
from ..device.state import gpu_state
from ..device.target import Target

_WIDTH = 5 * 12
_ROUGHNESSES = 9
_NOT_IN_IT = ("base_color", "alpha", "emission")


def lobe_table_key(reading: Reading) -> object:
    """Equal for materials that differ only in colour."""
    material = reading.material
    inputs = tuple(typical(value) for name, value in reading.inputs.items() if name not in _NOT_IN_IT)
    return (material.model, material.values, material.from_material, inputs, _layout(reading))


def lobe_table(programs: Programs, reading: Reading, inputs: Inputs) -> GPUTexture:
    rows, panels, *_ = layout = _layout(reading)
    target = Target(_WIDTH, rows * panels, "RGBA16F", depth=False)
    with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
        programs.fill("lobe_table", {**inputs, "table_layout": layout}, model=reading.material.model)
    return target.color


def _layout(reading: Reading) -> tuple[int, int, int, int]:
    metal_varies = reading.varies("metallic")
    rows = _ROUGHNESSES if reading.varies("roughness") else 1
    return (
        rows,
        1 + reading.has_tangent,
        metal_varies,
        bool(reading.material.model.source) and not metal_varies,
    )
