"""Where rays start, how far they go, and which hit counts."""
