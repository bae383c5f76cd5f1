"""Plain meshes in, maps out."""
