"""Blender's scenes, meshes, lights and worlds, as plain data."""
