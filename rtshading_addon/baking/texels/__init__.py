"""Which point of the low mesh each texel stands for, and the margin around the islands."""
