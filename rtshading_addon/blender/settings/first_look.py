"""Gives a good first look to a person who starts a scene in the sidebar, or has just baked.

Scripts, and scenes that already have models, keep the ambient term that they were made with.
"""

from collections.abc import Iterable

from .. import events
from ..types import Context, Object, Scene
from .model_holders import has_model, scene_has_model

_untouched: set[int] = set()  # the scenes that had no model when the sidebar last showed them


def note_shown(scene: Scene, is_shaded: bool) -> None:
    (_untouched.discard if is_shaded else _untouched.add)(scene.session_uid)


def follow_materials(objects: Iterable[Object]) -> None:
    """Gives those with no model the one that shows their materials as they are."""
    for each in objects:
        if not has_model(each):
            each.rtshading.model, each.rtshading.from_material = "PRINCIPLED", True


def show_well_lit(scene: Scene, objects: Iterable[Object]) -> None:
    """Whatever the scene's lamps do, unless the person has chosen them."""
    settings = scene.rtshading
    if not settings.is_property_set("environment_light") and not scene_has_model(scene):
        settings.environment_light = "MODEL"
    if not settings.is_property_set("viewport_light"):
        settings.viewport_light = "STUDIO"
    settings.enabled = True
    follow_materials(objects)


def model_chosen(_: object, context: Context) -> None:
    scene, region = context.scene, context.region
    is_first = scene.session_uid in _untouched and region is not None and region.type in ("UI", "TEMPORARY")
    if is_first and not scene.rtshading.is_property_set("environment_light") and scene_has_model(scene):
        scene.rtshading.environment_light = "MODEL"


events.on_file_close.append(_untouched.clear)
