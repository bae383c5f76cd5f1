"""The low and the high mesh, points on them, and what traces rays against them."""
