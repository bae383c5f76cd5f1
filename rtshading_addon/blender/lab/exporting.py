"""Saves an object's model as code for an engine, or as a web page."""

import re
from pathlib import Path

from ...baking.kinds import Content
from ...core.errors import require_one_of
from ...core.models.custom_models import COLOR
from ...core.scene.materials import Material
from ...core.scene.reading import Reading
from ...core.shaders.export import Source, glsl_code, godot_code, hlsl_code
from ...core.shaders.page import page
from ...rendering.device import glsl
from ..draw.stills import camera_view, read_apart
from ..files.map_files import save_pictures, staging
from ..types import Object, Scene
from .measuring import evened, uneven_inputs, worn_material
from .opening import FilePath, absolute

_WRITERS = {"GLSL": glsl_code, "HLSL": hlsl_code, "GODOT": godot_code}


def export_shader(scene: Scene, subject: Object, filepath: FilePath, target: str) -> list[Path]:
    """Gives the files that it wrote: the code of a measured table has the table beside it."""
    require_one_of("The target", target, (*_WRITERS, "WEB"))
    path, source = absolute(filepath), _source(evened(worn_material(subject)))
    table = None if target == "WEB" else source.model.table
    table_path = path.with_name(f"{path.stem}_table.exr")
    text = _page(scene, subject, source) if target == "WEB" else _WRITERS[target](source, table_path.name)
    with staging(path.parent) as stage:
        (stage / path.name).write_text(text, encoding="utf-8", newline="\n")
        if table is not None:
            save_pictures(str(stage / table_path.name), {"": table[::-1]}, Content.FRACTION)
    return [path] if table is None else [path, table_path]


def left_out(subject: Object) -> str:
    """What the object shows beyond its model, and an export does not hold."""
    material = worn_material(subject)
    reading = Reading(material)
    extras = {
        **{f"the map of its {name}": True for name in uneven_inputs(material)},
        "its gloss, normal and height maps": material.maps.keys() - {"overlay_image"},
        "its reflection and refraction": material.optics or reading.is_glass,
        "its glow": reading.has("emission"),
        "its transparency": reading.is_blended,
    }
    names = ", ".join(name for name, is_there in extras.items() if is_there)
    return names and f'The export holds the lighting model of "{subject.name}", and leaves out {names}.'


def _source(material: Material) -> Source:
    model = material.model
    library = glsl.assemble("lib/model", (), {"parameters": "", "model": ""}).code
    library = re.sub(r"\A/\*.*?\*/", "", library, flags=re.DOTALL)  # its heading speaks of the add-on
    values = {COLOR: material.color, **dict(zip(model.parameters, material.values, strict=True))}
    return Source(model, model.source or glsl.source(f"models/{model.name.lower()}"), library, values)


def _page(scene: Scene, subject: Object, source: Source) -> str:
    plain, own, depsgraph = read_apart(scene, subject)
    camera, size = scene.camera, (scene.render.resolution_x, scene.render.resolution_y)
    is_usable = camera and camera.type == "CAMERA" and camera.data.type in ("PERSP", "ORTHO")
    view = camera_view(scene, depsgraph, *size, camera) if is_usable else None
    return page(f"{subject.name}: {source.model.label}", source, plain, own, view)
