"""Hands objects or a world to the second Blender, and takes their values back."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import bpy
import numpy as np
from bpy.types import ID, Image, Material, Object, World

from ....baking.steps import Steps
from ....core.arrays import Floats
from ....core.errors import Error
from ....core.scene.mesh import Changes
from ... import compat
from ...images import read_pixels, shown_frame
from ...revisions import unchanged
from .exr import read_exr
from .host import Guest
from .rewire import RAY_LENGTH, pass_name

_STEP = 8e-6  # of the largest coordinate: well past float32's rounding, and well short of a decal's gap
Name = tuple[str, str | None]  # with its library's whole path


class Stage:
    """Objects, with their instances, whose materials Cycles evaluates at points of our choosing.

    They are handed over at the first question, as they then are. Without one, Cycles never starts.
    """

    def __init__(
        self,
        objects: Iterable[Object],
        changes: Mapping[Object, Changes] | None = None,
        *,
        as_rendered: bool = False,
        override: Material | None = None,
    ) -> None:
        """Modifiers work as in the viewport, after any `changes`, or else `as_rendered`.

        An `override` takes the place of every material.
        """
        self._objects = [_name(each.original) for each in objects]
        self._changes = [(_name(each), own) for each, own in (changes or {}).items()]
        self._as_rendered, self._frame = as_rendered, _frame()
        self._override = override and _name(override.original)
        self._guest: Guest | None = None
        self.asked = self.lost = 0  # points; a lost one met no surface, and took its neighbour's values

    def __enter__(self) -> "Stage":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._guest:
            self._guest.release()
            self._guest = None

    def evaluate(
        self,
        fields: Collection[str],
        points: Floats,
        normals: Floats,
        texel_size: float,
        samples: int = 1,
        clearance: Floats | None = None,
    ) -> Steps[dict[str, Floats]]:
        """(3, n) for each field of `Look`, at (3, n) points on the front of faces with these unit normals.

        All is in world space. `texel_size` is the step of Bump nodes. `samples` are taken only where a
        material has a Bevel or an Ambient Occlusion node, which are noisy. With a `clearance` for each
        point, the surface is anywhere within that distance of it, as a hair's is of its axis.
        """
        guest = self._guest or (yield from self._open())
        count, step = points.shape[1], _STEP * max(float(np.abs(points).max()), 100 * texel_size)
        side = max(int(np.ceil(np.sqrt(count))), 4)
        rays = np.ones((2, side * side, 4), np.float32)
        rays[0, :count, :3], rays[1, :count, :3] = (
            (points + (step if clearance is None else clearance) * normals).T,
            -normals.T,
        )
        rays[:, count:] = rays[:, :1]
        np.save(guest.folder / "rays.npy", rays.reshape(2, side, side, 4))
        yield from guest.ask("shade", fields=sorted(fields), texel_size=texel_size, samples=samples)

        layers = read_exr(guest.folder / "result.exr")
        lengths = layers[pass_name(RAY_LENGTH)].reshape(-1)[:count]
        is_met = (
            np.abs(lengths - step) < step / 2
            if clearance is None
            else np.abs(lengths - clearance) < clearance
        )
        self.asked, self.lost = self.asked + count, self.lost + count - int(is_met.sum())
        if count > 100 and not is_met.any():
            raise Error(
                f'Cycles finds "{self._objects[0][0]}" in another shape or place than the viewport does, and '
                "cannot evaluate its materials. Apply its modifiers, simulations and drivers."
            )
        met = np.maximum.accumulate(np.where(is_met, np.arange(count), is_met.argmax()))
        chosen = slice(count) if is_met.all() else met
        found = {name: layers[pass_name(name)].reshape(-1, side * side)[:3, chosen] for name in fields}
        return {name: np.broadcast_to(values, (3, count)) for name, values in found.items()}

    def _open(self) -> Steps[Guest]:
        by_name = {_name(each): each for each in bpy.data.objects}
        objects = [by_name.get(name) for name in self._objects]
        if None in objects:
            raise Error(f'"{self._objects[objects.index(None)][0]}" was deleted or renamed. Start again.')
        shown = [each for root in objects if root for each in _with_instanced_children(root)]
        for each in shown:
            if each.mode == "EDIT":
                each.update_from_editmode()
        override = next((each for each in bpy.data.materials if _name(each) == self._override), None)
        names, override_name = list(map(_name, shown)), override and _name(override)  # a step may delete them
        self._guest = guest = Guest.take()
        yield from _hand_over(guest, [*shown, override] if override else shown, self._frame)
        render = bpy.context.scene.render
        most = render.simplify_subdivision_render if self._as_rendered else render.simplify_subdivision
        yield from guest.ask(
            "set_stage",
            objects=names,
            changes=self._changes,
            as_rendered=self._as_rendered,
            override=override_name,
            most_levels=most if render.use_simplify else None,
        )
        return guest


def render_world(world: World, width: int, for_camera: bool = False) -> Steps[Floats]:
    """(width / 2, width, 3), as an Environment Texture holds it: as it lights, or as the camera sees it."""
    guest, name = Guest.take(), _name(world.original)
    try:
        yield from _hand_over(guest, [world.original], _frame())
        yield from guest.ask("panorama", world=name, width=width, for_camera=for_camera)
        return np.ascontiguousarray(read_exr(guest.folder / "result.exr")["Combined"][:3].transpose(1, 2, 0))
    finally:
        guest.release()


def _hand_over(guest: Guest, roots: Sequence[ID], frame: int) -> Steps[None]:
    try:
        _write_apart(str(guest.folder / "stage.blend"), set(roots))
        unsaved = _unsaved_images(roots)
        for index, image in enumerate(unsaved):
            np.save(guest.folder / f"image{index}.npy", read_pixels(image))
    except (OSError, RuntimeError) as failure:
        raise Error(f"Cannot write to {guest.folder}: {failure}. Free some space there.") from None
    render = bpy.context.scene.render
    images = [(_name(image), image.is_float) for image in unsaved]
    yield from guest.ask("load", unsaved=images, frame=frame, rate=(render.fps, render.fps_base))


def _write_apart(filepath: str, roots: set[ID]) -> None:
    """A .blend with these, and all that they use."""
    if compat.WRITES_LINKS_APART or not bpy.data.libraries:
        bpy.data.libraries.write(filepath, roots, path_remap="ABSOLUTE", fake_user=True)
    else:
        with unchanged():
            bpy.ops.wm.save_as_mainfile(filepath=filepath, copy=True, compress=False)


def _unsaved_images(roots: Sequence[ID]) -> list[Image]:
    """A .blend does not hold what was painted on them."""
    dirty = [image for image in bpy.data.images if image.is_dirty and image.source != "TILED"]
    users = bpy.data.user_map() if dirty else {}

    def is_used(image: Image) -> bool:
        waiting: list[ID] = [image]
        seen: set[ID] = set()
        while waiting:
            found = users.get(waiting.pop(), set()) - seen
            seen |= found
            waiting += found
        return not seen.isdisjoint(roots)

    return list(filter(is_used, dirty))


def _with_instanced_children(root: Object) -> Iterator[Object]:
    yield root
    yield from root.children_recursive if root.instance_type in ("VERTS", "FACES") else ()


def _name(data: ID) -> Name:
    return data.name, bpy.path.abspath(data.library.filepath) if data.library else None


def _frame() -> int:
    frame = shown_frame.get()
    return bpy.context.scene.frame_current if frame is None else frame
