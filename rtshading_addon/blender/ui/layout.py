"""What the panels have in common."""

import textwrap
from typing import TYPE_CHECKING

from bpy.types import Context, UILayout, bpy_struct

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems, RegionTypeItems, SpaceTypeItems


class SidebarPanel:
    bl_space_type: "SpaceTypeItems" = "VIEW_3D"
    bl_region_type: "RegionTypeItems" = "UI"
    bl_category = "RT Shading"
    layout: UILayout


def split_layout(layout: UILayout, *, keyframes: bool = True) -> UILayout:
    layout.use_property_split = True
    layout.use_property_decorate = keyframes
    return layout


def draw_props(layout: UILayout, settings: bpy_struct, *, keyframes: bool = False, **shown: bool) -> UILayout:
    column = split_layout(layout.column(), keyframes=keyframes)
    for name in (name for name, is_shown in shown.items() if is_shown):
        column.prop(settings, name)
    return column


def message(layout: UILayout, context: Context, text: str, icon: "IconItems" = "INFO") -> None:
    """A label that wraps to the sidebar's width."""
    characters = int(context.region.width / (6.2 * context.preferences.system.ui_scale)) - (
        9 if icon == "NONE" else 12
    )
    column = layout.column(align=True)
    column.scale_y = 0.85
    for index, line in enumerate(textwrap.wrap(text, max(characters, 16))):
        column.label(text=line, icon="BLANK1" if index and icon != "NONE" else icon)
