"""What only Cycles can tell, as textures and panoramas: worked out in the background, and kept."""
