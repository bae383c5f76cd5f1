"""What a restless user does. Every operator and setting of the add-on is found by itself."""

from pathlib import Path

import bpy
from mathutils import Euler

from tools import shapes

_HUGE = {"size": 48, "height": 32, "subdivisions": 1, "steps": 2, "triangles": 100}  # at most
_WHOLE = 4  # at most, of the other whole numbers
_KEPT = {"rna_type", "name", "version", "enabled", "turntable", "orbit_lights", "folder", "filter_glob"}
# The first three need a mouse or open a window. The others take a minute, and have their own scenarios.
_NOT_PRESSED = {"drag_split", "turn_studio", "render_viewport", "check_machine", "add_sample", "fit_models"}
_FILES = {"load_brdf": Path(__file__).parents[3] / "glsl/examples/car_paint.brdf"}
_SUFFIXES = {"export_shader": ".glsl"}


class User:
    """Each public method is an action."""

    def __init__(self, window, dice):
        self._window, self._dice = window, dice
        self._library, self._saved = (str(window.folder / name) for name in ("library.blend", "saved.blend"))
        self.last = ""
        # Blender's sweep for old buffers can crash on a deleted object that another view layer had.
        bpy.context.preferences.system.vbo_time_out = 0
        linked = shapes.shade(shapes.torus("Linked", 12, 8), "ASHIKHMIN")
        linked.data.materials.append(textured("Linked", "ShaderNodeTexNoise"))
        group = bpy.data.collections.new("Linked")
        group.objects.link(linked)
        bpy.data.libraries.write(self._library, {group})
        bpy.data.batch_remove([group, linked, linked.data, linked.active_material])

    def _pick(self, *, local=False):
        """A mesh of the view layer, which becomes the selection."""
        self._object_mode()
        meshes = [each for each in bpy.context.view_layer.objects if each.type == "MESH"]
        shown = [each for each in meshes if each.visible_get() and not (local and _is_foreign(each))]
        chosen = self._dice.choice(sorted(shown, key=lambda each: each.name_full)) if shown else self.add()
        shapes.select(chosen)
        return chosen

    def _object_mode(self):
        if bpy.context.object and bpy.context.object.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")

    def _place(self):
        return [self._dice.uniform(-3, 3) for _ in range(3)]

    def _value_for(self, field):
        dice = self._dice
        if field.type == "ENUM":
            names = [each.identifier for each in field.enum_items]
            if names and names[0].isdigit():  # sizes and counts
                return names[0]
            if field.is_enum_flag:
                return set(dice.sample(names, dice.randint(1, min(3, len(names)))))
            return dice.choice(names) if names else None
        if field.type == "POINTER":
            kinds = {"Image": "images", "Object": "objects", "Text": "texts", "Collection": "collections"}
            kind = kinds.get(field.fixed_type.identifier)
            return dice.choice([None, *getattr(bpy.data, kind)]) if kind else None
        if field.type == "STRING":
            return dice.choice(["", "", "UVMap", "NORMAL", "absent é", *bpy.data.images.keys()[:1]])

        def one():
            if field.type == "BOOLEAN":
                return dice.random() < 0.5
            if field.type == "INT":
                return max(dice.randint(0, _HUGE.get(field.identifier, _WHOLE)), field.hard_min)
            low, high = max(field.soft_min, -2), min(field.soft_max, 2)
            return dice.choice([low, high, dice.uniform(low, high)])

        return [one() for _ in range(field.array_length)] if field.array_length else one()

    def _set_any(self, settings):
        fields = [each for each in settings.bl_rna.properties if each.identifier not in _KEPT]
        field = self._dice.choice([each for each in fields if not each.is_readonly])
        value = self._value_for(field)
        self.last = f"{field.identifier} = {value!r}"
        # Blender greys out what a library or an override holds fast.
        if (value is not None or field.type == "POINTER") and not settings.is_property_readonly(
            field.identifier
        ):
            setattr(settings, field.identifier, value)

    def _link(self, kind):
        self._object_mode()
        with bpy.data.libraries.load(self._library, link=True) as (_, wanted):
            setattr(wanted, kind, ["Linked"])
        return getattr(wanted, kind)[0]

    def add(self):
        self._object_mode()
        kind = self._dice.choice(["cube", "cone", "monkey", "plane"])
        getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=self._place())
        return shapes.shade(bpy.context.object, self._dice.choice(["PHONG", "NONE"]), color=(0.8, 0.3, 0.1))

    def light(self):
        if len(bpy.data.lights) < 3:
            shapes.light(self._dice.choice(["SUN", "POINT", "AREA"]), self._place(), 3.0)
        for each in (each for each in bpy.context.scene.objects if each.type == "LIGHT"):
            each.location = self._place()
            self._set_any(each.data.rtshading)

    def delete(self):
        self._pick()
        bpy.ops.object.delete()

    def rename(self):
        self._pick(local=True).name = self._dice.choice(["a/b", "é", "Aux.001", "door_low", "door_high"])

    def duplicate(self):
        self._pick(local=True)
        bpy.ops.object.duplicate(linked=self._dice.random() < 0.5)
        bpy.context.object.location = self._place()

    def hide(self):
        self._pick().hide_set(True)

    def set_on_object(self):
        self._set_any(self._pick().rtshading)

    def set_on_material(self):
        if bpy.data.materials:
            self._set_any(self._dice.choice(bpy.data.materials[:]).rtshading)

    def set_on_scene(self):
        self._set_any(bpy.context.scene.rtshading)

    def switch_overlay(self):
        """An overlay draws what other actions leave, so it must often be on."""
        settings = bpy.context.scene.rtshading
        switches = [each.identifier for each in settings.bl_rna.properties if each.type == "BOOLEAN"]
        name = self.last = self._dice.choice([each for each in switches if each.startswith("show_")])
        setattr(settings, name, not getattr(settings, name))

    def look(self):
        space = self._window.space
        space.shading.type = self.last = self._dice.choice(["SOLID", "SOLID", "WIREFRAME", "RENDERED"])
        space.region_3d.view_perspective = self._dice.choice(["PERSP", "ORTHO", "CAMERA"])
        space.region_3d.view_rotation = Euler(self._place()).to_quaternion()

    def set_on_bake(self):
        self._set_any(bpy.context.scene.rtshading.bake)

    def press(self):
        name = self._dice.choice(sorted(set(dir(bpy.ops.rtshading)) - _NOT_PRESSED))
        operator = getattr(bpy.ops.rtshading, name)
        fields = [each for each in operator.get_rna_type().properties if each.identifier not in _KEPT]
        values = {each.identifier: self._value_for(each) for each in fields if each.type != "COLLECTION"}
        if "filepath" in values:
            values["filepath"] = str(
                _FILES.get(name, self._window.folder / f"out{_SUFFIXES.get(name, '.png')}")
            )
        self.last = f"{name}({values})"
        shapes.select(*[self._pick() for _ in range(self._dice.randint(1, 2))])
        operator(**{name: value for name, value in values.items() if value is not None})

    def paint(self):
        picture = bpy.data.images.new("Map", 32, 32)
        picture.generated_type = "COLOR_GRID"
        detail = self._dice.choice(["NORMAL", "DISPLACE"])
        shapes.shade(
            self._pick(local=True),
            "PHONG",
            normal_map=picture,
            height_map=picture,
            detail=detail,
            subdivisions=1,
        )

    def dress(self):
        """A material that is read directly, or one that takes Cycles."""
        chosen = shapes.shade(self._pick(local=True), "PRINCIPLED", from_material=True)
        chosen.active_material = textured("Own", self._dice.choice(["ShaderNodeRGB", "ShaderNodeTexNoise"]))

    def remove_data(self):
        kind = self._dice.choice([bpy.data.images, bpy.data.materials, bpy.data.texts])
        if kind:
            kind.remove(self._dice.choice(kind[:]))

    def edit(self):
        self._pick(local=True)
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_random(seed=self._dice.randrange(99))
        bpy.ops.transform.translate(value=(0.2, 0, 0.3))

    def sculpt(self):
        self._pick(local=True)
        bpy.ops.ed.undo_push()  # as a click does: Blender crashes on undoing a stroke on an unrecorded mesh
        bpy.ops.object.mode_set(mode="SCULPT")
        bpy.context.view_layer.update()
        bpy.ops.sculpt.symmetrize()

    def undo(self):
        _update_every_view_layer()
        bpy.ops.ed.undo()

    def redo(self):
        _update_every_view_layer()
        bpy.ops.ed.redo()

    def link(self):
        """The object, its mesh under a local object, its material on one, or its collection."""
        kind = self.last = self._dice.choice(["objects", "meshes", "materials", "collections"])
        linked = self._link(kind)
        if kind == "objects":
            bpy.context.scene.collection.objects.link(linked)
        elif kind == "meshes":
            shapes.shade(shapes.add("Borrower", linked, self._place()), "PHONG")
        elif kind == "materials":
            self._pick(local=True).active_material = linked
        else:
            holder = shapes.add("Instance", None, self._place())
            holder.instance_type, holder.instance_collection = "COLLECTION", linked

    def override(self):
        scene, layer = bpy.context.scene, bpy.context.view_layer
        self._link("collections").override_hierarchy_create(
            scene, layer, do_fully_editable=self._dice.random() < 0.7
        )

    def reload_library(self):
        self._object_mode()
        if library := bpy.data.libraries.get(Path(self._library).name):
            library.reload()
            _forget_undo_steps()

    def make_local(self):
        chosen = self._pick()
        taken = [chosen, chosen.data, *(slot.material for slot in chosen.material_slots)]
        overrides = [each.override_library for each in bpy.data.user_map() if each.override_library]
        if any(each.reference in taken for each in overrides):
            return  # Blender itself would corrupt that override
        bpy.ops.object.make_local(type="SELECT_OBDATA_MATERIAL")

    def switch_scene(self):
        self._object_mode()
        if len(bpy.data.scenes) < 2:
            bpy.ops.scene.new(type="LINK_COPY")
        self._window.window.scene = self._dice.choice(bpy.data.scenes[:])

    def switch_view_layer(self):
        self._object_mode()
        layers = bpy.context.scene.view_layers
        self._window.window.view_layer = (
            layers.new("Other") if len(layers) < 2 else self._dice.choice(layers[:])
        )

    def reopen(self):
        if self._dice.random() < 0.5:
            bpy.ops.wm.save_as_mainfile(filepath=self._saved)
        bpy.ops.wm.open_mainfile(filepath=self._saved, load_ui=False)

    def bake(self):
        """It goes on during the next actions."""
        low, high = self._pick(), self._pick()
        if not _is_foreign(low) and not low.modifiers and len(low.data.polygons) < 100:
            low.modifiers.new("Subdivision", "SUBSURF")
        shapes.select(low, *[high] * (self._dice.random() < 0.3))
        if self._dice.random() < 0.5:
            bpy.ops.rtshading.bake("INVOKE_DEFAULT")
        else:
            bpy.ops.rtshading.bake_normal_map("INVOKE_DEFAULT", size=256, samples=4)


def _update_every_view_layer():
    """Blender itself crashes in a layer that was not looked at between a deletion and its undoing."""
    for scene in bpy.data.scenes:
        for layer in scene.view_layers:
            layer.update()


def _forget_undo_steps():
    """Blender itself can crash on undoing the reloading of a library."""
    edit = bpy.context.preferences.edit
    kept, edit.undo_steps = edit.undo_steps, 2
    for _ in range(3):
        bpy.ops.ed.undo_push()
    edit.undo_steps = kept


def _is_foreign(owner):
    return any(each.library or each.override_library for each in (owner, owner.data))


def textured(name, kind):
    material = bpy.data.materials.new(name)
    if not material.node_tree:
        material.use_nodes = True
    nodes = material.node_tree.nodes
    material.node_tree.links.new(nodes.new(kind).outputs[0], nodes["Principled BSDF"].inputs["Base Color"])
    return material
