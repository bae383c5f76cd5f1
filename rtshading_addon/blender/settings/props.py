"""Short ways to declare properties that redraw the scene when they change."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty


def refresh(self: bpy.types.bpy_struct, context: object) -> None:
    """Having an `update` at all makes Blender re-evaluate and redraw when a script sets the property."""


def switch(name: str, description: str, default: bool = False, **more: Any) -> object:
    return BoolProperty(name=name, description=description, default=default, update=refresh, **more)


def amount(name: str, description: str, default: float, slider_end: float = 1.0, **more: Any) -> object:
    limits: dict[str, Any] = {"min": 0.0, "soft_max": slider_end} | more
    return FloatProperty(name=name, description=description, default=default, update=refresh, **limits)


def count(name: str, description: str, default: int, lowest: int, highest: int, **more: Any) -> object:
    return IntProperty(
        name=name, description=description, default=default, min=lowest, max=highest, update=refresh, **more
    )


def choice(name: str, description: str, *items: tuple[str, str, str, int], **more: Any) -> object:
    """A .blend stores an item's number: never change or reuse one."""
    more.setdefault("update", refresh)
    return EnumProperty(name=name, description=description, items=items, **more)


def size(name: str, description: str, default: int, *sizes: int) -> object:
    return choice(
        name, description, *((str(each), str(each), "", each) for each in sizes), default=str(default)
    )


def image(name: str, description: str) -> object:
    return PointerProperty(type=bpy.types.Image, name=name, description=description, update=refresh)
