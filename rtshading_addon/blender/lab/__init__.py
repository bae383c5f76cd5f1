"""Shows what a lighting model does: plots and comparisons."""
