"""The declarations of lighting models: built in, users' own, and presets."""
