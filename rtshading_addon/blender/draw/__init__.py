"""What every job needs to draw: a GPU context, the renderer, views and stills."""
