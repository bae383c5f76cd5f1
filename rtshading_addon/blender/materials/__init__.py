"""Node trees, as plain data."""
