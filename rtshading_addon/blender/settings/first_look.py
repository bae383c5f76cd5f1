"""Gives light from the environment to a person who starts a scene in the sidebar.

Scripts, and scenes that already have models, keep the ambient term that they were made with.
"""

from .. import events
from ..types import Context, Scene
from .model_holders import scene_has_model

_untouched: set[int] = set()  # the scenes that had no model when the sidebar last showed them


def note_shown(scene: Scene, is_shaded: bool) -> None:
    (_untouched.discard if is_shaded else _untouched.add)(scene.session_uid)


def model_chosen(_: object, context: Context) -> None:
    scene, region = context.scene, context.region
    is_first = scene.session_uid in _untouched and region is not None and region.type in ("UI", "TEMPORARY")
    if is_first and not scene.rtshading.is_property_set("environment_light") and scene_has_model(scene):
        scene.rtshading.environment_light = "MODEL"


events.on_file_close.append(_untouched.clear)
