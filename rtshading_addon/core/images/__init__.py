"""The maths of images, normal maps and cubemaps."""
