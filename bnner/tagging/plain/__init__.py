"""The plain path: the reference for the compiled pass, its fallback, and the way that other engines tag."""
