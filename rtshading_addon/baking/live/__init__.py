"""Keeps a bake up to date, by baking again only what a change reaches."""
