"""Bakes objects: from a request to images, files and materials."""
