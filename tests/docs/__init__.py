"""The manual's examples, run as they are printed."""
