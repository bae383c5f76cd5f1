"""Light linking: which lights pass an object by, and which it casts no shadow from."""

from collections.abc import Iterable

from bpy.types import Collection, Object


class Links:
    def __init__(self, objects: Iterable[Object]) -> None:
        lights = [(each.name, each.light_linking) for each in objects if each.type == "LIGHT"]
        lights = [each for each in lights if each[1].receiver_collection or each[1].blocker_collection]
        self._receivers = {name: _states(links.receiver_collection) for name, links in lights}
        self._blockers = {name: _states(links.blocker_collection) for name, links in lights}

    def unlit_by(self, *originals: Object) -> frozenset[str]:
        """Of an object, then its instancer."""
        return _leaving_out(self._receivers, originals)

    def unshadowed(self, *originals: Object) -> frozenset[str]:
        return _leaving_out(self._blockers, originals)


def _states(collection: Collection | None) -> dict[Object, bool]:
    """Whether each of its objects is included. An exclusion wins."""
    if collection is None:
        return {}
    members = [
        *zip(([each] for each in collection.objects), collection.collection_objects, strict=True),
        *zip((each.all_objects for each in collection.children), collection.collection_children, strict=True),
    ]
    members.sort(key=lambda member: member[1].light_linking.link_state == "EXCLUDE")
    return {each: link.light_linking.link_state == "INCLUDE" for objects, link in members for each in objects}


def _leaving_out(lights: dict[str, dict[Object, bool]], originals: tuple[Object, ...]) -> frozenset[str]:
    """A light that includes some objects leaves out all others."""
    return frozenset(
        name
        for name, states in lights.items()
        if not next((states[each] for each in originals if each in states), not any(states.values()))
    )
