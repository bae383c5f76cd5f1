"""What a .blend stores."""
