"""What the panels have in common."""

import textwrap
from typing import Any


class SidebarPanel:
    bl_space_type: Any = "VIEW_3D"
    bl_region_type: Any = "UI"
    bl_category = "RT Shading"


def split_layout(layout: Any, *, keyframes: bool = True) -> Any:
    layout.use_property_split = True
    layout.use_property_decorate = keyframes
    return layout


def draw_props(layout: Any, settings: Any, *, keyframes: bool = False, **shown: bool) -> Any:
    column = split_layout(layout.column(), keyframes=keyframes)
    for name in (name for name, is_shown in shown.items() if is_shown):
        column.prop(settings, name)
    return column


def message(layout: Any, context: Any, text: str, icon: str = "INFO") -> None:
    """A label that wraps to the sidebar's width."""
    characters = int(context.region.width / (6.2 * context.preferences.system.ui_scale)) - (
        9 if icon == "NONE" else 12
    )
    column = layout.column(align=True)
    for index, line in enumerate(textwrap.wrap(text, max(characters, 16))):
        column.label(text=line, icon="BLANK1" if index and icon != "NONE" else icon)
