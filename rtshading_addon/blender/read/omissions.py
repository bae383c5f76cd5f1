"""Names the settings of a scene that would change Cycles' picture, and that ours does not follow."""

from collections import defaultdict
from collections.abc import Iterator

from bpy.types import Camera, Light, Object, Scene

from ...core.errors import some_of
from .. import compat
from ..settings.model_holders import shows_model

_NOT_DRAWN = {
    "VOLUME": "Volumes are not drawn",
    "POINTCLOUD": "Point clouds are not drawn. Instance a mesh on their points",
    "GPENCIL": "Grease Pencil is not drawn",
    "GREASEPENCIL": "Grease Pencil is not drawn",
}
_EEVEE_FACTORS = ("diffuse_factor", "specular_factor")


class Omissions:
    """One notice for each kind, with the names that it touches."""

    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = defaultdict(dict)
        self._seen: set[object] = set()

    def look_at(self, evaluated: Object, owner: Object, *, in_viewport: bool) -> None:
        if (key := (evaluated.original, evaluated.type)) in self._seen:
            return
        self._seen.add(key)
        for text in _of_light(evaluated) if evaluated.type == "LIGHT" else _of_object(evaluated, in_viewport):
            self._names[text][f'"{owner.name}"'] = None

    @property
    def notices(self) -> list[str]:
        return [f"{text}: {some_of(list(names), 5)}" for text, names in self._names.items()]


def render_omissions(scene: Scene) -> Iterator[str]:
    camera = scene.camera and scene.camera.data
    if isinstance(camera, Camera) and camera.dof.use_dof:
        yield f'Depth of field is not drawn: "{scene.camera.name}"'
    if scene.render.use_motion_blur:
        yield f'Motion blur is not drawn: "{scene.name}"'
    if scene.render.use_freestyle:
        yield f'Freestyle lines are not drawn: "{scene.name}"'


def _of_object(evaluated: Object, in_viewport: bool) -> Iterator[str]:
    if in_viewport and not shows_model(evaluated):  # Blender draws it
        return
    if evaluated.type in _NOT_DRAWN:
        yield _NOT_DRAWN[evaluated.type]
    if evaluated.is_shadow_catcher:
        yield "A shadow catcher is drawn as an ordinary surface"
    if not (evaluated.visible_diffuse and evaluated.visible_glossy and evaluated.visible_transmission):
        yield "Of Ray Visibility, only Camera and Shadow are followed"
    kinds = [(each.settings.type, each.settings.render_type) for each in evaluated.particle_systems]
    if ("HAIR", "PATH") in kinds:
        yield "Particle hair is not drawn. Convert it to hair curves"


def _of_light(holder: Object) -> Iterator[str]:
    light = holder.data
    assert isinstance(light, Light)
    if not (holder.visible_diffuse and holder.visible_glossy):
        yield "A light's Ray Visibility is not followed"
    if any(getattr(light, name) != 1 for name in _EEVEE_FACTORS):
        yield "A light's Influence is not followed"
    if getattr(light, "use_square", False):
        yield "A square spot is drawn round"
    if emission_of(light) is None:
        yield "Of a light's nodes, only one Emission with no links is followed"


def emission_of(light: Light) -> tuple[float, float, float] | None:
    """What its nodes multiply its colour by. None if that is not one colour."""
    tree = compat.node_tree(light)
    output = tree and tree.get_output_node("CYCLES")
    if not output:
        return (1.0, 1.0, 1.0)
    node = next((link.from_node for link in output.inputs["Surface"].links), None)
    if node is None or node.type != "EMISSION" or any(each.is_linked for each in node.inputs):
        return None
    red, green, blue = (node.inputs[1].default_value * each for each in node.inputs[0].default_value[:3])
    return (red, green, blue)
