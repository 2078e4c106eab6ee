"""Builds a news corpus from a paper's web archive. Needs the `html` extra."""
