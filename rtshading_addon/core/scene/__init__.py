"""A scene as plain data, and the geometry that is worked out from it."""
