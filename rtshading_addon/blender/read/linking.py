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
    own = zip(collection.objects, collection.collection_objects, strict=True)
    inner = zip(collection.children, collection.collection_children, strict=True)
    members = [(each, link.light_linking.link_state) for each, link in own]
    members += [(each, link.light_linking.link_state) for child, link in inner for each in child.all_objects]
    members.sort(key=lambda member: member[1] == "EXCLUDE")
    return {each: state == "INCLUDE" for each, state in members}


def _leaving_out(lights: dict[str, dict[Object, bool]], originals: tuple[Object, ...]) -> frozenset[str]:
    """A light that includes some objects leaves out all others."""
    return frozenset(
        name
        for name, states in lights.items()
        if not next((states[each] for each in originals if each in states), not any(states.values()))
    )
