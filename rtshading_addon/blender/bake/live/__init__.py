"""Live Bake: watches the objects of a bake, and shows its maps on the low mesh as they change."""
