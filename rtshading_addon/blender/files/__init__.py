"""Reads model files, and writes maps into files and images."""
