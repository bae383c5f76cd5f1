"""Plain data and maths, on NumPy alone."""
