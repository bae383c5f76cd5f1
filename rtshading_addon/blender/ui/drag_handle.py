"""A round button in the viewport that starts a drag."""

from typing import TYPE_CHECKING

from bpy.types import Gizmos

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems


def add_drag_handle(gizmos: Gizmos, icon: "IconItems", operator: str) -> None:
    handle = gizmos.new("GIZMO_GT_button_2d")
    handle.icon, handle.draw_options = icon, {"BACKDROP", "OUTLINE"}  # type: ignore[attr-defined]
    handle.color, handle.color_highlight = (0.1, 0.1, 0.1), (0.3, 0.3, 0.3)
    handle.scale_basis, handle.alpha, handle.alpha_highlight = 16, 0.9, 0.9
    handle.target_set_operator(operator)
