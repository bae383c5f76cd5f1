"""Turns maps into the names and numbers of files."""
