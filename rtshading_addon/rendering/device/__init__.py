"""The GPU plumbing: shaders, buffers, targets and state."""
