"""The one reader of materials: it reads what is provably plain, and marks all else for Cycles."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ...core.scene.looks import Evaluated, Look, Notice, Plain
from ...core.scene.materials import NormalMap
from .. import compat
from ..types import Material
from .arithmetic import ZERO, NotPlain
from .formulas import Formula, inlets_of
from .graph import Graph, Place, output_node
from .notices import fault_of, omissions_of
from .plain import PlainReader
from .revision import revision_of
from .shaders import Shader, surface_of

_PLACED = ("OBJECT_INFO", "PARTICLE_INFO", "AMBIENT_OCCLUSION", "VECT_TRANSFORM", "RAYCAST")
_UNSEEN_WITHOUT = {
    "coat": ("coat_roughness", "coat_ior", "coat_tint", "coat_normal"),
    "sheen": ("sheen_roughness", "sheen_tint"),
    "anisotropy": ("anisotropy_rotation", "tangent"),
}


def read_look(material: Material | None, as_lit: bool = False) -> Look:
    """The inputs of mixed shaders are blended or, `as_lit`, chosen to reflect what those do together."""
    if material is None:
        return Look()
    graph, output = Graph(), output_node(material)
    look = Look(name=material.name, cull_back_faces=material.use_backface_culling)
    if output is None:
        red, green, blue, _ = material.diffuse_color
        roughness, metallic = Plain.of(material.roughness), Plain.of(material.metallic)
        text = f'Material "{material.name}" has no Material Output node, so its viewport colour stands in'
        notices: tuple[Notice, ...] = (
            (Notice(text, frozenset({"base_color"})),) if compat.node_tree(material) else ()
        )
        return replace(
            look,
            base_color=Plain.of((red, green, blue)),
            roughness=roughness,
            metallic=metallic,
            notices=notices,
        )

    shader, reader = surface_of(graph, output), PlainReader(graph)
    formulas = shader.lit_formulas if as_lit else shader.formulas
    inlets = {name: inlets_of(formula) for name, formula in formulas.items()}
    values = {name: _plain(reader, name, formula) for name, formula in formulas.items()}
    if graph.source(displacement := Place(output.inputs["Displacement"])):
        values["normal"] = NotPlain
        inlets["normal"].add(displacement)
    for layer, names in _UNSEEN_WITHOUT.items():
        for name in names if values[layer] == ZERO else ():
            del values[name], inlets[name]
    if unknown := [name for name, value in values.items() if value is NotPlain]:
        # The whole surface, because the shaders and their links decide how the inputs are mixed.
        revision = revision_of(graph, [Place(output.inputs["Surface"]), displacement])
        values |= {
            name: Evaluated(revision, any(map(_is_placed, graph.upstream(inlets[name])))) for name in unknown
        }
    if isinstance(values["normal"], NormalMap):
        values["frame_uv_map"] = reader.frame_uv_map(formulas["normal"])
    texts = _faults(graph, inlets, shader) | _omissions(material, graph, reader, shader)
    notices = tuple(
        Notice(f'Material "{material.name}": {text}', frozenset(texts[text])) for text in sorted(texts)
    )
    return replace(look, **values, unlit=shader.is_unlit, notices=notices)  # type: ignore[arg-type]


def _plain(reader: PlainReader, name: str, formula: Formula) -> object:
    try:
        if name.endswith("normal"):
            return reader.normal(formula)
        return reader.tangent(formula) if name == "tangent" else reader.value(formula)
    except (NotPlain, RecursionError):
        return NotPlain


def _is_placed(start: Place) -> bool:
    match start.node.type:
        case "NEW_GEOMETRY":
            return start.socket.identifier not in (
                "Pointiness",
                "Random Per Island",
                "Parametric",
                "Backfacing",
            )
        case "TEX_COORD":
            return start.socket.identifier == "Object" and start.setting("object") is not None
        case "ATTRIBUTE":
            return start.setting("attribute_type") != "GEOMETRY"
    return start.node.type in _PLACED or start.setting("space") in ("WORLD", "BLENDER_WORLD")


def _faults(graph: Graph, inlets: Mapping[str, set[Place]], shader: Shader) -> dict[str, set[str]]:
    """With the fields that each touches."""
    faults = defaultdict(set)
    for name, own in inlets.items():
        for start in graph.upstream(own):
            if shader.is_unlit and start.socket.identifier == "Is Camera Ray":
                continue  # how the glTF importer keeps a scan from lighting the scene
            if start.socket.is_output and not start.node.mute and (fault := fault_of(start)):
                faults[fault].add(name)
    return faults


def _omissions(material: Material, graph: Graph, reader: PlainReader, shader: Shader) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {
        text: {"base_color"} if changes_color else set()
        for node in shader.nodes
        for text, changes_color in omissions_of(node, reader)
    }
    surface, volume, displacement = (
        graph.source(Place(output_node(material).inputs[name]))
        for name in ("Surface", "Volume", "Displacement")
    )
    if surface is None:
        found["nothing is connected to its Surface, so it is black"] = {"base_color"}
    if volume is not None:
        found[f'the volume of node "{volume.node.name}" is left out'] = set()
    if displacement is not None and material.displacement_method != "BUMP":
        found[f'the displacement of node "{displacement.node.name}" is taken as a bump'] = {"normal"}
    return found
