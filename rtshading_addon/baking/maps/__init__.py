"""Turns hits into the values of each map, tile by tile."""
