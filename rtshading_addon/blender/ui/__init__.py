"""Operators, panels, handlers and the engine. They are thin, and reach the rest through `later`."""
