"""What the operators and panels of every job have in common."""
