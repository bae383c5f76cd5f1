"""Plain scene in, pixels out."""
