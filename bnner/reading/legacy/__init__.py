"""Bengali from before Unicode."""
