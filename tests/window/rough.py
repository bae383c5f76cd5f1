"""Several hundred seeded actions with drawing on, some of them during a bake."""

import contextlib
import gc
import random

import bpy

from tools import shapes

ACTIONS, CHECK_EVERY = 400, 20


class User:
    def __init__(self, window):
        self.window, self.dice = window, random.Random(9)
        self.library, self.saved = (str(window.folder / name) for name in ("library.blend", "saved.blend"))

    def pick(self):
        """A local mesh of the view layer, which becomes the selection."""
        self.object_mode()
        meshes = [each for each in bpy.context.view_layer.objects if each.type == "MESH" and not each.library]
        shown = sorted((each for each in meshes if each.visible_get()), key=lambda each: each.name)
        chosen = self.dice.choice(shown) if shown else self.add()
        shapes.select(chosen)
        return chosen

    def object_mode(self):
        if bpy.context.object and bpy.context.object.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")

    def place(self):
        return [self.dice.uniform(-3, 3) for _ in range(3)]

    def add(self):
        self.object_mode()
        getattr(bpy.ops.mesh, f"primitive_{self.dice.choice(['cube', 'cone', 'monkey', 'plane'])}_add")(
            location=self.place()
        )
        return shapes.shade(
            bpy.context.object, self.dice.choice(["PHONG", "BANKS", "NONE"]), color=(0.8, 0.3, 0.1)
        )

    def light(self):
        if len(bpy.data.lights) < 3:
            shapes.light(self.dice.choice(["SUN", "POINT"]), self.place(), 3.0)
        for each in (each for each in bpy.context.scene.objects if each.type == "LIGHT"):
            each.location = self.place()

    def delete(self):
        self.pick()
        bpy.ops.object.delete()

    def rename(self):
        self.pick().name = self.dice.choice(["a/b", "é", "Cube", "door_low"])

    def duplicate(self):
        self.pick()
        bpy.ops.object.duplicate(linked=self.dice.random() < 0.5)
        bpy.context.object.location = self.place()

    def hide(self):
        self.pick().hide_set(True)

    def restyle(self):
        chosen = self.pick()
        chosen.rtshading.surface = self.dice.choice(["OPAQUE", "OPAQUE", "GLASS"])
        chosen.rtshading.diffuse, chosen.rtshading.planar_receiver = self.dice.random(), True
        bpy.context.scene.rtshading.shadows = self.dice.choice(["MAP", "PLANAR", "NONE"])

    def paint(self):
        picture = bpy.data.images.new("Map", 32, 32)
        picture.generated_type = "COLOR_GRID"
        detail = self.dice.choice(["NORMAL", "DISPLACE"])
        shapes.shade(
            self.pick(), "PHONG", normal_map=picture, height_map=picture, detail=detail, subdivisions=1
        )

    def remove_image(self):
        if bpy.data.images:
            bpy.data.images.remove(self.dice.choice(bpy.data.images[:]))

    def edit(self):
        self.pick()
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_random(seed=self.dice.randrange(99))
        bpy.ops.transform.translate(value=(0.2, 0, 0.3))

    def sculpt(self):
        self.pick()
        bpy.ops.object.mode_set(mode="SCULPT")
        bpy.context.view_layer.update()
        bpy.ops.sculpt.symmetrize()

    def undo(self):
        bpy.ops.ed.undo()

    def redo(self):
        bpy.ops.ed.redo()

    def link(self):
        self.object_mode()
        bpy.ops.wm.link(directory=f"{self.library}/Object", filename="Linked", instance_object_data=False)

    def switch_scene(self):
        self.object_mode()
        if len(bpy.data.scenes) < 2:
            bpy.ops.scene.new(type="LINK_COPY")
        self.window.window.scene = self.dice.choice(bpy.data.scenes[:])

    def switch_view_layer(self):
        self.object_mode()
        layers = bpy.context.scene.view_layers
        self.window.window.view_layer = (
            layers.new("Other") if len(layers) < 2 else self.dice.choice(layers[:])
        )

    def reopen(self):
        if self.dice.random() < 0.5:
            bpy.ops.wm.save_as_mainfile(filepath=self.saved)
        bpy.ops.wm.open_mainfile(filepath=self.saved, load_ui=False)

    def bake(self):
        low, high = self.pick(), self.pick()
        if not low.modifiers and len(low.data.polygons) < 100:
            low.modifiers.new("Subdivision", "SUBSURF")
        shapes.select(low, *[high] * (self.dice.random() < 0.3))
        bpy.ops.rtshading.bake_normal_map("INVOKE_DEFAULT", size=256, samples=16)


NAMES = [
    *(
        "add",
        "light",
        "delete",
        "delete",
        "rename",
        "duplicate",
        "hide",
        "restyle",
        "paint",
        "remove_image",
        "edit",
    ),
    *(
        "sculpt",
        "undo",
        "undo",
        "redo",
        "link",
        "switch_scene",
        "switch_view_layer",
        "reopen",
        "bake",
        "bake",
    ),
]


def play(window):
    user, drawing = User(window), window.module("blender.shade.viewport").drawing
    baking = window.module("blender.ui.stepped_operator").SteppedOperator
    bpy.data.libraries.write(user.library, {shapes.shade(shapes.torus("Linked", 12, 8), "ASHIKHMIN")})
    bpy.data.objects.remove(bpy.data.objects["Linked"])
    shapes.shade(bpy.data.objects["Cube"], "PHONG")
    bpy.context.scene.rtshading.shadow_resolution = "512"
    start = str(window.folder / "start.blend")
    for path in (start, user.saved):
        bpy.ops.wm.save_as_mainfile(filepath=path)
    yield from window.shot("start")
    facts = window.facts
    facts.update(actions=0, during_a_bake=0, errors=[], checks=[], held=[_held(window)])

    for step in range(1, ACTIONS + 1):
        name = user.dice.choice(NAMES)
        print(step, name, flush=True)
        facts["during_a_bake"] += baking.running is not None
        # Blender refuses some, such as a redo with nothing undone. A fault of ours would print a traceback.
        with contextlib.suppress(RuntimeError):
            if name == "reopen":
                user.reopen()
            else:
                with window.in_viewport():
                    getattr(user, name)()
                    if name not in ("undo", "redo"):
                        bpy.ops.ed.undo_push(message=name)
        facts["actions"] += 1
        yield
        facts["errors"] += [(step, name, drawing.error)] if drawing.error else []
        if step % CHECK_EVERY == 0:
            yield from window.wait_until(lambda: baking.running is None)
            yield from _check_fresh(window, drawing, f"step_{step}")

    bpy.ops.wm.open_mainfile(filepath=start, load_ui=False)
    yield from window.shot("end")
    facts["held"].append(_held(window))


def _check_fresh(window, drawing, name):
    """The picture is not stale if forgetting everything draws the same one."""

    def viewport_alone(suffix):
        yield from window.shot(name + suffix)
        region = window.region()
        inner = window.screen()[
            region.y + 40 : region.y + region.height - 60, region.x : region.x + region.width
        ]
        window.save(name + suffix, inner)

    yield from viewport_alone("")
    drawing.release()
    resources = window.module("blender.draw.resources").resources
    programs = resources().renderer.programs
    resources.cache_clear()
    resources().renderer = type(resources().renderer)(programs)
    window.areas[0].tag_redraw()
    yield from viewport_alone("_afresh")
    window.facts["checks"].append(name)


def _held(window):
    """How many meshes, plans and materials are alive."""
    gc.collect()
    kinds = (
        window.module("core.scene.mesh").Mesh,
        window.module("rendering.plan").Plan,
        window.module("rendering.store").Dress,
    )
    return [sum(type(each) is kind for each in gc.get_objects()) for kind in kinds]
