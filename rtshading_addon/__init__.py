"""RT Shading: classic lighting models in the viewport, and a texture baker."""

from .moved import keep_earlier_paths

keep_earlier_paths()


def register() -> None:
    # Imported here, so that `core` and `baking` can be used without Blender.
    from . import cli
    from .blender import registration
    from .doctor import preferences

    registration.register(cli.main, preferences.CLASSES)


def unregister() -> None:
    from .blender import registration

    registration.unregister()
